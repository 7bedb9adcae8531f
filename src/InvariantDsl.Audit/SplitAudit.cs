using InvariantDsl.Audit.Solvers;
using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Reductions;

namespace InvariantDsl.Audit;

/// <summary>
/// Audits a product over groups of states that share U. Its corners are too many, so each group is audited under its own
/// allotment, with the moves of the others as further disturbances.
/// </summary>
internal static class SplitAudit
{
    public static Counterexample? Refute(Problem problem, Plane[] set, InputSplit split, Deadline deadline)
    {
        var n = problem.States.Length;
        bool Ties(Allotment group, Func<int, bool> involves) =>
            group.States.Any(involves) && Enumerable.Range(0, n).Except(group.States).Any(involves);
        if (!split.Groups.SelectMany(group => group.States).Order().SequenceEqual(Enumerable.Range(0, n))
            || split.Groups.Any(group => set.Any(facet => Ties(group, j => facet.Normal[j] != 0))
                || problem.A.Where((row, i) => Ties(group, j => j == i || !row[j].IsZero)).Any()))
        {
            return new Dependence("the dynamics or the set tie them");
        }

        if (problem.Admissible is not [var inputs]
            || inputs.Rows.Any(row => row.Normal[..n].Any(a => !a.IsZero) || split.Greatest(row.Normal[n..]) > row.Offset))
        {
            return new Dependence("their inputs do not fit into U together");
        }

        return split.Groups.Select(group =>
        {
            var own = set.Where(facet => group.States.Any(j => facet.Normal[j] != 0));
            var auditor = new Auditor(Beside(problem, split, group), deadline, _ => { });
            return auditor.FindLeak([[.. own.Select(facet => facet with { Normal = group.States.Pick(facet.Normal) })]]);
        }).FirstOrDefault(leak => leak is not null);
    }

    private static Problem Beside(Problem problem, InputSplit split, Allotment group)
    {
        var alone = InputSplitting.Alone(problem, group.States);
        var others = split.Groups.Except([group])
            .SelectMany(other => other.Directions.Zip(other.Ranges.Exact()))
            .Select(move => (Effect: Array.ConvertAll(alone.B, row => InputSplitting.Dot(row, move.First)), Range: move.Second))
            .Where(move => move.Effect.Any(a => !a.IsZero))
            .ToList();
        ExactPolytope Widened(ExactPolytope piece) =>
            Bounded(piece.Rows.Select(row => row with { Normal = [.. row.Normal, .. new Rational[others.Count]] }),
                [.. piece.Bounds, .. others.Select(move => move.Range)], 0);
        return InputSplitting.Allotted(alone, split.Centre, group) with
        {
            Admissible = [Bounded([], group.Ranges.Exact(), group.States.Length)],
            Disturbances = [.. alone.Disturbances, .. others.Select((_, k) => $"other move {k + 1}")],
            E = [.. alone.E.Select(Rational[] (row, i) => [.. row, .. others.Select(move => move.Effect[i])])],
            Assumed = Array.ConvertAll(alone.Assumed, Widened),
        };
    }

    /// <summary>With rows for the sides of its box, which starts at the given column.</summary>
    private static ExactPolytope Bounded(IEnumerable<HalfSpace> rows, Interval[] box, int first)
    {
        Interval[] all = [.. new Interval[first], .. box];
        var sides = Enumerable.Range(0, 2 * box.Length).Select(k => HalfSpace.Side(all, first + (k / 2), (k % 2 * 2) - 1));
        return new([.. rows, .. sides], box);
    }
}
