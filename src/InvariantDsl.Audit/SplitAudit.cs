using InvariantDsl.Audit.Solvers;
using InvariantDsl.Model;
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
        var (n, ranges) = (group.States.Length, group.Ranges.Exact());
        var sides = Enumerable.Range(0, 2 * ranges.Length)
            .Select(k => HalfSpace.Side([.. new Interval[n], .. ranges], n + (k / 2), (k % 2 * 2) - 1));
        var allotted = InputSplitting.Allotted(alone, split.Centre, group) with { Admissible = [new([.. sides], ranges)] };
        return allotted.WithDisturbances(
            [.. others.Select((_, k) => $"other move {k + 1}")],
            [.. alone.B.Select((_, i) => others.Select(move => move.Effect[i]).ToArray())],
            [.. others.Select(move => move.Range)]);
    }
}
