using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Synthesis.Places;

/// <summary>
/// States at which the plant can rest with room, at the model's own scale. One is <i>plainly safe</i> if a linear law holds the
/// plant near it under every disturbance, within all limits.
/// </summary>
internal sealed class RestStates
{
    private const int Count = 48;

    /// <summary>In the plant's units: the room that is asked for, and the least that will do where no state has that.</summary>
    private const double Room = 0.05, LeastRoom = 1e-3;

    /// <summary>The steps over which a law's answers to the disturbance are added up: at least, and at most.</summary>
    private const int FewestSteps = 1 << 10, MostSteps = 1 << 14;

    private static readonly double[] Efforts = [1, 100, 0.01, 1e4];

    private readonly LocalPlant plant;
    private readonly List<(double[] Pair, double[] Disturbance)> rests = [];

    private RestStates(LocalPlant plant)
    {
        this.plant = plant;
        var (calm, random) = (plant.Calm(), new Sequence());
        foreach (var disturbance in calm)
        {
            var program = new RestProgram(plant, disturbance);
            if (Math.Min(Room, program.MostRoom().Room / 2) is var room and > LeastRoom)
            {
                bool IsFree(double[] pair) =>
                    Array.TrueForAll(plant.Unions, union => plant.Excess(union, side => side.Excess(pair)) <= -Room);
                var pairs = program.Spread(room, random).Take(4 * Count).Where(IsFree).Take(Count / calm.Count);
                rests.AddRange(pairs.Select(pair => (pair, disturbance)));
            }
        }
    }

    /// <summary>In the model's units.</summary>
    public double[][] All => [.. rests.Select(rest => plant.States.Unscale(rest.Pair.Slice(0, plant.StateCount)))];

    /// <summary>Null where a law cannot be judged by the nominal matrices and one convex U.</summary>
    public static RestStates? Of(Problem stated) =>
        stated is { Uncertainty: null, Admissible: [_] } ? new RestStates(new LocalPlant(stated)) : null;

    /// <summary>Those of <see cref="All"/> that are shown to be so. It takes many times as long as finding them.</summary>
    public double[][] PlainlySafe()
    {
        bool IsAssumed(Limit limit) => !limit.NeedsRoom && limit.Plane.Normal.Skip(plant.StateCount).All(weight => weight == 0);
        var left = rests.ToList();
        foreach (var gain in Gains().TakeWhile(_ => left.Count > 0))
        {
            foreach (var disturbance in left.Select(rest => rest.Disturbance).Distinct().ToList())
            {
                var sways = new Dictionary<Plane, double>();
                double Excess(Plane side, double[] pair) => side.Excess(pair)
                    + (sways.TryGetValue(side, out var sway) ? sway : sways[side] = Sway(side.Normal, gain, disturbance));
                bool IsHeld(double[] pair) =>
                    Array.TrueForAll(plant.Limits, limit => IsAssumed(limit) || Excess(limit.Plane, pair) <= 1e-9)
                    && Array.TrueForAll(plant.Unions, union =>
                        plant.Excess(union, side => side.Excess(pair) > 0 ? 1 : Excess(side, pair)) <= 0);
                left.RemoveAll(rest => rest.Disturbance == disturbance && IsHeld(rest.Pair));
            }
        }

        return [.. rests.Except(left).Select(rest => StateOf(rest.Pair))];
    }

    /// <summary>In as few digits as take next to nothing of its room, since people read it.</summary>
    private double[] StateOf(double[] pair)
    {
        double Short(double value, int j) =>
            Enumerable.Range(0, 18).Select(digits => digits == 0 ? 0 : NumberText.Rounded(value, digits))
                .First(near => Math.Abs(near - value) <= LeastRoom / 10 * plant.States.Half[j]);
        return [.. plant.States.Unscale(pair.Slice(0, plant.StateCount)).Select(Short)];
    }

    /// <summary>Holding the input comes first, then regulators. A slight damping lets those overlook a constant state.</summary>
    private IEnumerable<double[][]> Gains()
    {
        var (n, m) = (plant.StateCount, plant.InputCount);
        yield return Array.ConvertAll(new double[m], _ => new double[n]);

        static double[][] Diagonal(int size, double entry) =>
            [.. Enumerable.Range(0, size).Select(j => Vectors.Axis(size, j, entry))];
        var a = Array.ConvertAll(plant.Step, row => row.Slice(0, n).Times(1 - 1e-6));
        var b = Array.ConvertAll(plant.Step, row => row.Slice(n, m));
        foreach (var effort in m == 0 ? [] : Efforts)
        {
            if (Riccati.DiscreteGain(a, b, Diagonal(n, 1), Diagonal(m, effort)) is { } gain)
            {
                yield return gain;
            }
        }
    }

    /// <summary>A little more than the disturbance can ever add to a sum of states and inputs under <c>u = -K x</c>.</summary>
    private double Sway(double[] normal, double[][] gain, double[] held)
    {
        var (n, m, sum, half) = (plant.StateCount, plant.InputCount, 0.0, 0.0);
        for (var step = 1; step <= MostSteps && held.Length > 0; step++)
        {
            Budget.Spend(200 + (n * plant.Step[0].Length));
            var onStates = m == 0 ? normal.Slice(0, n) : normal.Slice(0, n).Plus(normal.Slice(n, m).Times(gain), -1);
            normal = onStates.Times(plant.Step);
            var push = normal.Slice(n + m, held.Length);
            sum += push.Dot(plant.Farthest(push).Plus(held, -1));
            if (!(sum < 1e3) || onStates.Norm1() < 1e-9)
            {
                return sum < 1e3 ? sum : double.PositiveInfinity;
            }

            if ((step & (step - 1)) == 0)
            {
                if (step >= FewestSteps && sum - half <= (0.01 * sum) + 1e-12)
                {
                    return 1.02 * sum;
                }

                half = sum;
            }
        }

        return held.Length > 0 ? double.PositiveInfinity : 0;
    }
}
