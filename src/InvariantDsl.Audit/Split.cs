using InvariantDsl.Audit.Uncertain;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Audit;

/// <summary>The audit's own account of which variables are independent, and of the smaller problems that they have.</summary>
internal static class Split
{
    /// <summary>What ties some of the groups together in the dynamics or in U, in words; null where nothing does.</summary>
    /// <param name="problem">The whole.</param>
    /// <param name="groups">Some of its variables each.</param>
    /// <param name="isTold">
    /// Whether an input may depend on another group's measured value. Otherwise the group must withstand all its values.
    /// </param>
    public static string? FindTie(Problem problem, Group[] groups, bool isTold = false)
    {
        var n = problem.States.Length;
        string[] names = [.. problem.States, .. problem.Inputs];
        var columns = Array.ConvertAll(groups, group => group.Columns(n));
        if (!columns.SelectMany(own => own).Order().SequenceEqual(Enumerable.Range(0, names.Length)))
        {
            return "they do not have every state and input once";
        }

        if (Across(columns, Equations(problem, isTold), names) is { } moved)
        {
            return $"the dynamics tie {moved}";
        }

        if (Across(columns, InputLimits(problem), names) is { } limited)
        {
            return $"a limit ties {limited}";
        }

        var choices = Array.ConvertAll(problem.Admissible, piece =>
            Array.ConvertAll(columns, own => HalfSpace.Text(Within(piece.Rows, own))));
        var combinations = columns.Select((_, k) => (double)choices.DistinctBy(choice => choice[k]).Count())
            .Aggregate((a, b) => a * b);
        return choices.DistinctBy(choice => string.Join('|', choice)).Count() < combinations
            ? "U does not have every combination of their inputs"
            : null;
    }

    /// <summary>Likewise in X, and in a target.</summary>
    public static string? FindTieInLimits(Problem problem, Group[] groups)
    {
        var target = (problem.Method as ReachMethod)?.Target.Conjuncts() ?? [];
        var limits = problem.SafeStates.Conjuncts().Concat(target).Select(Involved);
        var states = Array.ConvertAll(groups, group => group.States);
        return Across(states, limits, problem.States) is { } tied ? $"a limit ties {tied}" : null;
    }

    /// <summary>
    /// Whether the minimal set is asked for, and may be less than the product of the groups' own: where disturbances that are
    /// the same, or that W ties, act on two of them.
    /// </summary>
    public static bool MoveTogether(Problem problem, Group[] groups)
    {
        if (problem.Method is not MinimalMethod)
        {
            return false;
        }

        bool IsFree(int k) => problem.Assumed is not [var only] || only.Bounds[k].Low < only.Bounds[k].High;
        var acting = groups.SelectMany(group => Acting(problem, group)).Where(IsFree).ToList();
        return acting.Distinct().Count() < acting.Count;
    }

    /// <summary>The smallest groups that no equation, no row of U and none of these rows joins. Each has a state.</summary>
    public static Group[] Groups(Problem problem, Plane[] rows)
    {
        int n = problem.States.Length, count = n + problem.Inputs.Length;
        List<int[]> ties =
        [
            .. Equations(problem, isTold: true),
            .. InputLimits(problem),
            .. rows.Select(row => Indices.Where(n, j => row.Normal[j] != 0)),
        ];
        List<int[]> classes = [];
        foreach (var first in Enumerable.Range(0, n).Where(j => !classes.Exists(known => known.Contains(j))))
        {
            classes.Add(Closure([first], ties));
        }

        classes[0] = [.. Enumerable.Range(0, count).Except(classes.Skip(1).SelectMany(own => own))];
        return [.. classes.Select(own => new Group([.. own.Where(j => j < n)], [.. own.Where(j => j >= n).Select(j => j - n)]))];
    }

    /// <summary>The problem of an independent group. Its X has only those limits that involve no other state.</summary>
    public static Problem Restrict(Problem problem, Group group)
    {
        var (n, (states, inputs)) = (problem.States.Length, group);
        var disturbances = Acting(problem, group);
        Rational[][] Block(Rational[][] matrix, int[] columns) => Array.ConvertAll(states, i => columns.Pick(matrix[i]));
        ExactPolytope[] Projected(ExactPolytope[] union, int[] columns, int[] bounded) =>
        [
            .. union.Select(piece => new ExactPolytope(Within(piece.Rows, columns), bounded.Pick(piece.Bounds)))
                .DistinctBy(piece => HalfSpace.Text(piece.Rows)),
        ];

        Formula Own(Formula formula) =>
            new AllOf([.. formula.Conjuncts().Where(limit => Involved(limit).All(states.Contains))])
                .WithRows(row => row with { Normal = states.Pick(row.Normal) });
        return problem with
        {
            States = states.Pick(problem.States),
            Inputs = inputs.Pick(problem.Inputs),
            Disturbances = disturbances.Pick(problem.Disturbances),
            A = Block(problem.A, states),
            B = Block(problem.B, inputs),
            E = Block(problem.E, disturbances),
            Drift = states.Pick(problem.Drift),
            Uncertainty = StatedTerms.Restrict(problem, group, disturbances),
            SafeStates = Own(problem.SafeStates),
            StateBounds = states.Pick(problem.StateBounds),
            Reach = problem.Reach is { } reach ? group.Columns(n).Pick(reach) : null,
            Admissible = Projected(problem.Admissible, group.Columns(n), inputs),
            Assumed = Projected(problem.Assumed, disturbances, disturbances),
            Method = problem.Method switch
            {
                MinimalMethod { Epsilon: { } epsilon } => new MinimalMethod(states.Pick(epsilon)),
                ReachMethod(var steps, var target, var bounds) => new ReachMethod(steps, Own(target), states.Pick(bounds)),
                var method => method,
            },
        };
    }

    /// <summary>The disturbances that act on a group, and those that W ties to them.</summary>
    private static int[] Acting(Problem problem, Group group) =>
        Closure(
            group.States.SelectMany(i => Involved(problem.E[i])).Concat(StatedTerms.Acting(problem, group)),
            [.. problem.Assumed.SelectMany(piece => piece.Rows).Select(row => Involved(row.Normal))]);

    private static IEnumerable<int[]> Equations(Problem problem, bool isTold) =>
        problem.A.Select(int[] (row, i) =>
        [
            i,
            .. Involved([.. row, .. problem.B[i]]),
            .. StatedTerms.Columns(problem, i).Concat(isTold ? StatedTerms.Weights(problem, i) : [])
                .Where(j => j < row.Length + problem.Inputs.Length),
        ]);

    private static IEnumerable<int[]> InputLimits(Problem problem) =>
        problem.Admissible.SelectMany(piece => piece.Rows).Select(row => Involved(row.Normal));

    /// <summary>Two variables that some tie has and no group has both of.</summary>
    private static string? Across(int[][] groups, IEnumerable<int[]> ties, string[] names) =>
        (
            from tie in ties
            from own in groups
            where tie.Length > 0 && own.Contains(tie[0])
            from other in tie.Except(own)
            select $"{names[tie[0]]} to {names[other]}"
        ).FirstOrDefault();

    private static int[] Closure(IEnumerable<int> start, List<int[]> ties)
    {
        SortedSet<int> reached = [.. start];
        for (var known = 0; known < reached.Count;)
        {
            known = reached.Count;
            reached.UnionWith([.. ties.Where(reached.Overlaps).SelectMany(tie => tie)]);
        }

        return [.. reached];
    }

    private static HalfSpace[] Within(HalfSpace[] rows, int[] columns) =>
    [
        .. rows.Select(row => row with { Normal = columns.Pick(row.Normal) }).Where(row => Involved(row.Normal).Length > 0),
    ];

    private static int[] Involved(Formula formula) => [.. formula.Rows().SelectMany(row => Involved(row.Normal)).Distinct()];

    private static int[] Involved(Rational[] row) => Indices.Where(row.Length, j => !row[j].IsZero);
}
