using System.Runtime.CompilerServices;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Dynamics.Nonlinear;

/// <summary>Two doubles that surely hold a real number. Where that may have no value at all, an end is NaN.</summary>
/// <remarks>
/// An operation rounds to nearest, which is off by at most 2⁻⁵³ of the result or else underflows, and each end then moves out by
/// more than that. So only IEEE arithmetic is used, and every machine gives the same bits. Zeros stay exact.
/// </remarks>
internal readonly record struct Bracket(double Low, double High)
{
    private const double Outward = 2.3e-16, Underflow = 1e-300;

    public static Bracket Undefined => new(double.NaN, double.NaN);

    public bool IsZero => Low == 0 && High == 0;

    public bool IsFinite => High - Low < double.PositiveInfinity;

    public double Middle => (Low / 2) + (High / 2);

    /// <summary>No value is further from <see cref="Middle"/>.</summary>
    public double Radius => (this - Middle).Size;

    /// <summary>The greatest absolute value.</summary>
    public double Size => Math.Max(-Low, High);

    /// <summary>The least absolute value.</summary>
    public double Least => Math.Max(0, Math.Max(Low, -High));

    public static implicit operator Bracket(double value) => new(value, value);

    public static Bracket operator -(Bracket a) => new(-a.High, -a.Low);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Bracket operator +(Bracket a, Bracket b) =>
        a.IsZero ? b : b.IsZero ? a : new(Down(a.Low + b.Low), -Down(-a.High - b.High));

    public static Bracket operator -(Bracket a, Bracket b) => a + (-b);

    public static Bracket operator *(Bracket a, Bracket b)
    {
        if (!a.IsFinite || !b.IsFinite)
        {
            return Undefined;
        }

        if (a.IsZero || b.IsZero)
        {
            return default;
        }

        double p = a.Low * b.Low, q = a.Low * b.High, r = a.High * b.Low, s = a.High * b.High;
        double low = p < q ? p : q, high = p < q ? q : p, otherLow = r < s ? r : s, otherHigh = r < s ? s : r;
        (low, high) =
            (Down(low < otherLow ? low : otherLow) - Underflow, Underflow - Down(high > otherHigh ? -high : -otherHigh));

        // The signs of the factors settle that of the product, whatever underflows.
        var isPositive = (a.Low >= 0 && b.Low >= 0) || (a.High <= 0 && b.High <= 0);
        var isNegative = (a.Low >= 0 && b.High <= 0) || (a.High <= 0 && b.Low >= 0);
        return new(isPositive && low < 0 ? 0 : low, isNegative && high > 0 ? 0 : high);
    }

    public static Bracket operator /(Bracket a, Bracket b) =>
        b.Least > Underflow && b.Size < 1 / Underflow ? a * new Bracket(Down(1 / b.High), -Down(-1 / b.Low)) : Undefined;

    public static Bracket Of(Rational value) => value.IsZero ? default : new(value.RoundDown(), value.RoundUp());

    public static Bracket Of(Interval range) => new(range.Low.RoundDown(), range.High.RoundUp());

    public static Bracket Within(double size) => new(-size, size);

    public static Bracket Max(Bracket a, Bracket b) => new(Math.Max(a.Low, b.Low), Math.Max(a.High, b.High));

    public static Bracket Dot(Bracket[] left, Bracket[] right)
    {
        Bracket sum = default;
        for (var j = 0; j < left.Length; j++)
        {
            sum = left[j].IsZero ? sum : sum + (left[j] * right[j]);
        }

        return sum;
    }

    /// <summary>A row times a matrix, which has at least as many rows as that has entries.</summary>
    public static Bracket[] Times(ReadOnlySpan<Bracket> row, Bracket[][] matrix)
    {
        var sum = new Bracket[matrix[0].Length];
        for (var k = 0; k < row.Length; k++)
        {
            for (var j = 0; j < sum.Length && !row[k].IsZero; j++)
            {
                sum[j] = matrix[k][j].IsZero ? sum[j] : sum[j] + (row[k] * matrix[k][j]);
            }
        }

        return sum;
    }

    public Bracket Hull(Bracket other) => new(Math.Min(Low, other.Low), Math.Max(High, other.High));

    public Bracket Square() => new Bracket(Least, Size) * new Bracket(Least, Size);

    public Bracket Sqrt() => Low >= 0 ? new(Down(Math.Sqrt(Low)), -Down(-Math.Sqrt(High))) : Undefined;

    public Interval Exact() => new(Rational.FromDouble(Low), Rational.FromDouble(High));

    /// <summary>At least one double lower, but for zero and its neighbours, where sums are exact.</summary>
    private static double Down(double value) => value - (Math.Abs(value) * Outward);
}
