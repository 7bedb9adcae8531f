using InvariantDsl.Numerics;

namespace InvariantDsl.Dynamics.Nonlinear;

/// <summary>
/// The elementary functions on brackets. They use no library function but the square root, since the last bits of the others
/// differ between machines. Each reduces its argument in bracket arithmetic, and then sums a short series.
/// </summary>
internal static class Transcendental
{
    /// <summary>
    /// Of a series' sum. Each has 20 terms, whose sizes add up to less than three times the sum. Horner's rule, the coefficients
    /// and the squared argument then lose less than 3 · 100 · 2⁻⁵³ of it, and the terms left out are below 1e-17 of it.
    /// </summary>
    private const double SeriesError = 1e-13;

    private const int Terms = 20;

    /// <summary>Beyond this an angle is taken to be any.</summary>
    private const double LargestAngle = 1e9;

    private static readonly Bracket HalfPi = new(1.5707963267948963, 1.570796326794897);
    private static readonly Bracket LogTwo = new(0.6931471805599452, 0.6931471805599455);

    private static readonly double[] OfExp = Series(k => 1.0 / k);
    private static readonly double[] OfSin = Series(k => -1.0 / (2 * k * ((2 * k) + 1)));
    private static readonly double[] OfCos = Series(k => -1.0 / (2 * k * ((2 * k) - 1)));

    /// <summary>1 + z/3 + z²/5 + …, which gives artanh of a root of z, and arctan of a root of -z.</summary>
    private static readonly double[] OfArc = Series(k => ((2.0 * k) - 1) / ((2 * k) + 1));

    public static Bracket Sin(Bracket x) => Wave(x, 0);

    public static Bracket Cos(Bracket x) => Wave(x, 1);

    public static Bracket Tan(Bracket x) =>
        Cos(x).Least > 0 ? Rising(x, at => WaveAt(at, 0) / WaveAt(at, 1)) : Bracket.Undefined;

    public static Bracket Exp(Bracket x) => Rising(x, ExpAt);

    public static Bracket Log(Bracket x) => x.Low > 1e-290 ? Rising(x, LogAt) : Bracket.Undefined;

    public static Bracket Sinh(Bracket x) => (Exp(x) - Exp(-x)) * 0.5;

    public static Bracket Cosh(Bracket x) =>
        x.IsFinite ? Rising(new(x.Least, x.Size), at => (ExpAt(at) + ExpAt(-at)) * 0.5) : Bracket.Undefined;

    /// <summary>Beyond 30 it is nearer to 1 than the bracket at 30 is wide.</summary>
    public static Bracket Tanh(Bracket x) => Rising(x, at => 1 - (2 / (ExpAt(2 * Math.Max(-30, Math.Min(30, at))) + 1)) + Dust);

    public static Bracket Atan(Bracket x) => Rising(x, AtanAt);

    public static Bracket Asin(Bracket x) =>
        x.Size <= 1
            ? Rising(x, at => 2 * Atan(at / (1 + Bracket.Max(0, (1 - (Bracket)at) * (1 + (Bracket)at)).Sqrt())))
            : Bracket.Undefined;

    public static Bracket Acos(Bracket x) => HalfPi - Asin(x);

    /// <summary>A fractional power needs a base that is not negative, and a negative one a base that is not zero.</summary>
    public static Bracket Power(Bracket x, Exponent exponent) =>
        !x.IsFinite ? Bracket.Undefined
        : exponent.Whole is { } whole ? (whole < 0 ? WholePower(1 / x, -whole) : WholePower(x, whole))
        : exponent.Value == 0.5 ? x.Sqrt()
        : x.Low is >= 0 and < 1e-200 && exponent.Value.Low > 0
            ? new(0, Exp(exponent.Value * Log(Math.Max(1e-200, x.High))).High)
        : Exp(exponent.Value * Log(x));

    private static Bracket Dust => Bracket.Within(1e-20);

    private static Bracket WholePower(Bracket x, int exponent)
    {
        Bracket At(double value)
        {
            Bracket result = 1, square = value;
            for (var rest = exponent; rest > 0; rest >>= 1)
            {
                (result, square) = (rest % 2 == 1 ? result * square : result, rest > 1 ? square.Square() : square);
            }

            return result;
        }

        return !x.IsFinite ? Bracket.Undefined
            : exponent == 1 ? x
            : exponent == 2 ? x.Square()
            : exponent % 2 == 0 ? At(x.Least).Hull(At(x.Size))
            : At(x.Low).Hull(At(x.High));
    }

    private static Bracket Rising(Bracket x, Func<double, Bracket> at) =>
        !x.IsFinite ? Bracket.Undefined : x.Low == x.High ? at(x.Low) : at(x.Low).Hull(at(x.High));

    /// <summary>The sine, so many quarter turns ahead. Between its ends it has extremes only at odd quarter turns.</summary>
    private static Bracket Wave(Bracket x, int ahead)
    {
        if (!(x.Size < LargestAngle && x.High - x.Low < 7))
        {
            return x.IsFinite ? Bracket.Within(1) : Bracket.Undefined;
        }

        var (range, quarters) =
            (x.Low == x.High ? WaveAt(x.Low, ahead) : WaveAt(x.Low, ahead).Hull(WaveAt(x.High, ahead)), x / HalfPi);
        for (var k = (long)Math.Ceiling(quarters.Low); k <= quarters.High; k++)
        {
            range = ((k + ahead) & 3) switch { 1 => range.Hull(1), 3 => range.Hull(-1), _ => range };
        }

        return new(Math.Max(-1, range.Low), Math.Min(1, range.High));
    }

    /// <summary>What is left of the angle is within 0.79 of zero. A wave's slope is at most 1, which covers its width.</summary>
    private static Bracket WaveAt(double x, int ahead)
    {
        var quarters = Math.Round(x / HalfPi.Low);
        var rest = x - (quarters * HalfPi);
        var (r, quadrant) = (rest.Middle, ((long)quarters + ahead) & 3);
        var value = (quadrant % 2 == 0 ? r * Sum(OfSin, r * r) : Sum(OfCos, r * r)) + Bracket.Within(rest.Radius);
        return quadrant < 2 ? value : -value;
    }

    /// <summary>2ᵏ exp(r), with r within 0.35 of zero.</summary>
    private static Bracket ExpAt(double x)
    {
        if (Math.Abs(x) > 600)
        {
            return x < 0 ? new(0, 1e-260) : Bracket.Undefined;
        }

        var doublings = Math.Round(x / LogTwo.Low);
        var rest = x - (doublings * LogTwo);
        return Sum(OfExp, rest.Low).Hull(Sum(OfExp, rest.High)) * PowerOfTwo((int)doublings);
    }

    /// <summary>k log 2 + 2 artanh((m - 1)/(m + 1)), for x = 2ᵏ m with m from 1 to 2.</summary>
    private static Bracket LogAt(double x)
    {
        var doublings = (int)(BitConverter.DoubleToInt64Bits(x) >> 52) - 1023;
        Bracket m = x / PowerOfTwo(doublings);
        return (doublings * LogTwo) + (2 * Rising((m - 1) / (m + 1), z => z * Sum(OfArc, z * z)));
    }

    /// <summary>Halving the angle twice takes a tangent of at most 1 to below 0.2.</summary>
    private static Bracket AtanAt(double x)
    {
        static Bracket Halved(Bracket tangent) => tangent / (1 + (1 + tangent.Square()).Sqrt());
        var angle = 4 * Rising(Halved(Halved(Math.Abs(x) > 1 ? 1 / (Bracket)x : x)), z => z * Sum(OfArc, -z * z));
        return Math.Abs(x) > 1 ? (Math.Sign(x) * HalfPi) - angle : angle;
    }

    private static double PowerOfTwo(int exponent) => BitConverter.Int64BitsToDouble((long)(exponent + 1023) << 52);

    private static Bracket Sum(double[] coefficients, double z)
    {
        var sum = 0.0;
        for (var k = Terms - 1; k >= 0; k--)
        {
            sum = (sum * z) + coefficients[k];
        }

        return new(sum * (1 - SeriesError), sum * (1 + SeriesError));
    }

    /// <summary>The first coefficient is 1.</summary>
    private static double[] Series(Func<int, double> ratio)
    {
        var coefficients = new double[Terms];
        for (var k = 0; k < Terms; k++)
        {
            coefficients[k] = k == 0 ? 1 : coefficients[k - 1] * ratio(k);
        }

        return coefficients;
    }
}

/// <param name="Value">Holds it.</param>
/// <param name="Whole">Null unless it is a whole number of moderate size.</param>
internal readonly record struct Exponent(Bracket Value, int? Whole)
{
    public static Exponent Of(Rational exact) =>
        new(Bracket.Of(exact), exact.IsInteger && Rational.Abs(exact) <= 1_000_000 ? (int)exact.Numerator : null);
}
