using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Reductions.Untrusted;

/// <summary>Convex stand-ins for U.</summary>
/// <remarks>The proof is told the hull, and checks it by <see cref="InputCover"/>.</remarks>
internal static class InputHulls
{
    private const int MostOfAKind = 3;

    /// <summary>Keeps the comparison of ends clear of their rounding.</summary>
    private const double Spare = 1e-9;

    /// <summary>
    /// The likeliest first: the hulls of pieces that differ in their boxes alone and have plain gaps between them, the widest
    /// single pieces, and last the hulls whose corners are far from U.
    /// </summary>
    public static IEnumerable<InputHull> Of(Problem problem)
    {
        var boxes = Array.ConvertAll(problem.Admissible, piece => piece.InnerBox(problem.Format));
        var all = Around(boxes);
        double Width(int[] pieces) => Around(pieces.Pick(boxes)) is var (low, high)
            ? low.Select((_, j) => all.High[j] > all.Low[j] ? (high[j] - low[j]) / (all.High[j] - all.Low[j]) : 0).Sum()
            : 0;
        var pieces = Enumerable.Range(0, boxes.Length);
        var alike = pieces.GroupBy(k => HalfSpace.Text(problem.Admissible[k].RowsBeyondBounds(problem.States.Length)));
        IEnumerable<InputHull> Widest(IEnumerable<int[]> sets) =>
            sets.OrderByDescending(Width).Take(MostOfAKind).Select(some => Hull(some, boxes));
        var hasPlainGaps = Widest(alike.Select(some => some.ToArray()).Where(some => some.Length > 1))
            .ToLookup(hull => !hull.Planned.Low.SequenceEqual(Around(hull.Pieces.Pick(boxes)).Low));
        return hasPlainGaps[true].Concat(Widest(pieces.Select(k => new[] { k }))).Concat(hasPlainGaps[false]);
    }

    /// <summary>The problem of the planned inputs, in which the gaps in U are further disturbances.</summary>
    public static Problem Planned(Problem problem, InputHull hull)
    {
        var (n, piece) = (problem.States.Length, problem.Admissible[hull.Pieces[0]]);
        if (hull.Pieces.Length == 1)
        {
            return problem with { Admissible = [piece] };
        }

        var reach = new Box(hull.Reach.Times(-1), hull.Reach).Exact();
        HalfSpace Tightened(HalfSpace row) => row with { Offset = row.Offset - row.Greatest([.. new Interval[n], .. reach]) };
        HalfSpace Padded(HalfSpace row) => row with { Normal = [.. row.Normal, .. new Rational[reach.Length]] };
        Rational[] WithGap(Rational[] row) =>
            [.. row.Take(row.Length - 1), .. row.AsSpan(n + problem.Uncertainty!.Products.Length, reach.Length), row.Last()];
        Rational[][] WithGaps(Rational[][] rows) => Array.ConvertAll(rows, WithGap);
        return problem with
        {
            Uncertainty = problem.Uncertainty?.WithRows((rows, _) => WithGaps(rows), WithGaps),
            Disturbances = [.. problem.Disturbances, .. problem.Inputs],
            E = [.. problem.E.Zip(problem.B, (e, b) => e.Concat(b).ToArray())],
            Admissible = [new ExactPolytope([.. piece.RowsBeyondBounds(n).Select(Tightened)], hull.Planned.Exact())],
            Assumed =
                Array.ConvertAll(problem.Assumed, w => new ExactPolytope([.. w.Rows.Select(Padded)], [.. w.Bounds, .. reach])),
        };
    }

    private static InputHull Hull(int[] pieces, Box[] boxes)
    {
        var own = pieces.Pick(boxes);
        var (low, high) = Around(own);
        double GapBelow(double end, int j) =>
            own.Where(other => other.Low[j] < end).Select(other => end - other.High[j]).DefaultIfEmpty().Min();
        var gaps = Vectors.Of(low.Length, j => own.Max(box => GapBelow(box.Low[j], j)));

        // A plan may ask for more than U has, by as much as it can miss anywhere else.
        InputHull Reaching(double share)
        {
            var reach = Vectors.Of(low.Length, j => Math.Max(gaps[j] / 2, share * (high[j] - low[j])));
            var spare = Vectors.Of(low.Length, j => reach[j] > 0 ? Spare * (Math.Abs(low[j]) + Math.Abs(high[j])) : 0);
            var beyond = share == 0 ? reach : new double[low.Length];
            return new InputHull(pieces, new Box(low.Plus(beyond, -1), high.Plus(beyond)), reach.Plus(spare));
        }

        // Half the widest gap is enough where U is a product. Otherwise corners of the box may be further from it.
        var hull = Reaching(0);
        for (var share = 1 / 64.0; !hull.IsCoveredBy(boxes); share *= 1.25)
        {
            hull = Reaching(share);
        }

        return hull;
    }

    private static Box Around(Box[] boxes) =>
        new(
            Vectors.Of(boxes[0].Low.Length, j => boxes.Min(box => box.Low[j])),
            Vectors.Of(boxes[0].Low.Length, j => boxes.Max(box => box.High[j])));
}
