using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Synthesis.Methods.Quick.Lifted;

/// <summary>
/// The plant under an extended command governor: <c>u = -K x + M v</c> and <c>v⁺ = S v</c>, where the plan v holds a set point
/// and some Laguerre terms per input. So z = (x, v) is autonomous. Rows are over (z, 1).
/// </summary>
internal sealed class Governor
{
    private readonly int n, free;

    private Governor(LiftedPlant plant, Tuning tuning)
    {
        (Plant, Tuning, n, free) = (plant, tuning, plant.Dynamics.Length, plant.FreeCount);
        Dimension = n + (free * (1 + tuning.Terms));
        FloatRoom = plant.Problem.Format.IsSingle ? new FloatRoom(plant, Dimension) : null;
    }

    /// <summary>No element of a plan is greater in size. They are scaled to about 1.</summary>
    public double PlanBound => FloatRoom is null ? 32 : 10;

    /// <summary>Null for doubles.</summary>
    public FloatRoom? FloatRoom { get; }

    public LiftedPlant Plant { get; }

    public Tuning Tuning { get; }

    public int Dimension { get; }

    /// <summary>Gives (x, u, 1).</summary>
    public double[][] Output { get; private set; } = [];

    /// <summary>Gives (z, 1) one stride later.</summary>
    public double[][] Step { get; private set; } = [];

    /// <summary>The plant's limits, those on the states first, and the plan's own.</summary>
    public Slab[] Limits { get; private set; } = [];

    public SetPoints SetPoints { get; private set; } = null!;

    /// <summary>After about how many steps the loop has settled.</summary>
    public long Settling { get; private set; }

    /// <summary>Whether -z fares as z does, so that one side of each row settles both.</summary>
    public bool IsSymmetric { get; private set; }

    /// <summary>Null where the loop does not settle, or has no room to rest within the limits.</summary>
    public static Governor? For(LiftedPlant plant, Tuning tuning) =>
        new Governor(plant, tuning) is var governor && governor.Gain() is { } gain && governor.Close(gain) ? governor : null;

    /// <summary>
    /// Per moving state and then free input, the share of its range that the disturbance takes up under a tuning's regulator.
    /// Null where the loop does not settle.
    /// </summary>
    public static double[]? Tube(LiftedPlant plant, Tuning tuning)
    {
        var loop = new Governor(plant, tuning with { Terms = 0 });
        if (loop.Gain() is not { } gain)
        {
            return null;
        }

        _ = loop.Close(gain);
        var rows = plant.Moving.Pick(loop.Output).Concat(gain.Select(double[] (row) => [.. row, .. new double[loop.free + 1]]));
        return loop.Settling == 0
            ? null
            : [.. rows.Select(row => loop.LessTube(new(row, default))).Select(left => (left.Low - left.High) / 2)];
    }

    /// <summary>What is left of a range, once all that the disturbance can add up to is taken off.</summary>
    public Band LessTube(Slab slab)
    {
        while (slab.Ahead < 2 * Settling)
        {
            slab = Before(slab);
        }

        return slab.Range;
    }

    /// <summary>A polytope over z with no rows but its box.</summary>
    public Constraints Box()
    {
        var half = Vectors.Of(Dimension, j => j < n ? 1 : PlanBound);
        return new Constraints(half.Times(-1), half);
    }

    /// <summary>What must hold now, for a row to hold a stride later whatever the disturbance.</summary>
    [MethodImpl(Constraints.Hot)]
    public Slab Before(Slab slab)
    {
        Budget.Spend(Dimension * Dimension / 4);
        var (low, high) = Plant.Pushed(slab.Row);
        var row = new double[Dimension + 1];
        var whole = MemoryMarshal.Cast<double, Vector<double>>(row.AsSpan());
        for (var i = 0; i < row.Length; i++)
        {
            var line = MemoryMarshal.Cast<double, Vector<double>>(Step[i].AsSpan());
            for (var k = 0; k < whole.Length; k++)
            {
                whole[k] += new Vector<double>(slab.Row[i]) * line[k];
            }

            for (var j = whole.Length * Vector<double>.Count; j < row.Length; j++)
            {
                row[j] += slab.Row[i] * Step[i][j];
            }
        }

        var (room, stride) = (FloatRoom?.Across(slab.Row, row, this) ?? Plant.Room, Tuning.StrideAt(slab.Ahead));
        return new Slab(
            stride == Tuning.Stride ? row : slab.Row.Plus(row.Plus(slab.Row, -1), (double)stride / Tuning.Stride),
            new Band(slab.Range.Low - (stride * (low - room)), slab.Range.High - (stride * (high + room))))
        {
            Ahead = slab.Ahead + stride,
        };
    }

    /// <summary>A row per free input, over the states.</summary>
    private double[][]? Gain()
    {
        var moving = Plant.Moving;
        if (free == 0 || moving.Length == 0)
        {
            return [.. Enumerable.Range(0, free).Select(_ => new double[n])];
        }

        double[][] pair = [.. Identity(n + free + 1).Take(n), .. Plant.Inputs, Vectors.Axis(n + free + 1, n + free)];
        var rows = moving.Pick(Coarse(pair));
        return Riccati
            .DiscreteGain(
                Array.ConvertAll(rows, moving.Pick),
                Array.ConvertAll(rows, row => row.Slice(n, free)),
                [.. Identity(moving.Length).Select((row, i) => row.Times(Tuning.Weights?[i] ?? 1))],
                [.. Identity(free).Select((row, j) => row.Times(Tuning.Effort * (Tuning.Weights?[moving.Length + j] ?? 1)))])
            ?.Select(row => row.Times(moving.Pick(Identity(n))))
            .ToArray();
    }

    private bool Close(double[][] gain)
    {
        double[] Unit(int j) => Vectors.Axis(Dimension + 1, j);
        var (pole, terms) = (Tuning.Duration / (1 + Tuning.Duration), Tuning.Terms);
        var inputs = Array.ConvertAll(gain, row => (double[])[.. row.Times(-1), .. new double[Dimension + 1 - n]]);
        var plan = Identity(Dimension + 1).Skip(n).ToArray();
        for (var j = 0; j < free; j++)
        {
            var (first, size) = (n + free + (j * terms), (1 + gain[j].Norm1()) / 4);
            inputs[j][n + j] = 1;
            for (var (term, power) = (0, 1.0); term < terms; term++, power *= -pole)
            {
                inputs[j][first + term] = size * power;
                plan[first + term - n][first + term] = pole;
                for (var earlier = 0; earlier + term + 1 < terms; earlier++)
                {
                    plan[first + earlier - n][first + earlier + term + 1] = power * (1 - (pole * pole));
                }
            }
        }

        void Connect()
        {
            double[][] states = [.. Enumerable.Range(0, n).Select(Unit)], all = [.. states, .. inputs, Unit(Dimension)];
            Output = [.. states, .. Plant.Inputs.Select(row => row.Times(all)), Unit(Dimension)];
            Step = [.. Coarse(Output), .. plan];
            Slab OverPlans(Slab slab) => slab with { Row = slab.Row.Times(Output) };
            var inputLimits = Plant.InputLimits.Select(OverPlans).Select(slab => FloatRoom?.Narrowed(slab) ?? slab);
            Limits = [.. Plant.StateLimits.Select(OverPlans), .. inputLimits];
        }

        Connect();
        if (Settled() is not { } limit)
        {
            return false;
        }

        // In these coordinates a set point moves the limits by its own length, from where they are most nearly centred.
        var setPoints = SetPointCoordinates(Array.ConvertAll(Limits, slab => slab.Row.Times(limit)));
        for (var j = 0; j < free; j++)
        {
            inputs[j][n + j] = 0;
            inputs[j].Add(setPoints[j], 1);
        }

        Connect();
        if (Settled() is not { } centred || SetPoints.Of(this, centred) is not { } allowed)
        {
            return false;
        }

        // A set point creeps towards the one at rest, so that the limits on it alone have room too.
        SetPoints = allowed;
        var room = FloatRoom is null ? Plant.Room : allowed.Limits.Max(slab => FloatRoom.Across(slab.Row, slab.Row, this)) / 2;
        var creep = Math.Min(0.5, 4 * Tuning.Stride * room / allowed.Depth);
        for (var j = n; j < n + free; j++)
        {
            (Step[j][j], Step[j][Dimension]) = (1 - creep, creep * allowed.Rest[j]);
        }

        Slab[] plans = [.. Enumerable.Range(n, Dimension - n).Select(j => new Slab(Unit(j), new(-PlanBound / 2, PlanBound / 2)))];
        Limits = [.. Limits, .. plans];

        static bool IsEven(Slab slab) => Math.Abs(slab.Range.Low + slab.Range.High - (2 * slab.Row.Last())) < 1e-13;
        IsSymmetric = Limits.Concat(allowed.Limits).All(IsEven)
            && Step.Take(Dimension).All(row => Math.Abs(row[Dimension]) < 1e-13)
            && Plant.HasSymmetricDisturbance;
        return true;
    }

    /// <summary>The successor of each state after a stride, given (x, u, 1).</summary>
    private double[][] Coarse(double[][] pair) =>
        [.. Plant.Dynamics.Select((row, i) => pair[i].Plus(row.Times(pair).Plus(pair[i], -1), Tuning.Stride))];

    /// <summary>The limit of the powers of <see cref="Step"/>, by squaring.</summary>
    private double[][]? Settled()
    {
        const int MostSquarings = 15;
        var power = Step;
        Settling = 0;
        for (var squarings = 0; squarings < MostSquarings; squarings++)
        {
            Budget.Spend(Dimension * Dimension * Dimension / 4);
            var square = Array.ConvertAll(power, row => row.Times(power));
            var change = square.Zip(power, (a, b) => a.Plus(b, -1).Norm1()).Aggregate(Math.Max);
            Settling = Settling == 0 && change < 0.01 ? (long)Tuning.Stride << squarings : Settling;
            if (change < 1e-9)
            {
                return Array.ConvertAll(square, row => Array.ConvertAll(row, a => Math.Abs(a) < 1e-14 ? 0 : a));
            }

            power = square;
        }

        return null;
    }

    /// <summary>The set point's part of each free input, after Gram-Schmidt on its effects on the limits at rest.</summary>
    private double[][] SetPointCoordinates(double[][] steady)
    {
        int[] columns = [.. Enumerable.Range(n, free), .. Enumerable.Range(0, n).Except(Plant.Moving), Dimension];
        var effects = Array.ConvertAll(columns, column => Array.ConvertAll(steady, row => row[column]));
        var mixes = Identity(free).Concat(columns.Skip(free).Select(_ => new double[free])).ToArray();
        for (var k = 0; k < columns.Length; k++)
        {
            for (var earlier = 0; earlier < Math.Min(k, free); earlier++)
            {
                var overlap = effects[k].Dot(effects[earlier]);
                (effects[k], mixes[k]) = (effects[k].Plus(effects[earlier], -overlap), mixes[k].Plus(mixes[earlier], -overlap));
            }

            var scale = k < free ? 1 / Math.Sqrt(effects[k].Dot(effects[k])) : 1;
            (effects[k], mixes[k]) = (effects[k].Times(scale), mixes[k].Times(scale));
        }

        var rows = Array.ConvertAll(Identity(free), _ => new double[Dimension + 1]);
        for (var entry = 0; entry < free * columns.Length; entry++)
        {
            rows[entry % free][columns[entry / free]] = mixes[entry / free][entry % free];
        }

        return rows;
    }

    private static double[][] Identity(int size) => [.. Enumerable.Range(0, size).Select(j => Vectors.Axis(size, j))];
}
