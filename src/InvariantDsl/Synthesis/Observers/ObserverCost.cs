using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Reductions.Estimates;

namespace InvariantDsl.Synthesis.Observers;

/// <summary>
/// About how much of the set an observer costs, as minus the logarithm of the share that is kept. A low gain loses each state's
/// range to the error. A high one loses it, and the inputs' too, to the tube that a regulator needs against the innovations.
/// </summary>
internal sealed class ObserverCost
{
    /// <summary>Of a range. Beyond this the cost grows in a line, so that hopeless observers can still be told apart.</summary>
    private const double Nearly = 0.9;

    /// <summary>
    /// Of a state's tube: about what the set loses, since it may use harder inputs than a regulator at its edge.
    /// </summary>
    private const double Felt = 0.5;

    /// <summary>Per fourth root of the memory: a percent or two of the set is worth a much sooner recovery.</summary>
    private const double Slowness = 0.04;

    private const int LongestResponse = 5000;

    /// <summary>What the regulators pay for an input, beside a state, each in its half range.</summary>
    private static readonly double[] Efforts = [0.01, 1];

    private readonly int[] moving;

    /// <summary>Of the states and then the inputs.</summary>
    private readonly double[] scales;

    /// <summary>
    /// In half ranges, over the states that are not told or held: a step under a regulator, and then its inputs.
    /// </summary>
    private readonly double[][][] loops;

    public ObserverCost(SensedPlant plant, double[] stateScales)
    {
        var (n, inputs) = (plant.StateCount, Box.Around(plant.Closed.InputBounds()));
        moving = Indices.Where(n, i => plant.Told[i] < 0 && plant.Sources[i] != i);
        scales = [.. stateScales, .. inputs.High.Plus(inputs.Low, -1).Times(0.5)];
        double[][] Scaled(IEnumerable<int> columns) =>
            Array.ConvertAll(moving, i => columns.Select(j => plant.Step[i][j] * scales[j] / scales[i]).ToArray());
        double[][] Identity(int size, double weight) => [.. Enumerable.Range(0, size).Select(i => Vectors.Axis(size, i, weight))];
        var (a, b, m) = (Scaled(moving), Scaled(Enumerable.Range(n, inputs.Low.Length)), inputs.Low.Length);
        loops =
        [
            .. Efforts.Where(_ => m * moving.Length > 0)
                .Select(effort => Riccati.DiscreteGain(a, b, Identity(a.Length, 1), Identity(m, effort)))
                .OfType<double[][]>()
                .Select(gain => a.Select((row, i) => row.Plus(b[i].Times(gain), -1)).Concat(gain).ToArray())
                .DefaultIfEmpty(a),
        ];
    }

    public double Of(Observer observer) => (Slowness * Math.Sqrt(Math.Sqrt(observer.Memory))) + loops.Min(loop =>
    {
        var tube = Tube(loop, observer);
        var shares = observer.Error.Select((error, i) =>
            (observer.Sources[i] < 0 ? error / scales[i] : 0)
            + (Array.IndexOf(moving, i) is >= 0 and var k ? Felt * tube[k] : 0));
        return shares.Concat(tube.Skip(moving.Length))
            .Sum(share => Loss(Math.Min(share, Nearly)) + (Math.Max(0, share - Nearly) / (1 - Nearly)));
    });

    /// <summary>Near -log(1 - share), but the same on every machine.</summary>
    private static double Loss(double share) => share / Math.Sqrt(1 - share);

    /// <summary>The sum of the responses to each innovation, per row of the loop.</summary>
    private double[] Tube(double[][] loop, Observer observer)
    {
        var tube = new double[loop.Length];
        for (var j = 0; j < observer.SensorCount; j++)
        {
            var state = Array.ConvertAll(moving, i => observer.Gain[i][j] * observer.Innovations[j] / scales[i]);
            var least = 1e-3 * state.Norm1();
            for (var k = 0; k < LongestResponse && state.Norm1() is var size && size > least && size < 1e6; k++)
            {
                Budget.Spend(50 + (loop.Length * state.Length));
                var next = Rows.Apply(loop, state);
                for (var i = 0; i < tube.Length; i++)
                {
                    tube[i] += Math.Abs(i < state.Length ? state[i] : next[i]);
                }

                state = next.Slice(0, state.Length);
            }
        }

        return tube;
    }
}
