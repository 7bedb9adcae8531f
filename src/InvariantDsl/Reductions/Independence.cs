using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Reductions;

/// <summary>
/// Splits a problem into smaller ones, exactly: states are safe together just where each group's are safe alone. A disturbance
/// may act on several groups, since each must withstand all its values anyway; but not where the minimal set is asked for.
/// </summary>
/// <remarks>The proof checks that a controller's groups are these, and proves each group's set for its own problem.</remarks>
internal static class Independence
{
    /// <summary>Groups that no equation and no limit ties together, and over which U is a product. Each has a state.</summary>
    public static Group[] Groups(Problem problem)
    {
        int n = problem.States.Length,
            m = problem.Inputs.Length;
        var ties = new Ties(n + m);

        // The modes go by the numbers of the admissible pieces, which a group would change.
        ties.Join(problem.Uncertainty?.IsSwitched == true ? Enumerable.Range(0, n + m) : []);
        for (var i = 0; i < n; i++)
        {
            ties.Join([i, .. Involved([.. problem.A[i], .. problem.B[i]]), .. problem.Uncertainty?.Sources(i, m) ?? []]);
        }

        foreach (var conjunct in problem.SafeStates.Conjuncts().Concat((problem.Method as ReachMethod)?.Target.Conjuncts() ?? []))
        {
            ties.Join(conjunct.Rows().SelectMany(row => Involved(row.Normal)));
        }

        foreach (var row in problem.Admissible.SelectMany(piece => piece.Rows))
        {
            ties.Join(Involved(row.Normal));
        }

        // The minimal set holds only what the disturbance can reach, and one that acts on two groups moves them together.
        foreach (var tied in problem.Method is MinimalMethod ? TiedDisturbances(problem) : [])
        {
            var free = Array.FindAll(tied, k => !IsFixed(problem, k));
            ties.Join(Indices.Where(n, i => Array.Exists(free, k => !problem.E[i][k].IsZero)));
        }

        // U is a product over some variables and the rest just where every pair of their pieces occurs.
        int[] all = [.. Enumerable.Range(0, n + m)];
        int Count(IEnumerable<int> columns) => Restrict(problem.Admissible, [.. columns], n).Length;
        if (problem.Admissible.Length > 1)
        {
            var pieces = Count(all);
            ties.Join([.. ties.Classes().Where(some => Count(some) * Count(all.Except(some)) != pieces).Select(some => some[0])]);
        }

        ties.Join([.. ties.Classes().Select(some => some[0]).Where(first => first == 0 || first >= n)]);
        return Array.ConvertAll(ties.Classes(), some =>
            new Group([.. some.Where(j => j < n)], [.. some.Where(j => j >= n).Select(j => j - n)]));
    }

    /// <summary>The problem of one of the <see cref="Groups"/>, or of all variables.</summary>
    public static Problem Restrict(Problem problem, Group group)
    {
        var (states, inputs) = group;
        if (states.Length == problem.States.Length)
        {
            return problem;
        }

        var first = problem.States.Length + problem.Inputs.Length + problem.Uncertainty?.Products.Length;
        var acting = states
            .SelectMany(i => Involved(problem.E[i]).Concat(problem.Uncertainty?.Columns(i).Select(j => j - first!.Value) ?? []))
            .ToList();
        int[] disturbances =
            [.. TiedDisturbances(problem).Where(some => some.Any(acting.Contains)).SelectMany(some => some).OrderBy(k => k)];
        Formula Own(Formula formula) =>
            new AllOf([.. formula.Conjuncts().Where(conjunct => conjunct.Rows().Any(row => Involves(row, states)))])
                .WithRows(row => Restrict(row, states));
        return problem with
        {
            States = states.Pick(problem.States),
            Inputs = inputs.Pick(problem.Inputs),
            Disturbances = disturbances.Pick(problem.Disturbances),
            A = Array.ConvertAll(states, i => states.Pick(problem.A[i])),
            B = Array.ConvertAll(states, i => inputs.Pick(problem.B[i])),
            E = Array.ConvertAll(states, i => disturbances.Pick(problem.E[i])),
            Drift = states.Pick(problem.Drift),
            Uncertainty = UncertaintyOf(problem, group, disturbances),
            SafeStates = Own(problem.SafeStates),
            StateBounds = states.Pick(problem.StateBounds),
            TruePlant = null,
            Enclosed = problem.Enclosed is { } enclosed ? states.Pick(enclosed) : null,
            Reach = problem.Reach is { } reach ? group.Columns(problem.States.Length).Pick(reach) : null,
            Home = problem.Home is var (low, high) ? new Box(states.Pick(low), states.Pick(high)) : null,
            Admissible = Restrict(problem.Admissible, group.Columns(problem.States.Length), problem.States.Length),
            Assumed = Restrict(problem.Assumed, disturbances, 0),
            Focus = problem.Focus?.Of(group),
            Method = problem.Method switch
            {
                InnerMethod { Rho: { } rho } => new InnerMethod(states.Pick(rho)),
                MinimalMethod { Epsilon: { } epsilon } => new MinimalMethod(states.Pick(epsilon)),
                ReachMethod reaching => new ReachMethod(reaching.Steps, Own(reaching.Target), states.Pick(reaching.TargetBounds))
                {
                    Rho = reaching.Rho is { } rho ? states.Pick(rho) : null,
                },
                var method => method,
            },
        };
    }

    /// <summary>
    /// The uncertainty of an independent group; null where its rows are certain, unless it has a measured value that multiplies.
    /// The other groups take that value to be in its range, so the group that sees it must refuse any other.
    /// </summary>
    public static Uncertainty? UncertaintyOf(Problem problem, Group group, int[] disturbances)
    {
        if (problem.Uncertainty is not { } whole
            || !group.States.Any(state => whole.Varies[state] || whole.Scheduling.Contains(state)))
        {
            return null;
        }

        int n = whole.Varies.Length, p = whole.Products.Length, m = problem.Inputs.Length;
        var products = Indices.Where(p, k => whole.Products[k].States.All(group.States.Contains));
        var scheduling = Indices.Where(whole.Scheduling.Length, k => group.States.Contains(whole.Scheduling[k]));
        int[] columns =
        [
            .. group.States, .. products.Select(k => n + k), .. group.Inputs.Select(j => n + p + j),
            .. disturbances.Select(k => n + p + m + k), n + p + m + problem.Disturbances.Length,
        ];
        int Renumbered(int state) => Array.IndexOf(group.States, state);
        Rational[][] Own(Rational[][] rows) => Array.ConvertAll(group.States, i => columns.Pick(rows[i]));
        var regimes = Array.ConvertAll(whole.Regimes, regime => new Regime(
            new Box(scheduling.Pick(regime.Guards.Low), scheduling.Pick(regime.Guards.High)),
            scheduling.Pick(regime.Ranges),
            Patch.Distinct(regime.Schedules.Select(products.Pick)),
            Array.ConvertAll(regime.Patches, patch => patch.WithRows((rows, _) => Own(rows), Own))));
        return whole with
        {
            Products = Array.ConvertAll(products, k => whole.Products[k].Renumbered(Renumbered)),
            Scheduling = Array.ConvertAll(scheduling, k => Renumbered(whole.Scheduling[k])),
            Regimes = regimes,
            Varies = group.States.Pick(whole.Varies),
            Stated = [],
        };
    }

    private static int[][] TiedDisturbances(Problem problem)
    {
        var ties = new Ties(problem.Disturbances.Length);
        foreach (var row in problem.Assumed.SelectMany(piece => piece.Rows))
        {
            ties.Join(Involved(row.Normal));
        }

        return ties.Classes();
    }

    private static bool IsFixed(Problem problem, int disturbance) =>
        problem.Assumed is [var only] && only.Bounds[disturbance].Low == only.Bounds[disturbance].High;

    /// <summary>The distinct projections of pieces, none of whose rows ties these columns to others.</summary>
    /// <param name="pieces">A union.</param>
    /// <param name="columns">What to project on.</param>
    /// <param name="firstBounded">The column that the pieces' bounds start at.</param>
    private static ExactPolytope[] Restrict(ExactPolytope[] pieces, int[] columns, int firstBounded) =>
    [
        .. pieces
            .Select(piece => new ExactPolytope(
                [.. piece.Rows.Where(row => Involves(row, columns)).Select(row => Restrict(row, columns))],
                [.. columns.Where(j => j >= firstBounded).Select(j => piece.Bounds[j - firstBounded])]))
            .GroupBy(piece => HalfSpace.Text(piece.Rows), (_, alike) => alike.First()),
    ];

    private static HalfSpace Restrict(HalfSpace row, int[] columns) => new(columns.Pick(row.Normal), row.Offset);

    private static bool Involves(HalfSpace row, int[] columns) => Array.Exists(columns, j => !row.Normal[j].IsZero);

    private static int[] Involved(Rational[] row) => Indices.Where(row.Length, j => !row[j].IsZero);

    /// <summary>Sorts numbers into classes. Each is labelled by its least member.</summary>
    private sealed class Ties(int count)
    {
        private readonly int[] labels = [.. Enumerable.Range(0, count)];

        public void Join(IEnumerable<int> members)
        {
            var joined = members.Select(member => labels[member]).Distinct().ToList();
            for (var j = 0; j < count && joined.Count > 1; j++)
            {
                labels[j] = joined.Contains(labels[j]) ? joined.Min() : labels[j];
            }
        }

        public int[][] Classes() => [.. Enumerable.Range(0, count).GroupBy(j => labels[j], (_, members) => members.ToArray())];
    }
}
