using InvariantDsl.Numerics;

namespace InvariantDsl.Model;

/// <summary>The <c>sensor</c> lines: <c>y = C x + F w + Offset</c>, exactly. Matrices have a row per scalar of y.</summary>
/// <param name="Names">As the user would write them: <c>y</c>, <c>y[2]</c>.</param>
/// <param name="C">Over all the states.</param>
/// <param name="F">Over the model's own disturbances, which are the first of its problem.</param>
/// <param name="Offset">Per scalar.</param>
/// <param name="MeasuredCount">So many of the last states are measured values. A reading has them after y.</param>
internal sealed record Sensors(string[] Names, Rational[][] C, Rational[][] F, Rational[] Offset, int MeasuredCount)
{
    /// <summary>Per scalar, its line. Only messages depend on it.</summary>
    public Location[] Lines { get; init; } = [];
}
