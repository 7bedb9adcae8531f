using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Synthesis.Places;

/// <summary>The states and inputs at which a plant stands still under a held disturbance, as linear programs.</summary>
internal sealed class RestProgram
{
    /// <summary>In the plant's units: what stands for a missing side, and how far along one the states are taken.</summary>
    private const double Far = 1e5, Near = 3;

    private const int MostCorners = 12;

    private readonly LocalPlant plant;
    private readonly int n, pair;

    /// <summary>Over the states, the inputs, a drift of the states if that is allowed, and last the room.</summary>
    private readonly Constraints rows;
    private readonly int firstLimit;

    /// <param name="plant">What is to rest.</param>
    /// <param name="disturbance">In its units.</param>
    /// <param name="mayDrift">Whether it may as well move for ever, at a steady pace and towards no limit.</param>
    public RestProgram(LocalPlant plant, double[] disturbance, bool mayDrift = false)
    {
        (this.plant, n, pair) = (plant, plant.StateCount, plant.StateCount + plant.InputCount);
        var drifts = mayDrift ? n : 0;
        double End(int j, int sign) =>
            j == pair + drifts ? (sign > 0 ? 1 : -Far)
            : sign * (mayDrift ? Far : Math.Min(Far, plant.Ranges[j].Upper(sign)));
        rows = new Constraints(Vectors.Of(pair + drifts + 1, j => End(j, -1)), Vectors.Of(pair + drifts + 1, j => End(j, 1)));
        for (var i = 0; i < n; i++)
        {
            var change = plant.Step[i].Slice(0, pair).Plus(Vectors.Axis(pair, i), -1);
            var push = plant.Step[i].Slice(pair, disturbance.Length).Dot(disturbance) + plant.Step[i].Last();
            Equate([.. change, .. Vectors.Of(drifts, j => j == i ? -1 : 0), 0], -push);
            Equate([.. new double[pair], .. change.Take(drifts), 0], 0);
        }

        foreach (var (normal, _) in plant.Limits.Select(limit => limit.Plane).Where(_ => mayDrift))
        {
            rows.Add([.. new double[pair], .. normal.Take(n), 0], double.NegativeInfinity, 0);
        }

        firstLimit = rows.Count;
        foreach (var ((normal, offset), _, needsRoom) in plant.Limits)
        {
            rows.Add([.. normal, .. new double[drifts], needsRoom ? 1 : 0], double.NegativeInfinity, offset);
        }
    }

    /// <summary>The most room that the convex limits leave, or minus infinity; and the limits that decide it.</summary>
    public (double Room, Limit[] Tight) MostRoom()
    {
        var simplex = new Simplex(rows);
        var room = simplex.Maximize(Vectors.Axis(rows.Dimension, rows.Dimension - 1));
        var (tight, weights) = simplex.Multipliers;
        var deciding = Indices.Where(tight.Length, k => tight[k] >= firstLimit && weights[k] > 1e-6);
        return (room, [.. deciding.OrderByDescending(k => weights[k]).Select(k => plant.Limits[tight[k] - firstLimit])]);
    }

    /// <summary>Pairs of a state and an input, spread over those that have so much room.</summary>
    public IEnumerable<double[]> Spread(double room, Sequence random)
    {
        rows.Add(Vectors.Axis(rows.Dimension, pair), room, room);
        foreach (var j in Indices.Where(pair, j => double.IsInfinity(plant.Ranges[j].High - plant.Ranges[j].Low)))
        {
            var simplex = new Simplex(rows);
            double End(int sign) => sign * simplex.Maximize(Vectors.Axis(rows.Dimension, j, sign));
            var (low, high) = (End(-1), End(1));
            var (hasLow, hasHigh) = (low > -Far / 2, high < Far / 2);
            rows.Add(
                Vectors.Axis(rows.Dimension, j),
                hasLow ? -Far : hasHigh ? high - Near : -Near / 2,
                hasHigh ? Far : hasLow ? low + Near : Near / 2);
        }

        var (program, corners) = (new Simplex(rows), new List<double[]>());
        for (var k = 0; k < MostCorners; k++)
        {
            program.Maximize(Vectors.Of(rows.Dimension, _ => random.Next() - 0.5));
            corners.AddRange(rows.MostViolated(program.Point, 1e-8) < 0 ? [program.Point.Slice(0, pair)] : []);
        }

        while (corners.Count > 0)
        {
            double[] Any() => corners[(int)(random.Next() * corners.Count)];
            double[] Between(double[] from, double[] to) => from.Plus(to.Plus(from, -1), random.Next());
            yield return Between(Between(Any(), Any()), Between(Any(), Any()));
        }
    }

    /// <summary>A row that is zero but for rounding says nothing, unless it cannot be met.</summary>
    private void Equate(double[] normal, double value)
    {
        if (normal.Norm1() + Math.Abs(value) > 1e-13 && Math.Max(normal.Norm1(), 1e-13) is var size)
        {
            rows.Add(normal.Times(1 / size), value / size, value / size);
        }
    }
}
