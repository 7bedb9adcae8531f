using InvariantDsl.Audit.Solvers;
using InvariantDsl.Model;

namespace InvariantDsl.Cli.Simulation;

/// <summary>How a flight departs from the model.</summary>
/// <param name="Plant">What moves, and what disturbs it. It has the model's variables.</param>
/// <param name="Noise">Per state, the most by which the controller's reading is off.</param>
/// <param name="Changes">The plant's constants, as the user gave them.</param>
internal sealed record Reality(Problem Plant, double[] Noise, string[] Changes)
{
    public static Reality AsModelled(Problem problem) => new(problem, new double[problem.States.Length], []);

    /// <summary>A share of each half range, but none on a state that the controller is told or has set itself.</summary>
    public static double[] NoiseOf(Problem problem, double share) =>
    [
        .. new Scale(problem.StateBounds).HalfRanges.Select((half, j) =>
            problem.IsConstant(j) || Copy.Of(problem, j) is not null ? 0 : share * half),
    ];
}
