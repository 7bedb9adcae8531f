using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Reductions;

/// <summary>
/// The smaller problems of a plant whose groups of states meet only in U. The product of their sets is invariant if each is so
/// under its <see cref="Allotment"/>. The controller is one table of the whole, so its filter still has all of U.
/// </summary>
/// <remarks>The proof checks the groups, that the allotments fit into U together, and what each does to the others.</remarks>
internal static class InputSplitting
{
    /// <summary>The states that the dynamics and X tie together; none where U is a union or depends on the state.</summary>
    public static int[][] Groups(Problem problem)
    {
        var n = problem.States.Length;
        if (problem is not { Uncertainty: null, Admissible: [var only], Method: QuickMethod or InnerMethod }
            || only.Rows.Any(row => row.Normal.Take(n).Any(a => !a.IsZero)))
        {
            return [];
        }

        var none = Array.ConvertAll(problem.B, _ => Array.Empty<Rational>());
        var unsteered = problem with { Inputs = [], B = none, Admissible = [new([], [])] };
        return Array.ConvertAll(Independence.Groups(unsteered), group => group.States);
    }

    /// <summary>Some of the <see cref="Groups"/>, with all of U.</summary>
    public static Problem Alone(Problem problem, int[] states) =>
        Independence.Restrict(problem, Group.All(problem) with { States = states });

    /// <summary>A problem from <see cref="Alone"/>, whose inputs are now the multiples of an allotment's directions.</summary>
    public static Problem Allotted(Problem alone, double[] centre, Allotment own) => alone with
    {
        Inputs = [.. own.Directions.Select((_, k) => $"move[{k + 1}]")],
        B = Array.ConvertAll(alone.B, row => Array.ConvertAll(own.Directions, direction => Dot(row, direction))),
        Drift = [.. alone.Drift.Zip(alone.B, (drift, row) => drift + Dot(row, centre))],
        Admissible = [new ExactPolytope([], own.Ranges.Exact())],
        Reach = alone.Reach is { } reach
            ? [.. reach.Take(alone.States.Length), .. own.Directions.Select(_ => double.PositiveInfinity)]
            : null,
    };

    /// <summary>The greatest product of a row with an input that the groups can make together.</summary>
    public static Rational Greatest(this InputSplit split, Rational[] row) =>
        split.Groups.Aggregate(Dot(row, split.Centre), (sum, group) => sum + group.Greatest(row));

    /// <summary>The same with one group's move.</summary>
    public static Rational Greatest(this Allotment group, Rational[] row) =>
        new HalfSpace(Array.ConvertAll(group.Directions, direction => Dot(row, direction)), 0).Greatest(group.Ranges.Exact());

    public static Rational Dot(Rational[] row, double[] vector) =>
        row.Zip(vector, (a, b) => a * Rational.FromDouble(b)).Aggregate(Rational.Zero, (sum, term) => sum + term);
}
