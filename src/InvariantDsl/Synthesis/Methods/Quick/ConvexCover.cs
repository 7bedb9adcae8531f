using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Reductions;

namespace InvariantDsl.Synthesis.Methods.Quick;

/// <summary>
/// Chooses convex parts of X. A plant needs room to stop and to pass from one part to the next, so the parts are to hold not
/// just the points of X but its short segments: they are grown around sample segments, and picked greedily.
/// </summary>
internal sealed class ConvexCover
{
    /// <summary>The geometry kernel starts from the corners of a box.</summary>
    private const int MostDirections = 12;
    private const int SamplesPerObstacle = 400, LeastGain = 3;

    private readonly Region region;
    private readonly BoxTree obstacles;
    private readonly Sequence random = new();

    private ConvexCover(Region region) => (this.region, obstacles) = (region, BoxTree.Of(region.Holes)!);

    /// <summary>Per part, the numbers of its rows among the choices.</summary>
    public static int[][] Of(Problem problem, ConvexPart convex)
    {
        // Obstacles seldom involve more than a few outputs, such as the position, and the cover needs no other dimension.
        var basis = Echelon(convex.Choices);
        if (basis.Count > MostDirections)
        {
            return [];
        }

        Rational Greatest(Rational[] normal) => new HalfSpace(normal, 0).Greatest(problem.StateBounds);
        var units =
            new Units([.. basis.Select(row => new Interval(-Greatest([.. row.Normal.Select(a => -a)]), Greatest(row.Normal)))]);
        HalfSpace OverOutputs(HalfSpace row) => row with { Normal = [.. basis.Select(output => row.Normal[output.Pivot])] };
        var region = SafeStates.Of(new AllOf([.. convex.Unions]).WithRows(OverOutputs), units);

        var pool = new PlanePool();
        var planes = Array.ConvertAll(convex.Choices, row => units.Scale(OverOutputs(row)));
        Array.ForEach(planes, plane => pool.Add(plane));
        var rowsOf = Enumerable.Range(0, planes.Length).ToLookup(row => pool.Find(planes[row]));
        double[] Outputs(double[] state) => [.. basis.Select((row, k) =>
            (Array.ConvertAll(row.Normal, a => a.ToDouble()).Dot(state) - units.Centre[k]) / units.Half[k])];
        var focus = Array.ConvertAll(problem.Focus?.States ?? [], Outputs);
        var parts = region is null ? [] : region.IsConvex ? [region.Frame] : new ConvexCover(region).Parts(focus);
        return [.. parts.Select(part => part.Facets.SelectMany(facet => rowsOf[pool.Find(facet)]).OrderBy(row => row).ToArray())];
    }

    /// <summary>
    /// A basis of the rows' normals in reduced echelon form, so that a normal's coordinates are its pivot entries.
    /// </summary>
    private static List<(int Pivot, Rational[] Normal)> Echelon(HalfSpace[] rows)
    {
        static Rational[] Less(Rational[] row, (int Pivot, Rational[] Normal) unit) =>
            row[unit.Pivot].IsZero ? row : [.. row.Zip(unit.Normal, (a, b) => a - (row[unit.Pivot] * b))];
        var basis = new List<(int Pivot, Rational[] Normal)>();
        foreach (var row in rows.TakeWhile(_ => basis.Count <= MostDirections))
        {
            Budget.Spend(100 * basis.Count);
            var rest = basis.Aggregate(row.Normal, Less);
            if (Array.FindIndex(rest, a => !a.IsZero) is var pivot and >= 0)
            {
                var unit = (pivot, Array.ConvertAll(rest, a => a / rest[pivot]));
                basis = [.. basis.Select(other => (other.Pivot, Less(other.Normal, unit))), unit];
            }
        }

        return basis;
    }

    private List<Polytope> Parts(double[][] focus)
    {
        // The centres of a plain cover count for more, so that no narrow passage goes unsampled. So does the focus.
        var centres = focus.Where(IsFree).Concat(region.Pieces().Select(piece => piece.Centre))
            .SelectMany(point => Enumerable.Repeat((point, point), LeastGain));
        (double[] From, double[] To)[] segments = [.. centres, .. Segments()];
        var order = Enumerable.Range(0, segments.Length).OrderBy(k => segments[k].From[0]).ToArray();
        var keys = Array.ConvertAll(order, k => segments[k].From[0]);
        int Place(double key) => Array.BinarySearch(keys, key) is var place && place < 0 ? ~place : place;

        // A segment that is in one part already may well be in a better one, so each gets a second.
        var (candidates, held) = (new List<(Polytope Part, List<int> Segments)>(), new int[segments.Length]);
        var (grower, pool, known) =
            (new PieceInflation(region.Frame, region.Holes, obstacles, 0), new PlanePool(), new HashSet<string>());
        for (var k = 0; k < segments.Length; k++)
        {
            if ((held[k] == 0 || (held[k] == 1 && k % 8 == 0)) && grower.Grow(segments[k].From, segments[k].To) is { } part)
            {
                Array.ForEach(part.Walls, wall => pool.Add(wall));
                if (known.Add(string.Join(" ", part.Walls.Select(pool.Find).OrderBy(number => number))))
                {
                    var inside = new List<int>();
                    for (int at = Place(part.Low[0]), end = Place(part.High[0]); at < end; at++)
                    {
                        if (part.Walls.Hold(segments[order[at]].From) && part.Walls.Hold(segments[order[at]].To))
                        {
                            inside.Add(order[at]);
                            held[order[at]]++;
                        }
                    }

                    candidates.Add((part, inside));
                }
            }
        }

        return Greedy(candidates, segments.Length);
    }

    /// <summary>A part's gain only falls, so one whose old gain is below another's new one need not be counted again.</summary>
    private List<Polytope> Greedy(List<(Polytope Part, List<int> Segments)> candidates, int count)
    {
        var (parts, isHeld) = (new List<Polytope>(), new bool[count]);
        var queue = new SortedSet<(int Loss, int Index)>(candidates.Select((each, index) => (-each.Segments.Count, index)));
        while (queue.Count > 0 && queue.Min is var best && -best.Loss >= LeastGain && parts.Count < 4 * (region.Holes.Length + 1))
        {
            queue.Remove(best);
            var (part, segments) = candidates[best.Index];
            Budget.Spend(segments.Count);
            if (segments.RemoveAll(k => isHeld[k]) > 0)
            {
                queue.Add((-segments.Count, best.Index));
                continue;
            }

            segments.ForEach(k => isHeld[k] = true);
            parts.Add(part);
        }

        return parts;
    }

    private bool IsFree(double[] point) =>
        region.Frame.Contains(point) && !obstacles.Near(point, point, []).Exists(k => region.Holes[k].Walls.Hold(point));

    /// <summary>About as long as an obstacle is wide. Every other one starts near an obstacle.</summary>
    private IEnumerable<(double[] From, double[] To)> Segments()
    {
        var (frame, holes) = region;
        double Median(IEnumerable<double> values) => values.OrderBy(value => value).ElementAt(holes.Length / 2);
        var length = Vectors.Of(frame.Dimension, j => Math.Min(0.25, Median(holes.Select(hole => hole.High[j] - hole.Low[j]))));
        double Uniform(double least, double most) => least + (random.Next() * (most - least));
        double[] Between(double[] low, double[] high) =>
            Vectors.Of(low.Length, j => Uniform(Math.Max(low[j], frame.Low[j]), Math.Min(high[j], frame.High[j])));
        for (var k = 0; k < SamplesPerObstacle * (holes.Length + 2); k++)
        {
            Budget.Spend(100);
            var hole = holes[k / 2 % holes.Length];
            var from = k % 2 == 0 ? Between(frame.Low, frame.High) : Between(hole.Low.Plus(length, -1), hole.High.Plus(length));
            var to = Between(from.Plus(length, -1), from.Plus(length));
            if (IsFree(from) && IsFree(to))
            {
                yield return (from, to);
            }
        }
    }
}
