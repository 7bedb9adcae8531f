using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Synthesis.Places;

namespace InvariantDsl.Synthesis.Verdicts.Outlooks;

/// <summary>A limit at the end of a stage or, where it has inputs, at each step of the stage after.</summary>
internal sealed record Duty(Limit Limit, int Checkpoint);

/// <summary>The inputs that keep furthest within some duties.</summary>
/// <param name="Excess">By how much they miss the worst.</param>
/// <param name="States">At the checkpoints, each with inputs of zero.</param>
/// <param name="Tight">The duties that decide it, with weights that add up to about 1.</param>
internal sealed record Steering(double Excess, double[][] States, (Duty Duty, double Weight)[] Tight);

/// <summary>
/// A plant's next steps from a state, in a few stages. Holding the input through each keeps the linear programs small. That only
/// suggests a sum of limits, which <see cref="Shortfall"/> then bounds for inputs that change at every step.
/// </summary>
internal sealed class Course
{
    /// <summary>What stands for a missing bound on an input: in the programs, and in the bound.</summary>
    private const double Strong = 1e3, Endless = 1e9;

    private readonly LocalPlant plant;
    private readonly double[] start;
    private readonly int n, m;

    /// <summary>The step of each checkpoint, from 0 to the last.</summary>
    private readonly int[] times;

    /// <summary>Per checkpoint and state, how it depends on the stages' inputs.</summary>
    private readonly double[][][] gains;

    public Course(LocalPlant plant, double[] start, int steps, int mostStages)
    {
        (this.plant, this.start, n, m) = (plant, start, plant.StateCount, plant.InputCount);
        var stages = Math.Min(steps, mostStages);
        times = [.. Enumerable.Range(0, stages + 1).Select(k => k * steps / stages)];
        var shorter = Enumerable.Range(1, steps / stages)
            .Aggregate(Enumerable.Range(0, n).Select(i => Vectors.Axis(n + m, i)).ToArray(), (stage, _) => Longer(stage));
        var longer = Longer(shorter);
        gains = [Array.ConvertAll(start, _ => new double[stages * m]), .. new double[stages][][]];
        for (var k = 0; k < stages; k++)
        {
            Budget.Spend((long)n * n * stages * m);
            gains[k + 1] = Array.ConvertAll(times[k + 1] - times[k] == steps / stages ? shorter : longer, row =>
                row.Slice(0, n).Times(gains[k])
                    .Plus([.. new double[k * m], .. row.Skip(n), .. new double[(stages - k - 1) * m]]));
        }
    }

    public int Steps => times[Stages];

    public int Stages => times.Length - 1;

    /// <summary>The most by which the inputs can move a state.</summary>
    public double Growth => gains[Stages].Max(row => row.Norm1());

    public int StepOf(Duty duty) => times[duty.Checkpoint];

    public bool HasInputs(Limit limit) => limit.Plane.Normal.Skip(n).Any(weight => weight != 0);

    /// <summary>The states at the checkpoints under these disturbances, with the inputs at zero.</summary>
    public double[][] Coast(double[][] disturbances)
    {
        Budget.Spend((long)Steps * (100 + (n * plant.Step[0].Length)));
        List<double[]> states = [start];
        foreach (var disturbance in disturbances)
        {
            double[] now = [.. states[states.Count - 1], .. new double[m], .. disturbance, 1];
            states.Add(Array.ConvertAll(plant.Step, now.Dot));
        }

        return times.Pick(states);
    }

    public Steering Steer(IReadOnlyList<Duty> duties, double[][] coasting)
    {
        var count = Stages * m;
        double End(int j, int sign) => sign * Math.Min(Strong, plant.Ranges[n + (j % m)].Upper(sign));
        var rows = new Constraints([.. Vectors.Of(count, j => End(j, -1)), -1], [.. Vectors.Of(count, j => End(j, 1)), 1e6]);
        var sizes = new List<double>();
        foreach (var (((normal, offset), _, _), k) in duties)
        {
            Budget.Spend(100 + (n * count));
            var row = count == 0 ? [] : normal.Slice(0, n).Times(gains[k]);
            for (var j = 0; j < m && k < Stages; j++)
            {
                row[(k * m) + j] += normal[n + j];
            }

            sizes.Add(1 + row.Norm1());
            var (room, size) = (offset - normal.Slice(0, n).Dot(coasting[k]), sizes[sizes.Count - 1]);
            var isFirm = normal.Slice(0, n).Norm1() == 0;
            rows.Add([.. row.Times(1 / size), isFirm ? 0 : -1 / size], double.NegativeInfinity, room / size);
        }

        var simplex = new Simplex(rows);
        var excess = -simplex.Maximize(Vectors.Axis(count + 1, count, -1));
        var (inputs, (tight, weights)) = (simplex.Point.Slice(0, count), simplex.Multipliers);
        double[] Steered(double[] state, int k) => [.. state.Select((x, i) => x + gains[k][i].Dot(inputs)), .. new double[m]];
        return new(
            excess,
            [.. coasting.Select(Steered)],
            [
                .. Indices.Where(tight.Length, k => tight[k] > count && weights[k] > 0)
                    .Select(k => (duties[tight[k] - count - 1], weights[k] / sizes[tight[k] - count - 1])),
            ]);
    }

    /// <summary>
    /// By at least how much a weighted sum of duties is missed, whatever the inputs; and the disturbances that do it. If that is
    /// above zero, one of the duties is missed.
    /// </summary>
    /// <param name="tight">The sum.</param>
    /// <param name="given">The disturbance at each step; null to take the worst.</param>
    public (double Least, double[][] Disturbances) Shortfall((Duty Duty, double Weight)[] tight, double[][]? given)
    {
        Budget.Spend((long)Steps * (300 + (n * plant.Step[0].Length)));
        var (slope, least, size, disturbances) = (new double[n], 0.0, 0.0, new double[Steps][]);
        for (var (step, k) = (Steps, Stages); step >= 0; k -= step-- == times[k] ? 1 : 0)
        {
            var row = slope.Times(plant.Step);
            foreach (var ((limit, _), weight) in tight.Where(each => each.Duty.Checkpoint == k))
            {
                var share = HasInputs(limit) ? weight / (times[k + 1] - times[k]) : step == times[k] ? weight : 0;
                row.Add([.. limit.Plane.Normal, .. new double[plant.DisturbanceCount], -limit.Plane.Offset], share);
            }

            var push = row.Slice(n + m, plant.DisturbanceCount);
            var disturbance = step == Steps ? push : disturbances[step] = given?[step] ?? plant.Farthest(push);
            double Best(int j) => Math.Abs(row[j]) * Math.Min(Endless, plant.Ranges[j].Upper(row[j] > 0 ? -1 : 1));
            least += row.Last() + push.Dot(disturbance) - Enumerable.Range(n, m).Sum(Best);
            (slope, size) = (row.Slice(0, n), size + row.Norm1());
        }

        return (least + slope.Dot(start) - (1e-12 * (size + slope.AbsDot(Array.ConvertAll(start, Math.Abs)))), disturbances);
    }

    /// <summary>A stage's map from its first state and its input, with one more step.</summary>
    private double[][] Longer(double[][] stage)
    {
        Budget.Spend((long)n * n * (n + m));
        return Array.ConvertAll(plant.Step, row => row.Slice(0, n).Times(stage).Plus([.. new double[n], .. row.AsSpan(n, m)]));
    }
}
