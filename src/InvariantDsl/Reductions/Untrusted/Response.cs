using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Reductions.Untrusted;

/// <summary>
/// About how far the inputs and disturbances can drive some outputs from rest, as time goes on. Later steps are taken in ever
/// longer blocks, so millions cost no more than a hundred.
/// </summary>
internal sealed class Response
{
    private const int Octaves = 22, BlocksPerOctave = 4;

    private readonly List<double[]> driven = [];
    private readonly List<double> times = [];

    /// <param name="problem">Has bounded inputs. An input without a bound of its own counts with its scale.</param>
    /// <param name="outputs">Rows over the states.</param>
    public Response(Problem problem, double[][] outputs)
    {
        var (n, m) = (problem.States.Length, problem.Inputs.Length);
        double[][] rows = [.. Enumerable.Range(0, n).Select(i => Array.ConvertAll(problem.NominalRow(i), a => a.ToDouble()))];
        double[] sizes =
        [
            .. problem.InputBounds().Select((range, j) => (range.High - range.Low).ToDouble() / 2
                / (problem.Reach?[n + j] < double.PositiveInfinity ? Windows.StrongestInput(problem.Format) : 1)),
            .. problem.Disturbances.Select((_, k) =>
                problem.Assumed.Max(piece => piece.Bounds[k].High) - problem.Assumed.Min(piece => piece.Bounds[k].Low))
                .Select(width => width.ToDouble() / 2),
        ];
        var pushes = Array.ConvertAll(rows, row => Vectors.Of(sizes.Length, k => row[n + k] * sizes[k]));
        var step = Array.ConvertAll(rows, row => row.Slice(0, n));
        var (gramian, sum, ahead) = (TimesTransposed(pushes, pushes), new double[outputs.Length], outputs);
        Gains = Array.ConvertAll(outputs, row => Array.ConvertAll(row, Math.Abs));

        // By Cauchy and Schwarz, a block adds at most the root of its length times its Gramian, for each input.
        for (var (block, length) = (0, 1.0); block < Octaves * BlocksPerOctave && sum.All(size => size < 1e100); block++)
        {
            Budget.Spend((outputs.Length + n) * n * n);
            sum = sum.Plus(Array.ConvertAll(ahead, row => Math.Sqrt(length * Math.Abs(row.Times(gramian).Dot(row)))));
            driven.Add(sum);
            times.Add(times.LastOrDefault() + length);
            ahead = Array.ConvertAll(ahead, row => row.Times(step));
            Gains = [.. Gains.Zip(ahead, Greater)];
            if (block > BlocksPerOctave && (block + 1) % BlocksPerOctave == 0)
            {
                var later = TimesTransposed(Array.ConvertAll(step, row => row.Times(gramian)), step);
                (gramian, step) = ([.. gramian.Zip(later, (a, b) => a.Plus(b))], Array.ConvertAll(step, row => row.Times(step)));
                length *= 2;
            }
        }

        driven.RemoveAll(each => !each.All(size => size < 1e100) && each != driven[0]);
        var (last, earlier) = (driven[driven.Count - 1], driven[Math.Max(0, driven.Count - 1 - BlocksPerOctave)]);
        Settled = Vectors.Of(outputs.Length, k =>
            last[k] <= 1.001 * earlier[k] ? Math.Sqrt(sizes.Length) * last[k] : double.PositiveInfinity);
    }

    /// <summary>Per output and state: the most that a unit of that state alone ever adds to the output.</summary>
    public double[][] Gains { get; }

    /// <summary>Per output, how far it can be driven at all; infinite where there is no end to that.</summary>
    public double[] Settled { get; }

    /// <summary>The outputs' sizes after at least so many steps, or at the last time.</summary>
    public double[] After(double steps) => driven[Math.Min(driven.Count - 1, times.Count(time => time < steps))];

    /// <summary>The outputs' sizes at the first time at which they pass a test, or at the last.</summary>
    public double[] When(Predicate<double[]> test) => driven.Find(test) ?? driven[driven.Count - 1];

    /// <summary>Ignores what has overflowed into no number.</summary>
    private static double[] Greater(double[] sizes, double[] row) =>
        Vectors.Of(row.Length, j => Math.Abs(row[j]) > sizes[j] ? Math.Abs(row[j]) : sizes[j]);

    private static double[][] TimesTransposed(double[][] left, double[][] right) =>
        Array.ConvertAll(left, row => Array.ConvertAll(right, other => row.Dot(other)));
}
