using InvariantDsl.Numerics;

namespace InvariantDsl.Model;

internal enum Source
{
    State,
    Input,
    Disturbance,
}

/// <summary>
/// A state whose successor is a multiple of one other variable, as for a delayed input or a disturbance that the controller is
/// told. Rounding keeps the order of its values, so it can stay within a limit that leaves it no room.
/// </summary>
/// <param name="Source">The kind of that variable.</param>
/// <param name="Index">Which one it is.</param>
/// <param name="Factor">1 or -1 where it is a state, whose true value is not known.</param>
internal sealed record Copy(Source Source, int Index, Rational Factor)
{
    /// <summary>What the controller is handed the state in.</summary>
    public FloatFormat Format { get; init; }

    /// <summary>Null where the state is no copy.</summary>
    public static Copy? Of(Problem problem, int state)
    {
        static IEnumerable<Copy> Terms(Source source, Rational[] row) =>
            row.Select((factor, index) => new Copy(source, index, factor)).Where(term => !term.Factor.IsZero);
        Copy[] terms =
        [
            .. Terms(Source.State, problem.A[state]),
            .. Terms(Source.Input, problem.B[state]),
            .. Terms(Source.Disturbance, problem.E[state]),
        ];
        return terms is [var only]
            && problem.IsCertain(state)
            && problem.Drift[state].IsZero
            && (only.Source != Source.State || (only.Index != state && Rational.Abs(only.Factor) == 1))
            ? only with { Format = problem.Format }
            : null;
    }

    /// <summary>
    /// The most that <paramref name="sign"/> times the successor can be, as handed over, while the source is in a range:
    /// whether the exact product is rounded, or the product of the nearest doubles, and whether it is flushed or not.
    /// </summary>
    public double Most(int sign, Interval range)
    {
        var factor = sign * Factor;
        var end = factor.Sign > 0 ? range.High : range.Low;
        return Format.Up(Math.Max(Format.Nearest(factor * end), Format.Nearest(factor.ToDouble() * end.ToDouble())));
    }
}
