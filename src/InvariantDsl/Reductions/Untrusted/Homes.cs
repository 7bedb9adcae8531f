using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Reductions.Untrusted;

/// <summary>
/// Finds <see cref="Problem.Home"/> for a model that leaves states unbounded: a box around a state of rest, as large as the
/// obstacles, as the way to the limits, and as what the inputs do in the time that it takes to get there. It holds the start.
/// </summary>
internal static class Homes
{
    /// <summary>In the scales that are known beforehand: how far out the programs look.</summary>
    private const double Far = 1e4;

    /// <param name="closed">Has open sides.</param>
    /// <param name="open">The states that the model does not bound, even if the dynamics do.</param>
    /// <param name="scales">Per state, as <see cref="Scales"/> gives them.</param>
    public static Box Of(Problem closed, int[] open, double[] scales)
    {
        var (n, bounds) = (scales.Length, Box.Around(closed.StateBounds));
        var axes = Axes(n);
        Plane[] limits = [.. closed.SafeStates.Rows().Select(Nearest)];
        var response = new Response(closed, [.. axes, .. limits.Select(limit => limit.Normal)]);
        var units = Vectors.Of(n, j => Math.Max(scales[j], double.IsInfinity(response.Settled[j]) ? 0 : response.Settled[j]));
        var obstacles = AroundObstacles(closed, units);
        var centre = AtRest(closed, Vectors.Of(n, obstacles.Centre), units);

        // At a limit that the centre touches, its own distance from zero is all the size that the model gives.
        var rooms = Vectors.Of(limits.Length, k =>
            limits[k].Normal.SoleAxis() is >= 0 and var j && !open.Contains(j) ? Math.Abs(limits[k].Normal[j]) * bounds.Half(j)
            : Math.Abs(limits[k].Excess(centre)) is var room && room > 1e-6 * limits[k].Normal.AbsDot(units) ? room
            : Math.Min(Math.Abs(limits[k].Offset), response.Settled[n + k] is > 0 and var most ? most : double.MaxValue));
        var sized = Indices.Where(limits.Length, k => rooms[k] > 0);
        var timed = Array.FindAll(sized, k => rooms[k] < response.Settled[n + k]);
        timed = Array.FindAll(timed, k => open.Any(j => limits[k].Normal[j] != 0)) is [_, ..] own ? own : timed;

        // Where no limit gives a time, a second stands in: a step would shrink the home with the sample time.
        var driven = timed is []
            ? response.After(Math.Max(2, 1 / closed.SampleTime?.ToDouble() ?? 0))
            : response.When(sizes => timed.All(k => sizes[n + k] >= rooms[k]));
        double Half(int j)
        {
            double[] Meeting(Func<int, double> gain) => [.. sized.Where(k => gain(k) > 0).Select(k => rooms[k] / gain(k))];
            double[] sizes =
            [
                obstacles.Half(j),
                driven[j],
                Meeting(k => response.Gains[n + k][j]).DefaultIfEmpty().Min(),
                Meeting(k => limits[k].Normal.SoleAxis() < 0 ? Math.Abs(limits[k].Normal[j]) : 0).DefaultIfEmpty().Min(),
                Meeting(k => limits[k].Normal.SoleAxis() == j ? Math.Abs(limits[k].Normal[j]) : 0).DefaultIfEmpty().Max(),
            ];
            var half = Math.Min(sizes.Max(), Far * units[j]);
            return half > (timed is [] ? units[j] / Far : 1e-50) ? half : units[j];
        }

        var start = closed.Start is { } given ? Box.Around(given.Bounds()) : new Box(centre, centre);

        // No one controller serves both the limits and a start that is vastly further out.
        double Near(double end, int j) => Math.Max(-Far * Far * units[j], Math.Min(Far * Far * units[j], end));
        return new Box(
            Vectors.Of(n, j => open.Contains(j) ? Math.Min(Near(start.Low[j], j), centre[j] - Half(j)) : bounds.Low[j]),
            Vectors.Of(n, j => open.Contains(j) ? Math.Max(Near(start.High[j], j), centre[j] + Half(j)) : bounds.High[j]));
    }

    public static double[][] Axes(int n) => [.. Enumerable.Range(0, n).Select(j => Vectors.Axis(n, j))];

    /// <summary>
    /// The state nearest a given one that keeps X's convex limits, and that some input holds still under the middle of the
    /// disturbance. Where none can be held, it only keeps the limits.
    /// </summary>
    public static double[] AtRest(Problem closed, double[] near, double[] units)
    {
        var (n, inputs) = (near.Length, Box.Around(closed.InputBounds()));
        var m = inputs.Low.Length;

        // The variables are the way from that state, the inputs, and the size of each element of the way.
        var most = Vectors.Of(n + m + n, j => j < n || j >= n + m ? Far : 1);
        var rows = new Constraints(most.Times(-1), most);
        void Add(double[] row, double low, double high)
        {
            var scaled = Vectors.Of(rows.Dimension, j => j >= row.Length ? 0 : row[j] * (j < n ? units[j] : inputs.Half(j - n)));
            var (shift, size) = (row.Dot([.. near, .. Vectors.Of(m, inputs.Centre)]), scaled.Norm1());
            if (size > 0)
            {
                rows.Add(scaled.Times(1 / size), ((low - shift) / size) - 1e-9, ((high - shift) / size) + 1e-9);
            }
        }

        double[]? Solved() => new Simplex(rows) is var program
            && program.Maximize(Vectors.Of(rows.Dimension, j => j < n + m ? 0 : -1)) > double.NegativeInfinity
            ? Vectors.Of(n, j => near[j] + (Math.Abs(program.Point[j]) < 1e-7 ? 0 : units[j] * program.Point[j]))
            : null;
        var bounds = Box.Around(closed.StateBounds);
        for (var j = 0; j < n; j++)
        {
            var (way, size) = (Vectors.Axis(rows.Dimension, j), Vectors.Axis(rows.Dimension, n + m + j));
            rows.Add(size.Plus(way), 0, double.PositiveInfinity);
            rows.Add(size.Plus(way, -1), 0, double.PositiveInfinity);
            Add(Vectors.Axis(n, j), closed.IsOpen(j, -1) ? double.NegativeInfinity : bounds.Low[j],
                closed.IsOpen(j, 1) ? double.PositiveInfinity : bounds.High[j]);
        }

        foreach (var (normal, offset) in closed.SafeStates.Conjuncts().OfType<HalfSpace>().Select(Nearest))
        {
            Add(normal, double.NegativeInfinity, offset);
        }

        var allowed = Solved();
        var gusts = Box.Around(closed.Assumed[0].Bounds);
        for (var i = 0; i < n; i++)
        {
            var push = closed.Drift[i].ToDouble() + closed.E[i].Select((e, k) => e.ToDouble() * gusts.Centre(k)).Sum();
            Add(closed.RoundedDynamics(i).Slice(0, n + m).Plus(Vectors.Axis(n + m, i), -1), -push, -push);
        }

        return Solved() ?? allowed ?? near;
    }

    /// <summary>Flat at zero along the states on which no obstacle ends both ways.</summary>
    private static Box AroundObstacles(Problem closed, double[] units)
    {
        var n = units.Length;
        var ends = Array.ConvertAll(units, _ => new List<double>());
        var unions = closed.SafeStates.Conjuncts().OfType<AnyOf>();
        foreach (var union in unions.Where(any => any.Parts.All(part => part is HalfSpace)))
        {
            var walls = union.Rows().Select(Nearest).ToList();
            var hole = new Constraints(Vectors.Of(n, _ => -Far), Vectors.Of(n, _ => Far));
            foreach (var (normal, offset) in walls)
            {
                var scaled = Vectors.Of(n, j => normal[j] * units[j]);
                hole.Add(scaled.Times(1 / scaled.Norm1()), offset / scaled.Norm1(), double.PositiveInfinity);
            }

            var program = new Simplex(hole);
            foreach (var j in Indices.Where(n, j => walls.Exists(wall => wall.Normal[j] != 0)))
            {
                double[] both = [-program.Maximize(Vectors.Axis(n, j, -1)), program.Maximize(Vectors.Axis(n, j))];
                ends[j].AddRange(both.Norm1() < Far / 100 ? both.Times(units[j]) : []);
            }
        }

        return new Box(Vectors.Of(n, j => ends[j].DefaultIfEmpty().Min()), Vectors.Of(n, j => ends[j].DefaultIfEmpty().Max()));
    }

    private static Plane Nearest(HalfSpace row) => new(Array.ConvertAll(row.Normal, a => a.ToDouble()), row.Offset.ToDouble());
}
