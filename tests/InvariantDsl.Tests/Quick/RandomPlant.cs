using System.Globalization;
using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Tests.Quick;

/// <summary>
/// A random plant of two to eight states, each in its own unit: a chain of lags and integrators, coupled masses, or a dense
/// system. Its disturbance takes up to a third of its input.
/// </summary>
internal sealed class RandomPlant
{
    private readonly double[][] a, b, e;
    private readonly Random random;

    public RandomPlant(int seed)
    {
        random = new Random(seed);
        var n = random.Next(2, 9);
        var (m, kind) = (n > 3 ? random.Next(1, 3) : 1, random.Next(3));
        double Between(double low, double high) => low + (random.NextDouble() * (high - low));
        double Entry(int i, int j) => kind switch
        {
            0 => j == i + 1 ? Between(0.5, 2) : j == i && (i > 2 || random.Next(2) == 0) ? -Between(0.2, 2) : 0,
            1 when i % 2 == 0 && i + 1 < n => j == i + 1 ? Between(0.7, 1.5) : 0,
            1 => j == i ? -Between(0, 0.4) : j == i - 1 ? -Between(0.5, 2) : j == i + 1 || j == i - 3 ? Between(0.2, 0.6) : 0,
            _ => (Between(-1.5, 1.5) / Math.Sqrt(n)) - (i == j ? 0.4 : 0),
        };
        a = [.. Enumerable.Range(0, n).Select(i => Vectors.Of(n, j => Entry(i, j)))];
        double Gain(int i, int k) => kind == 2 ? Between(-1.5, 1.5) : i == (k == 0 ? n - 1 : 1) ? Between(1, 3) : 0;
        b = [.. a.Select((_, i) => Vectors.Of(m, k => Gain(i, k)))];
        var gust = random.Next(3) / 6.0;
        e = Array.ConvertAll(b, row => new[] { (gust * row[0]) + (gust * Between(-0.2, 0.2)) + 0.01 });
        Sizes = Vectors.Of(n, _ => Math.Round(Math.Pow(10, Between(-1, 2)), 2));
        Dropped = random.Next(n);
    }

    /// <summary>Each state's limit.</summary>
    public double[] Sizes { get; }

    /// <summary>A state whose limit may be left out.</summary>
    public int Dropped { get; }

    /// <summary>The model. A limit is asked about by its state and its side, 1 or -1.</summary>
    public string Text(Func<int, int, bool> isLimited = null, double sample = 0.1, string disturbance = "disturbance")
    {
        static string Number(double value) => value.ToString("G6", CultureInfo.InvariantCulture);
        string Matrix(double[][] rows, Func<int, double> unit) =>
            "[" + string.Join("; ", rows.Select((row, i) =>
                string.Join(", ", row.Select((x, j) => Number(x * Sizes[i] / unit(j)))))) + "]";
        var limits =
            from j in Enumerable.Range(0, a.Length)
            from side in new[] { 1, -1 }
            where isLimited?.Invoke(j, side) != false
            select $" and {side}*x[{j + 1}] <= {Number(Sizes[j])}";
        return $"""
            state x[{a.Length}]
            input u{(b[0].Length > 1 ? "[2]" : "")}
            {disturbance} w
            sample {Number(sample)}
            der x = {Matrix(a, j => Sizes[j])}*x + {Matrix(b, _ => 1)}*u + {Matrix(e, _ => 1)}*w
            require abs(u) <= 1{string.Concat(limits)}
            assume abs(w) <= 1

            """;
    }

    /// <summary>States that pass a test, from a multiple of the box of the limits, which is drawn in until enough do.</summary>
    public double[][] States(Func<double[], bool> test, double size = 1)
    {
        const int Wanted = 200;
        var found = new List<double[]>();
        for (; found.Count < Wanted && size > 0.1; size *= 0.7)
        {
            var drawn = Enumerable.Range(0, 2000)
                .Select(_ => Array.ConvertAll(Sizes, most => size * most * ((2 * random.NextDouble()) - 1)));
            found.AddRange(drawn.Where(test).Take(Wanted - found.Count));
        }

        return [.. found];
    }

    /// <summary>False for a state from which some limit is broken within 30 steps, whatever the inputs.</summary>
    public Func<double[], bool> MayLast(Problem problem)
    {
        var n = a.Length;
        double[][] rows = [.. a.Select((_, i) => Array.ConvertAll(problem.NominalRow(i), entry => entry.ToDouble()))];
        var limits = new List<(double[] Row, double Most)>();
        for (var j = 0; j < n; j++)
        {
            var (row, most) = (Vectors.Axis(n, j), Sizes[j]);
            for (var step = 0; step < 30; step++)
            {
                var next = row.Times(rows);
                limits.Add((row = next[..n], most += next[n..^2].Norm1() - Math.Abs(next[^2])));
            }
        }

        return state => limits.TrueForAll(limit => Math.Abs(limit.Row.Dot(state)) <= limit.Most);
    }

    /// <summary>
    /// Whether a linear-quadratic regulator, clipped to U, keeps the limits from a state. The disturbance stays at an end of its
    /// range, or jumps to the other after a time.
    /// </summary>
    public Func<double[], bool> Regulated(Problem problem, Func<int, int, bool> isLimited)
    {
        var (n, m) = (a.Length, b[0].Length);
        double[][] rows = [.. Sizes.Select((size, i) =>
            Vectors.Of(n + m + 1, j => problem.NominalRow(i)[j].ToDouble() * (j < n ? Sizes[j] : 1) / size))];
        static double[][] Identity(int size) => [.. Enumerable.Range(0, size).Select(j => Vectors.Axis(size, j))];
        var gain = Riccati.DiscreteGain(
            [.. rows.Select(row => row[..n])], [.. rows.Select(row => row[n..^1])], Identity(n), Identity(m));
        bool Keeps(double[] x, int sign, int jump)
        {
            for (var step = 0; step < 300; step++)
            {
                if (x.Where((value, j) => Math.Abs(value) > (isLimited(j, Math.Sign(value)) ? 1 : 100)).Any())
                {
                    return false;
                }

                double[] all = [.. x, .. gain.Select(row => Math.Clamp(-row.Dot(x), -1, 1)), step < jump ? sign : -sign];
                x = Array.ConvertAll(rows, row => row.Dot(all));
            }

            return true;
        }

        int[] jumps = [300, 5, 15, 30];
        return state => gain is not null && Vectors.Of(n, j => state[j] / Sizes[j]) is var x
            && jumps.All(jump => Keeps(x, 1, jump) && Keeps(x, -1, jump));
    }
}
