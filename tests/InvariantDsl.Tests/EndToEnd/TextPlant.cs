using System.Globalization;
using System.Text.RegularExpressions;

namespace InvariantDsl.Tests.EndToEnd;

/// <summary>
/// What a model of scalars says, read without the compiler. A state is what the controller sees: the declared states, the
/// earlier inputs and the measured values. Each disturbance and measured value needs a line <c>assume name in [low, high]</c>.
/// </summary>
internal sealed class TextPlant
{
    /// <summary>The judge's own rounding. Floats get no more: the promise is about the true state.</summary>
    private const double Doubt = 1e-12;

    private readonly string text;
    private readonly string[] names, states, delayed, measured, inputs, disturbances;
    private readonly TextFormula[] dynamics, limits, assumptions, knownInputs;
    private readonly Dictionary<string, double[]> ranges;

    public TextPlant(string text)
    {
        this.text = text;
        (states, measured, inputs, disturbances) = (Listed("state"), Listed("measured"), Listed("input"), Listed("disturbance"));
        delayed = Array.FindAll(inputs, input => text.Contains($"prev({input})", StringComparison.Ordinal));
        names = [.. states, .. delayed.Select(input => $"prev({input})"), .. measured, .. inputs, .. disturbances];
        TextFormula[] Read(IEnumerable<string> formulas) => [.. formulas.Select(formula => new TextFormula(formula, names))];
        dynamics = Read(states.Select(state => After($"(?:next|der) {state} =").Single()));
        limits = Read(After("require").Concat(After("avoid").Select(region => $"-({region})")));
        assumptions = Read(After("assume"));
        knownInputs = Read(inputs.SelectMany(input => After($"# known {input} =")));
        ranges = measured.Concat(disturbances).ToDictionary(name => name, name =>
            Array.ConvertAll(After($@"assume {name} in(?= \[)").Single().Trim('[', ']').Split(','), Number));
        SampleTime = After("sample").Select(Number).SingleOrDefault();
    }

    public int DeclaredCount => states.Length;

    public int StateCount => FirstMeasured + measured.Length;

    public int InputCount => inputs.Length;

    private int FirstMeasured => states.Length + delayed.Length;

    private double SampleTime { get; }

    /// <summary>What follows these words, on each line that starts with them.</summary>
    public IEnumerable<string> After(string start) =>
        Regex.Matches(text, $"^{start} (.*)$", RegexOptions.Multiline).Select(match => match.Groups[1].Value);

    /// <summary>A limit on the state alone that it breaks, if there is one.</summary>
    public string BrokenBy(double[] x) => Broken(limit => !limit.Mentions.Any(inputs.Contains), x);

    /// <summary>Likewise of those that mention an input.</summary>
    public string BrokenBy(double[] x, double[] u) => Broken(limit => limit.Mentions.Any(inputs.Contains), [.. x, .. u]);

    /// <summary>Likewise of those that mention nothing else.</summary>
    public string BrokenByInput(double[] u) =>
        Broken(limit => limit.Mentions.All(inputs.Contains), [.. new double[StateCount], .. u]);

    /// <summary>By more than the rounding of a range's end to a float.</summary>
    public bool IsOutOfRange(double[] x) =>
        measured.Zip(x[FirstMeasured..]).Any(told => Math.Abs(told.Second - Clamped(told.First, told.Second)) > 1e-6);

    public double[] KnownInput(double[] x) => Array.ConvertAll(knownInputs, law => law.At(x));

    /// <summary>With other measured values, which a <paramref name="widening"/> takes beyond their ranges.</summary>
    public double[] Told(double[] x, Random random, double widening = 0) =>
        [.. x[..FirstMeasured], .. measured.Select(name => Draw(name, random, widening))];

    public double[] AnyDisturbance(Random random)
    {
        double[] w;
        do
        {
            w = Array.ConvertAll(disturbances, name => Draw(name, random, 0));
        }
        while (!IsAssumed(w));
        return w;
    }

    public IEnumerable<double[]> DisturbanceCorners() =>
        Enumerable.Range(0, 1 << disturbances.Length)
            .Select(ends => disturbances.Select((name, k) => ranges[name][(ends >> k) & 1]).ToArray())
            .Where(IsAssumed);

    /// <summary>The measured values stay as they are.</summary>
    public double[] Next(double[] x, double[] u, double[] w)
    {
        double[] RightSides(double[] declared)
        {
            double[] values = [.. declared, .. x[states.Length..], .. u, .. w];
            return Array.ConvertAll(dynamics, side => side.At(values));
        }

        var next = SampleTime == 0 ? RightSides(x[..states.Length]) : Held(RightSides, x[..states.Length]);
        return [.. next, .. delayed.Select(input => u[Array.IndexOf(inputs, input)]), .. x[FirstMeasured..]];
    }

    private static double Number(string digits) => double.Parse(digits, CultureInfo.InvariantCulture);

    /// <summary>Sums the Taylor series of an affine flow.</summary>
    private double[] Held(Func<double[], double[]> rate, double[] x)
    {
        var (offset, term) = (rate(new double[x.Length]), Array.ConvertAll(rate(x), speed => SampleTime * speed));
        for (var k = 2; k < 16; k++)
        {
            x = [.. x.Zip(term, (a, b) => a + b)];
            term = [.. rate(term).Zip(offset, (a, b) => (a - b) * SampleTime / k)];
        }

        return x;
    }

    private string[] Listed(string keyword) => [.. After(keyword).SelectMany(line => line.Split(", "))];

    private string Broken(Predicate<TextFormula> concerns, double[] values) =>
        Array.Find(limits, limit => concerns(limit) && !(limit.At(values) <= Doubt))?.Text;

    private bool IsAssumed(double[] w)
    {
        double[] values = [.. new double[StateCount + InputCount], .. w];
        return assumptions.All(assumption => assumption.Mentions.Any(measured.Contains) || assumption.At(values) <= 0);
    }

    private double Clamped(string name, double value) => Math.Clamp(value, ranges[name][0], ranges[name][1]);

    /// <summary>Mostly an end.</summary>
    private double Draw(string name, Random random, double widening)
    {
        var beyond = widening * (ranges[name][1] - ranges[name][0]);
        var (low, high) = (ranges[name][0] - beyond, ranges[name][1] + beyond);
        return random.Next(3) switch { 0 => low, 1 => high, _ => low + ((high - low) * random.NextDouble()) };
    }
}
