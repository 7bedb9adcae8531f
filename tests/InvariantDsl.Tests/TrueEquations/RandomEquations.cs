using System.Globalization;

namespace InvariantDsl.Tests.TrueEquations;

/// <summary>
/// A random plant of two states, two inputs and a disturbance, as a model's text and, apart from that, as code. All its variables
/// range from -1 to 1, and every term has a value well beyond.
/// </summary>
internal sealed class RandomEquations
{
    private static readonly string[] Variables = ["x", "y", "a", "b", "w"];

    private readonly Random random;
    private readonly Expression[] rates;

    public RandomEquations(int seed, bool isContinuous, bool isAlways = false)
    {
        random = new Random(seed);
        (Time, IsAlways) = (isContinuous ? 0.05 * random.Next(1, 5) : 0, isAlways);
        var shared = Bent(1);
        rates = [.. Enumerable.Range(0, 2)
            .Select(i => Plus(Plus(Affine(), Times(Variable(1 - i))), Plus(Times(Bent(2)), Times(shared))))];
        var (word, scale) = isContinuous ? ("der", "1") : ("next", "0.25");
        var inputs = random.Next(6) switch
        {
            0 => "a in {-1, 0.5} and abs(b) <= 1",
            1 => "abs(a) + abs(b) <= 1",
            2 => "abs([a; b]) <= 1 and a + x <= 1.5",
            _ => "abs([a; b]) <= 1",
        };
        Text = $"state x, y\ninput a, b\ndisturbance w\n"
            + $"{word} x = {scale}*({rates[0].Text})\n{word} y = {scale}*({rates[1].Text})\n"
            + $"require abs([x; y]) <= 1 and {inputs}\nassume abs(w) <= 1\n"
            + (isContinuous ? FormattableString.Invariant($"sample {Time:0.##}\n") : "")
            + (isAlways ? "guarantee always\nrequire x + y <= 1.5\navoid abs(x - 0.5) <= 0.1 and abs(y) <= 0.2\n" : "");
    }

    public string Text { get; }

    /// <summary>Zero where it is discrete.</summary>
    public double Time { get; }

    public bool IsAlways { get; }

    /// <summary>
    /// The states along one step, by the classical Runge-Kutta method. The disturbance goes by the share of the step.
    /// </summary>
    public List<double[]> Path(double[] pair, Func<double, double> disturbance)
    {
        const int Parts = 64;
        double[] Rates(double[] at, double w) => Array.ConvertAll(rates, rate => rate.Value([.. at, pair[2], pair[3], w]));
        List<double[]> path = [pair[..2]];
        for (var part = 0; part < Parts && Time > 0; part++)
        {
            var (z, h, w) = (path[^1], Time / Parts, disturbance((part + 0.5) / Parts));
            double[] After(double[] rate, double time) => [z[0] + (time * rate[0]), z[1] + (time * rate[1])];
            var k1 = Rates(z, w);
            var k2 = Rates(After(k1, h / 2), w);
            var k3 = Rates(After(k2, h / 2), w);
            var k4 = Rates(After(k3, h), w);
            path.Add(After([.. k1.Select((k, i) => k + (2 * k2[i]) + (2 * k3[i]) + k4[i])], h / 6));
        }

        return Time > 0 ? path : [Array.ConvertAll(Rates(pair[..2], disturbance(0)), value => value / 4)];
    }

    private static Expression Variable(int j) => new(Variables[j], z => z[j]);

    private static Expression Plus(Expression p, Expression q) => new($"{p.Text} + {q.Text}", z => p.Value(z) + q.Value(z));

    private static Expression Apply(string pattern, Expression p, Func<double, double> function) =>
        new(pattern.Replace("#", $"({p.Text})"), z => function(p.Value(z)));

    private Expression Times(Expression p)
    {
        var factor = random.Next(-4, 5) / 4.0;
        return Apply($"({factor.ToString(CultureInfo.InvariantCulture)})*#", p, value => factor * value);
    }

    private Expression Affine() => random.Next(5) switch
    {
        0 => Plus(Times(Variable(2)), Times(Variable(3))),
        1 or 2 => Plus(Times(Variable(random.Next(5))), Times(Variable(random.Next(5)))),
        _ => Variable(random.Next(5)),
    };

    private Expression Bent(int depth)
    {
        Expression Operand() => depth > 1 && random.Next(2) == 0 ? Bent(depth - 1) : Affine();
        var (p, q, r) = (Operand(), Operand(), Plus(Variable(random.Next(5)), new("0.3", _ => 0.3)));
        return random.Next(22) switch
        {
            0 => Apply("sin(2*#)", p, value => Math.Sin(2 * value)),
            1 => Apply("cos#", p, Math.Cos),
            2 => Apply("tan(sin#)", p, value => Math.Tan(Math.Sin(value))),
            3 => Apply("exp(#/4)", p, value => Math.Exp(value / 4)),
            4 => Apply("log(0.5 + #^2)", p, value => Math.Log(0.5 + (value * value))),
            5 => Apply("sqrt(abs#)", p, value => Math.Sqrt(Math.Abs(value))),
            6 => Apply("tanh(3*#)", p, value => Math.Tanh(3 * value)),
            7 => Apply("atan(2*#)", p, value => Math.Atan(2 * value)),
            8 => Apply("asin(0.9*cos#) + acos(tanh#)", p, value =>
                Math.Asin(0.9 * Math.Cos(value)) + Math.Acos(Math.Tanh(value))),
            9 => Apply("sinh(#/3) - cosh(#/3)", p, value => Math.Sinh(value / 3) - Math.Cosh(value / 3)),
            10 => Apply("(#/2)^3", p, value => Math.Pow(value / 2, 3)),
            11 => Apply("(2 + sin#)^(-1.5) + 1.2^#", p, value => Math.Pow(2 + Math.Sin(value), -1.5) + Math.Pow(1.2, value)),
            12 => Apply("abs#", p, Math.Abs),
            13 => Apply("min(max(#, -0.5), 0.25)", p, value => Math.Clamp(value, -0.5, 0.25)),
            14 => new($"max({p.Text}, {q.Text})", z => Math.Max(p.Value(z), q.Value(z))),
            15 => new($"(if {r.Text} > 0 then {p.Text} else {q.Text})", z => r.Value(z) > 0 ? p.Value(z) : q.Value(z)),
            16 => new(
                $"(if a == 0.5 or not abs({r.Text}) <= 0.6 then {p.Text} else {q.Text})",
                z => z[2] == 0.5 || Math.Abs(r.Value(z)) > 0.6 ? p.Value(z) : q.Value(z)),
            17 => new($"({p.Text})/(1.5 + cos({q.Text}))", z => p.Value(z) / (1.5 + Math.Cos(q.Value(z)))),
            18 => new($"norm([({p.Text}); ({q.Text})])", z => double.Hypot(p.Value(z), q.Value(z))),
            19 => new($"(1 + a - b/2)*sin({p.Text})", z => (1 + z[2] - (z[3] / 2)) * Math.Sin(p.Value(z))),
            _ => new($"({p.Text})*({q.Text})/2", z => p.Value(z) * q.Value(z) / 2),
        };
    }

    private sealed record Expression(string Text, Func<double[], double> Value);
}
