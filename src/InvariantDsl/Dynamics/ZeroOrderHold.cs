using InvariantDsl.Diagnostics;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Dynamics;

/// <summary>
/// Discretises ẋ = A x + G v, for v constant over a sample time T. With M = T [A G], one step adds
/// Σ (TA)ᵏ M / (k + 1)! times [x; v] to x. An element whose series ends is summed exactly; the rest are doubles.
/// </summary>
internal static class ZeroOrderHold
{
    /// <param name="rates">[A G], a row per state.</param>
    /// <param name="time">T.</param>
    /// <param name="quota">Pays for the exact part.</param>
    /// <returns>The matrices of one step, side by side in the same way.</returns>
    public static Rational[][] Discretize(Rational[][] rates, Rational time, Quota quota)
    {
        int states = rates.Length, width = rates[0].Length;
        var scaled = new Rational[states][];
        for (var i = 0; i < states; i++)
        {
            scaled[i] = new Rational[width];
            for (var j = 0; j < width; j++)
            {
                scaled[i][j] = quota.Pay(rates[i][j] * time);
            }
        }

        var step = FiniteSeries.Sum(scaled, quota, out var isEndless);
        double[][]? approximate = null;
        for (var i = 0; i < states; i++)
        {
            for (var j = 0; j < width; j++)
            {
                if (isEndless[i][j])
                {
                    approximate ??= MatrixExponential.LessIdentity(scaled);
                    step[i][j] = Exactly(approximate[i][j] + (i == j ? 1 : 0));
                }
                else if (i == j)
                {
                    step[i][j] += 1;
                }
            }
        }

        return step;
    }

    private static Rational Exactly(double value) =>
        double.IsNaN(value) || double.IsInfinity(value)
            ? throw new ModelError(
                Rules.NumberRange, null, "The plant grows beyond the range of doubles within one sample. Sample faster.")
            : Rational.FromDouble(value);
}
