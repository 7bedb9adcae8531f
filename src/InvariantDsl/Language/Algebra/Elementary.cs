using System.Numerics;
using InvariantDsl.Diagnostics;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Language.Algebra;

/// <summary>
/// Irrational functions, each giving the double nearest its true value. They are summed in long fixed-point numbers,
/// because the last bit of <see cref="Math"/>'s results differs between machines, and with it the controller would.
/// </summary>
internal static class Elementary
{
    private const int Places = 384;
    private const int SeriesCost = 20_000;

    private static readonly BigInteger One = BigInteger.One << Places;
    private static readonly BigInteger LogTwo = 2 * OddSeries(One / 3, 1);

    /// <summary>By Machin's formula.</summary>
    private static readonly BigInteger LongPi = 16 * OddSeries(One / 5, -1) - 4 * OddSeries(One / 239, -1);

    /// <summary>Below this, sin x, log(1 + x) and their like are x to far more than a double's precision.</summary>
    private static readonly Rational Tiny = new(BigInteger.One, BigInteger.One << (Places / 3));

    public static Rational Pi => Rational.FromDouble(Math.PI);

    /// <summary>Exact where the root is a fraction. The argument is not negative.</summary>
    public static Rational Sqrt(Rational x, Quota quota) =>
        LongSqrt(x, quota, out var isExact) is var root && isExact ? root : Round(root);

    public static Rational Exp(Rational x, Quota quota) => Round(LongExp(x, quota));

    public static Rational Sinh(Rational x, Quota quota) =>
        Round(Rational.Abs(x) < Tiny ? x : (LongExp(x, quota) - LongExp(-x, quota)) / 2);

    public static Rational Cosh(Rational x, Quota quota) => Round((LongExp(x, quota) + LongExp(-x, quota)) / 2);

    public static Rational Tanh(Rational x, Quota quota) =>
        Round(Rational.Abs(x) < Tiny ? x : 1 - 2 / (LongExp(2 * x, quota) + 1));

    public static Rational Atan(Rational x, Quota quota) => Round(LongAtan(x, quota));

    /// <summary>The argument is from -1 to 1.</summary>
    public static Rational Asin(Rational x, Quota quota) =>
        Round(2 * LongAtan(x / (1 + LongSqrt(quota.PayInPassing(1 - x * x), quota, out _)), quota));

    /// <summary>The argument is from -1 to 1.</summary>
    public static Rational Acos(Rational x, Quota quota) =>
        x == -1 ? Pi : Round(2 * LongAtan(LongSqrt(quota.PayInPassing((1 - x) / (1 + x)), quota, out _), quota));

    /// <summary>The argument is positive.</summary>
    public static Rational Log(Rational x, Quota quota) => Round(LongLog(x, quota));

    /// <summary>The base is positive.</summary>
    public static Rational Power(Rational x, Rational exponent, Quota quota) =>
        exponent * 2 == Rational.One ? Sqrt(x, quota) : Exp(quota.PayInPassing(exponent * LongLog(x, quota)), quota);

    public static Rational Sin(Rational x, Quota quota) => Round(LongSin(x, quota));

    public static Rational Cos(Rational x, Quota quota) => Round(Wave(x, 0, quota));

    public static Rational Tan(Rational x, Quota quota) =>
        Wave(x, 0, quota) is { IsZero: false } cosine ? Round(LongSin(x, quota) / cosine) : throw Overflow();

    private static Rational LongSqrt(Rational x, Quota quota, out bool isExact)
    {
        var scaled = (x.Numerator * x.Denominator) << (2 * Places);
        var root = scaled.IsZero ? scaled : BigInteger.One << (int)(Quota.Bits(scaled) / 2 + 2);
        while (root * root > scaled)
        {
            quota.Spend(Quota.Step * (Quota.Bits(scaled) / 64 + Quota.Bits(scaled) * Quota.Bits(scaled) / 100_000));
            root = (root + scaled / root) >> 1;
        }

        isExact = root * root == scaled;
        return new(root, x.Denominator << Places);
    }

    private static Rational LongExp(Rational x, Quota quota)
    {
        const int BeyondDoubles = 800;
        quota.Spend(SeriesCost);
        var argument = Fixed(Rational.Max(-BeyondDoubles, Rational.Min(x, BeyondDoubles)));
        var doublings = (int)BigInteger.DivRem(argument, LogTwo, out var rest);
        BigInteger sum = 0, term = One;
        for (var k = 1; !term.IsZero; k++)
        {
            sum += term;
            term = term * rest / One / k;
        }

        return doublings >= 0 ? new(sum << doublings, One) : new(sum, One << -doublings);
    }

    private static Rational LongSin(Rational x, Quota quota) => Rational.Abs(x) < Tiny ? x : Wave(x, 1, quota);

    /// <summary>The cosine's series from the power 0, or the sine's from the power 1.</summary>
    private static Rational Wave(Rational x, int firstPower, Quota quota)
    {
        Limits.CheckMagnitude(x, "This angle");
        quota.Spend(SeriesCost);
        var angle = Fixed(x) % (2 * LongPi);
        var square = angle * angle / One;
        BigInteger sum = 0, term = firstPower == 0 ? One : angle;
        for (var k = firstPower; !term.IsZero; k += 2)
        {
            sum += term;
            term = -term * square / One / ((k + 1) * (k + 2));
        }

        return new(sum, One);
    }

    /// <summary>Turns the angle by eighths of a circle until its tangent is at most a half.</summary>
    private static Rational LongAtan(Rational x, Quota quota)
    {
        quota.Spend(2 * SeriesCost);
        var (tangent, eighths) = (quota.PayInPassing(Rational.Abs(x)), 0);
        if (tangent < Tiny)
        {
            return x;
        }

        for (; tangent * 2 > 1; eighths++)
        {
            tangent = quota.PayInPassing((tangent - 1) / (tangent + 1));
        }

        return new(x.Sign * (eighths * LongPi / 4 + OddSeries(Fixed(tangent), -1)), One);
    }

    private static Rational LongLog(Rational x, Quota quota)
    {
        quota.Spend(SeriesCost);
        if (Rational.Abs(quota.PayInPassing(x - 1)) < Tiny)
        {
            return x - 1;
        }

        var doublings = (int)Math.Round(BigInteger.Log(x.Numerator, 2) - BigInteger.Log(x.Denominator, 2));
        var top = x.Numerator << Math.Max(-doublings, 0);
        var bottom = x.Denominator << Math.Max(doublings, 0);
        return new(doublings * LogTwo + 2 * OddSeries(((top - bottom) << Places) / (top + bottom), 1), One);
    }

    /// <summary>z ± z³/3 + z⁵/5 ± …: artanh with the sign 1, arctan with -1.</summary>
    private static BigInteger OddSeries(BigInteger z, int sign)
    {
        var square = sign * z * z / One;
        var sum = BigInteger.Zero;
        for (var k = 1; !z.IsZero; k += 2)
        {
            sum += z / k;
            z = z * square / One;
        }

        return sum;
    }

    private static BigInteger Fixed(Rational x) => (x.Numerator << Places) / x.Denominator;

    private static Rational Round(Rational x) =>
        x.ToDouble() is var nearest && double.IsInfinity(nearest) ? throw Overflow() : Rational.FromDouble(nearest);

    private static ModelError Overflow() => new(Rules.NumberRange, null, "A function's result here is too large for a double.");
}
