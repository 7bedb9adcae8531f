using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Reductions;

namespace InvariantDsl.Audit;

/// <summary>
/// What a model's limits stand for under <c>precision single</c>. In doubles the same is far below the audit's tolerance.
/// </summary>
internal static class FloatLimits
{
    /// <summary>The half width of the slab that stands for a slanted equality, as a share of the size of its terms.</summary>
    private static readonly Rational SlabShare = new(1, 10_000);

    /// <summary>
    /// A limit on a constant or copied state is its nearest float. So is the end of the range that such a state copies, since
    /// the audit does not round successors.
    /// </summary>
    public static Problem Of(Problem problem)
    {
        if (!problem.Format.IsSingle)
        {
            return problem;
        }

        var n = problem.States.Length;
        var copies = Enumerable.Range(0, n).Select(state => Copy.Of(problem, state)).OfType<Copy>().ToLookup(copy => copy.Source);
        problem = HandedLimits.WithNearestLimits(problem);
        return problem with
        {
            Assumed = Array.ConvertAll(problem.Assumed, piece =>
                copies[Source.Disturbance].Aggregate(piece, (each, copy) => Rounded(each, copy, 0))),
            Admissible = Array.ConvertAll(problem.Admissible, piece =>
                copies[Source.Input].Aggregate(WithSlabs(problem, piece), (each, copy) => Rounded(each, copy, n))),
        };
    }

    /// <param name="piece">Of W or of U.</param>
    /// <param name="copy">Copies one of its variables.</param>
    /// <param name="first">The column that the piece's bounds start at.</param>
    private static ExactPolytope Rounded(ExactPolytope piece, Copy copy, int first)
    {
        Rational End(Rational end) => copy.Format.Nearest(copy.Factor * end) is var near && double.IsFinite(near)
            ? Rational.FromDouble(near) / copy.Factor
            : end;
        Interval[] bounds =
            [.. piece.Bounds.Select((range, j) => j == copy.Index ? new Interval(End(range.Low), End(range.High)) : range)];
        Interval[] columns = [.. new Interval[first], .. bounds];
        var axis = first + copy.Index;
        HalfSpace[] sides = [HalfSpace.Side(columns, axis, 1), HalfSpace.Side(columns, axis, -1)];
        return new ExactPolytope([.. piece.Rows.Where(row => row.SoleAxis() != axis), .. sides], bounds);
    }

    private static ExactPolytope WithSlabs(Problem problem, ExactPolytope piece)
    {
        Interval[] sizes = [.. problem.StateBounds.Concat(piece.Bounds)
            .Select(range => new Interval(-range.Size, range.Size))];
        HalfSpace Widened(HalfSpace row) =>
            row.IsSlanted && piece.IsEquality(row) ? row with { Offset = row.Offset + (SlabShare * row.Greatest(sizes)) } : row;
        return piece with { Rows = Array.ConvertAll(piece.Rows, Widened) };
    }
}
