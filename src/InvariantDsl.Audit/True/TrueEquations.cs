using InvariantDsl.Model;

namespace InvariantDsl.Audit.True;

/// <summary>
/// A true plant's equations in doubles, with the library's functions. It integrates a continuous plant by itself, and knows
/// nothing of the enclosure that the search and the proof work with.
/// </summary>
internal sealed class TrueEquations(TruePlant plant)
{
    /// <summary>A sample is looked at in so many parts, and a varying disturbance may change from one to the next.</summary>
    public const int Parts = 16;

    /// <summary>Of each state's size, per step. A proved set has thousands of times as much room.</summary>
    private const double Tolerance = 1e-14;

    /// <summary>Per part. A plant that chatters along a switch takes them all, and then has the mean of its two sides.</summary>
    private const int MostSteps = 512;

    private readonly double[] numbers = Array.ConvertAll(plant.Operations, operation => operation.Number.ToDouble());
    private readonly double[][] weights =
        Array.ConvertAll(plant.Operations, each => Array.ConvertAll(each.Weights, a => a.ToDouble()));
    private readonly double[] sizes =
        Array.ConvertAll(plant.Limits.StateBounds, range => range.IsBounded ? range.Size.ToDouble() : 0);

    public double[] Next(double[] state, double[] input, double[] disturbance) => Path(state, input, _ => disturbance)[^1];

    /// <summary>
    /// The states at the end of each part of a sample, if there is one; and last the successor, with its copies.
    /// </summary>
    /// <param name="state">At the start.</param>
    /// <param name="input">Is held.</param>
    /// <param name="disturbance">Per part. The values that are measured next come from the last.</param>
    public List<double[]> Path(double[] state, double[] input, Func<int, double[]> disturbance)
    {
        var (path, given) = (new List<double[]>(), Array.Empty<double>());
        for (var part = 0; part < (plant.Limits.SampleTime is null ? 1 : Parts); part++)
        {
            double[] held = [.. input, .. disturbance(part)];
            given = [.. state, .. held];
            path.Add(plant.Limits.SampleTime is { } time
                ? Integrated(part == 0 ? state : path[^1], held, time.ToDouble() / Parts)
                : Results(given));
        }

        double[] next = [.. path[^1].Select((value, i) => plant.Sources[i] < 0 ? value : given[plant.Sources[i]])];
        return plant.Limits.SampleTime is null ? [next] : [.. path, next];
    }

    /// <summary>Runge and Kutta's classical steps, each checked against two of half its length.</summary>
    private double[] Integrated(double[] state, double[] held, double time)
    {
        var (done, length, spare) = (0.0, 1.0, 4 * MostSteps);
        while (done < 1)
        {
            length = Math.Min(length, 1 - done);
            double[] coarse = Step(state, held, length * time),
                fine = Step(Step(state, held, length * time / 2), held, length * time / 2);
            var isClose =
                fine.Select((value, i) => !(Math.Abs(value - coarse[i]) > 15 * Tolerance * (sizes[i] + Math.Abs(value))));
            if (isClose.All(holds => holds) || length <= (spare > 0 ? 1e-12 : 1.0 / MostSteps))
            {
                (state, done, length) = (fine, done + length, 2 * length);
            }
            else
            {
                length /= 2;
            }

            length = --spare > 0 ? length : Math.Max(length, 1.0 / MostSteps);
        }

        return state;
    }

    private double[] Step(double[] x, double[] held, double h)
    {
        double[] Rates(double[] rates, double time) => Results([.. x.Select((value, i) => value + (time * rates[i])), .. held]);
        var a = Results([.. x, .. held]);
        var b = Rates(a, h / 2);
        var c = Rates(b, h / 2);
        var d = Rates(c, h);
        return [.. x.Select((value, i) => value + (h / 6 * (a[i] + (2 * (b[i] + c[i])) + d[i])))];
    }

    private double[] Results(double[] variables)
    {
        var values = new double[numbers.Length];
        for (var k = 0; k < values.Length; k++)
        {
            var (kind, operands, _, _) = plant.Operations[k];
            var (x, y) = (operands.Length > 0 ? values[operands[0]] : 0, operands.Length > 1 ? values[operands[1]] : 0);
            var sum = numbers[k];
            for (var place = 0; place < weights[k].Length; place++)
            {
                sum += weights[k][place] * values[operands[place]];
            }

            values[k] = kind switch
            {
                Operator.Variable => variables[(int)numbers[k]],
                Operator.Sum => sum,
                Operator.Product => x * y,
                Operator.Power => Math.Pow(x, numbers[k]),
                Operator.Max => Math.Max(x, y),
                Operator.Choice => x <= 0 ? y : values[operands[2]],
                Operator.Sin => Math.Sin(x),
                Operator.Cos => Math.Cos(x),
                Operator.Tan => Math.Tan(x),
                Operator.Exp => Math.Exp(x),
                Operator.Log => Math.Log(x),
                Operator.Sinh => Math.Sinh(x),
                Operator.Cosh => Math.Cosh(x),
                Operator.Tanh => Math.Tanh(x),
                Operator.Asin => Math.Asin(x),
                Operator.Acos => Math.Acos(x),
                Operator.Atan => Math.Atan(x),
                _ => throw new InvalidOperationException($"No model writes {kind}."),
            };
        }

        return plant.Results.Pick(values);
    }
}
