using InvariantDsl.Diagnostics;
using InvariantDsl.Dynamics.Nonlinear;
using InvariantDsl.Language.Algebra;
using InvariantDsl.Numerics;

namespace InvariantDsl.Tests.TrueEquations;

/// <summary>Brackets against exact fractions, and against the reader's functions, which are summed in 384 bits.</summary>
public class BracketTests
{
    private static readonly Quota Free = new(long.MaxValue, default);

    private static readonly Dictionary<string,
        (Func<Bracket, Bracket> Own, Func<Rational, Quota, Rational> Long, double Size)> Functions = new()
        {
            ["sin"] = (Transcendental.Sin, Elementary.Sin, 1e4),
            ["cos"] = (Transcendental.Cos, Elementary.Cos, 1e4),
            ["tan"] = (Transcendental.Tan, Elementary.Tan, 1.5),
            ["exp"] = (Transcendental.Exp, Elementary.Exp, 300),
            ["sinh"] = (Transcendental.Sinh, Elementary.Sinh, 100),
            ["cosh"] = (Transcendental.Cosh, Elementary.Cosh, 100),
            ["tanh"] = (Transcendental.Tanh, Elementary.Tanh, 100),
            ["atan"] = (Transcendental.Atan, Elementary.Atan, 1e6),
            ["asin"] = (Transcendental.Asin, Elementary.Asin, 1),
            ["acos"] = (Transcendental.Acos, Elementary.Acos, 1),
            ["log"] = (Transcendental.Log, Elementary.Log, -1e6),
            ["sqrt"] = (x => x.Sqrt(), Elementary.Sqrt, -1e6),
            ["power"] =
                (x => Transcendental.Power(x, Exponent.Of(new(-7, 3))), (x, quota) =>
                    Elementary.Power(x, new(-7, 3), quota), -100),
            ["fifth"] = (x => Transcendental.Power(x, Exponent.Of(5)), (x, _) => x * x * x * x * x, 100),
            ["fourth"] = (x => Transcendental.Power(x, Exponent.Of(4)), (x, _) => x * x * x * x, 100),
        };

    public static TheoryData<string> Names => [.. Functions.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_function_is_held_throughout_a_range_and_tightly_at_a_point(string name)
    {
        var ((own, exact, size), random) = (Functions[name], new Random(1));

        // A negative size asks for positive arguments.
        double Draw() =>
            Math.Abs(size) * Math.Pow(10, -8 * Math.Pow(random.NextDouble(), 2)) * (size < 0 || random.Next(2) == 0 ? 1 : -1);
        for (var trial = 0; trial < 100; trial++)
        {
            var (a, b) = (Draw(), Draw());
            var (range, within) =
                (own(((Bracket)a).Hull(b)), Math.Clamp(a + (random.NextDouble() * (b - a)), Math.Min(a, b), Math.Max(a, b)));
            var (atEnd, inside) =
                (exact(Rational.FromDouble(a), Free).ToDouble(), exact(Rational.FromDouble(within), Free).ToDouble());
            Assert.InRange(inside, range.Low, range.High);
            Assert.InRange(atEnd, range.Low, range.High);
            Assert.InRange(atEnd, own(a).Low, own(a).High);
            Assert.InRange(own(a).Radius, 0, 1e-10 * (1 + Math.Abs(atEnd)));
        }
    }

    [Fact]
    public void Arithmetic_rounds_outwards_even_where_it_underflows()
    {
        var random = new Random(2);
        double Draw() => (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(4) == 0 ? random.Next(-200, 100) : 0);
        for (var trial = 0; trial < 2000; trial++)
        {
            var (a, b, c, d) = (Draw(), Draw(), Draw(), Draw());
            var (x, y, p, q) = (((Bracket)a).Hull(c), ((Bracket)b).Hull(d), Rational.FromDouble(a), Rational.FromDouble(b));
            (Bracket Own, Rational Exact)[] results =
                [(x + y, p + q), (x - y, p - q), (x * y, p * q), (x / b, p / q), (x.Square(), p * p)];
            Assert.All(results, result =>
                Assert.True(result.Own.Exact().Low <= result.Exact && result.Exact <= result.Own.Exact().High));
        }
    }

    [Fact]
    public void What_may_have_no_value_is_never_finite()
    {
        Bracket[] undefined =
        [
            1 / new Bracket(-1, 1), 1 / new Bracket(0, 1), new Bracket(-1e-30, 1).Sqrt(), Transcendental.Log(new(0, 1)),
            Transcendental.Tan(new(1, 2)), Transcendental.Asin(new(0, 1.001)), Transcendental.Exp(1000),
            Transcendental.Power(new(-1, 1), Exponent.Of(new(1, 3))), Transcendental.Power(new(0, 1), Exponent.Of(new(-1, 2))),
            0 * Bracket.Undefined, Transcendental.Sin(Bracket.Undefined), Bracket.Max(0, Bracket.Undefined),
        ];
        Assert.All(undefined, value => Assert.False(value.IsFinite));
    }
}
