using InvariantDsl.Model;
using InvariantDsl.Reductions;

namespace InvariantDsl.Audit.Uncertain;

/// <summary>Which variables the equations of an uncertain plant tie together, and a group's share of those equations.</summary>
internal static class StatedTerms
{
    /// <summary>The variables that have a coefficient in a state's equation, numbered through all three kinds.</summary>
    public static IEnumerable<int> Columns(Problem problem, int state) =>
        Of(problem, [state]).SelectMany(term => Indices.Where(term.Rows[state].Length - 1, j => !term.Rows[state][j].IsZero));

    /// <summary>Likewise, those on which its coefficients depend.</summary>
    public static IEnumerable<int> Weights(Problem problem, int state) =>
        Of(problem, [state]).SelectMany(term => term.Weight.Variables);

    /// <summary>The disturbances that act on a group. A measured value that it does not have is one of them.</summary>
    public static IEnumerable<int> Acting(Problem problem, Group group) =>
        group.States.SelectMany(i => Columns(problem, i).Concat(Weights(problem, i).Select(j => AsSeen(problem, group, j))))
            .Select(j => j - problem.States.Length - problem.Inputs.Length)
            .Where(k => k >= 0);

    /// <summary>Null where the group's matrices are certain.</summary>
    public static Uncertainty? Restrict(Problem problem, Group group, int[] disturbances)
    {
        var terms = Of(problem, group.States).ToList();
        if (terms.TrueForAll(term => term.Weight.IsOne))
        {
            return null;
        }

        var (n, first) = (problem.States.Length, problem.States.Length + problem.Inputs.Length);
        int[] columns = [.. group.Columns(n), .. disturbances.Select(k => first + k), first + problem.Disturbances.Length];
        Power[] Renumbered(Power[] powers) => Array.ConvertAll(powers, power =>
            power with { Variable = Array.IndexOf(columns, AsSeen(problem, group, power.Variable)) });
        Polynomial Divisor(Polynomial sum) => new([.. sum.Terms.Select(term => term with { Powers = Renumbered(term.Powers) })]);
        var stated = terms.Select(term => new Term(
            new Weight(Renumbered(term.Weight.Powers), Array.ConvertAll(term.Weight.Divisors, Divisor)),
            Array.ConvertAll(group.States, i => columns.Pick(term.Rows[i]))));

        // Only the bound on what a set leaves out reads the enclosure.
        var enclosure = Independence.UncertaintyOf(problem, group, disturbances)
            ?? new([], [], [], new bool[group.States.Length]);
        return enclosure with { Stated = [.. stated] };
    }

    private static IEnumerable<Term> Of(Problem problem, int[] states) =>
        (problem.Uncertainty?.Stated ?? []).Where(term => states.Any(i => term.Rows[i].Any(entry => !entry.IsZero)));

    private static int AsSeen(Problem problem, Group group, int variable) =>
        variable < problem.States.Length && !group.States.Contains(variable)
            ? problem.States.Length + problem.Inputs.Length + StatedPlant.Fresh(problem, variable)
            : variable;
}
