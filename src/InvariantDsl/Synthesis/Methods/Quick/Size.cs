using InvariantDsl.Model;

namespace InvariantDsl.Synthesis.Methods.Quick;

/// <summary>How many bytes the quick method gives its tables. It spends them on the size of the set.</summary>
internal static class Size
{
    /// <summary>Enough for more than one polytope of several states.</summary>
    public const int Ample = 40_000;

    public static int Allowed(Problem problem) =>
        problem.States.Length switch
        {
            <= 6 => 105_000,
            <= 12 => 245_000,
            var states => 2100 * states * states,
        };

    /// <summary>Facets, and the numbers in each, both grow with the states.</summary>
    public static int[] Share(int bytes, IReadOnlyList<Problem> problems)
    {
        double[] weights =
            [.. problems.Select(problem => (double)problem.States.Length).Select(states => states * states * states)];
        return Array.ConvertAll(weights, weight => (int)(bytes * weight / weights.Sum()));
    }

    /// <summary>A facet is stored as a plane over the states and as one over the states and inputs, each with an index.</summary>
    /// <remarks>An uncertain plant has the second for each corner. The guard adds a width and an index.</remarks>
    public static int PerFacet(Problem problem)
    {
        var (n, corners) = (problem.States.Length, (int)(problem.Uncertainty?.Regimes.Sum(regime => regime.CornerCount) ?? 1));
        var pair = n + (problem.Uncertainty?.Products.Length ?? 0) + problem.Inputs.Length;
        return (sizeof(double) * (n + 2 + (corners * (pair + 1))))
            + (sizeof(ushort) * (1 + (corners * (1 + problem.Admissible.Length))));
    }

    /// <summary>A lifted row has two ranges, and the guard four widths.</summary>
    public static int PerLiftedRow(int dimension) => sizeof(double) * (dimension + 8);

    public static int Of(Solution solution) =>
        sizeof(double) * solution.Table.StatePlanes.Concat(solution.Table.CellPlanes).Sum(plane => plane.Normal.Length + 2);
}
