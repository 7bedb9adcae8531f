using System.Numerics;
using InvariantDsl.Model;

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

    /// <summary>Below this, sin x and log(1 + x) are x to far more than a double's precision.</summary>
    private static readonly Rational Tiny = new(BigInteger.One, BigInteger.One << (Places / 3));

    public static Rational Pi => Rational.FromDouble(Math.PI);

    /// <summary>Exact where the root is a fraction. The argument is not negative.</summary>
    public static Rational Sqrt(Rational x, Budget budget)
    {
        var scaled = (x.Numerator * x.Denominator) << (2 * Places);
        var root = scaled.IsZero ? scaled : BigInteger.One << (int)(Budget.Bits(scaled) / 2 + 2);
        while (root * root > scaled)
        {
            budget.Spend(Budget.Step * (Budget.Bits(scaled) / 64 + Budget.Bits(scaled) * Budget.Bits(scaled) / 100_000));
            root = (root + scaled / root) >> 1;
        }

        var result = new Rational(root, x.Denominator << Places);
        return root * root == scaled ? result : Round(result);
    }

    public static Rational Exp(Rational x, Budget budget)
    {
        const int BeyondDoubles = 800;
        budget.Spend(SeriesCost);
        var argument = Fixed(Rational.Max(-BeyondDoubles, Rational.Min(x, BeyondDoubles)));
        var doublings = (int)BigInteger.DivRem(argument, LogTwo, out var rest);
        BigInteger sum = 0, term = One;
        for (var k = 1; !term.IsZero; k++)
        {
            sum += term;
            term = term * rest / One / k;
        }

        return Round(doublings >= 0 ? new(sum << doublings, One) : new(sum, One << -doublings));
    }

    /// <summary>The argument is positive.</summary>
    public static Rational Log(Rational x, Budget budget) => Round(LongLog(x, budget));

    /// <summary>The base is positive.</summary>
    public static Rational Power(Rational x, Rational exponent, Budget budget) =>
        exponent * 2 == Rational.One ? Sqrt(x, budget) : Exp(budget.PayInPassing(exponent * LongLog(x, budget)), budget);

    public static Rational Sin(Rational x, Budget budget) => Round(LongSin(x, budget));

    public static Rational Cos(Rational x, Budget budget) => Round(Wave(x, 0, budget));

    public static Rational Tan(Rational x, Budget budget) =>
        Wave(x, 0, budget) is { IsZero: false } cosine ? Round(LongSin(x, budget) / cosine) : throw Overflow();

    private static Rational LongSin(Rational x, Budget budget) => Rational.Abs(x) < Tiny ? x : Wave(x, 1, budget);

    /// <summary>The cosine's series from the power 0, or the sine's from the power 1.</summary>
    private static Rational Wave(Rational x, int firstPower, Budget budget)
    {
        Limits.CheckMagnitude(x, "This angle");
        budget.Spend(SeriesCost);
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

    private static Rational LongLog(Rational x, Budget budget)
    {
        budget.Spend(SeriesCost);
        if (Rational.Abs(budget.PayInPassing(x - 1)) < Tiny)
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
