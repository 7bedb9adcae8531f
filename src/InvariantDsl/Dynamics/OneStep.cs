using InvariantDsl.Diagnostics;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Dynamics;

/// <summary>The affine map from one sample to the next, for matrices that are known.</summary>
internal static class OneStep
{
    /// <param name="equations">They give the sample time, and the states that are copies.</param>
    /// <param name="written">The rows of the equations, with a value for whatever is uncertain in them.</param>
    /// <param name="quota">Pays for the work.</param>
    public static Rational[][] Of(Equations equations, Rational[][] written, Quota quota) =>
        Of(equations.SampleTime, equations.Sources, written, quota);

    public static Rational[][] Of(Rational? sampleTime, int[] sources, Rational[][] written, Quota quota)
    {
        var rows = sampleTime is { } time ? ZeroOrderHold.Discretize(written, time, quota) : [.. written];
        var what = sampleTime is null ? "A coefficient of the dynamics" : "The plant's growth over one sample";
        foreach (var entry in rows.SelectMany(row => row))
        {
            Limits.CheckMagnitude(entry, what);
        }

        // A copy is constant over a sample, and is replaced only afterwards.
        for (var state = 0; state < rows.Length; state++)
        {
            rows[state] = sources[state] is >= 0 and var source
                ? [.. rows[state].Select((_, j) => (Rational)(j == source ? 1 : 0))]
                : rows[state];
        }

        return rows;
    }
}
