using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Synthesis.Methods.Quick.Lifted;

/// <summary>Where a governor's loop may come to rest, with room for all that the disturbance can add up to.</summary>
/// <param name="Limits">On the set point and the constant states.</param>
/// <param name="Rest">A pair z at rest, whose set point is good for all allowed values of the constant states.</param>
/// <param name="Depth">How far inside the limits that set point is, at the least.</param>
internal sealed record SetPoints(Slab[] Limits, double[] Rest, double Depth)
{
    /// <summary>Set points keep this clear of the limits, which is what makes the iteration end.</summary>
    private const double Gap = 0.04;

    /// <summary>Whether the disturbance leaves so much room at rest that it is not what limits the set.</summary>
    public bool AreAmple => Depth > 0.5;

    /// <summary>Null where there is no room.</summary>
    /// <param name="governor">The loop.</param>
    /// <param name="limit">Gives the (z, 1) at which the undisturbed loop comes to rest.</param>
    public static SetPoints? Of(Governor governor, double[][] limit)
    {
        var (plant, dimension, n) = (governor.Plant, governor.Dimension, governor.Plant.Dynamics.Length);
        var steady = Array.ConvertAll(governor.Limits, slab => new Slab(slab.Row.Times(limit), governor.LessTube(slab)));
        int[] own = [.. Enumerable.Range(n, plant.FreeCount)], lasting = [.. Enumerable.Range(0, n).Except(plant.Moving), .. own];
        var (point, depth) = Deep(steady, lasting, n, governor.PlanBound);
        if (!(depth > 100 * governor.Tuning.Stride * plant.Room))
        {
            return null;
        }

        var start = lasting.Spread(point, dimension + 1).Plus(Vectors.Axis(dimension + 1, dimension));
        var (rest, gap) = (Vectors.Of(dimension, j => limit[j].Dot(start)), Math.Min(Gap, depth / 8));
        Slab AtRest(Slab slab)
        {
            var row = slab.Row.Times(1);
            Array.ForEach(own, j => (row[dimension], row[j]) = (row[dimension] + (row[j] * rest[j]), 0));
            return Narrowed(slab with { Row = row }, 2 * gap);
        }

        Slab[] limits = [.. steady.Select(slab => Narrowed(slab, gap))];
        return lasting.Length == own.Length
            ? new SetPoints(limits, rest, depth - gap)
            : new SetPoints([.. limits, .. steady.Select(AtRest)], rest, gap);
    }

    private static Slab Narrowed(Slab slab, double by) => slab with { Range = new(slab.Range.Low + by, slab.Range.High - by) };

    /// <summary>Values of the variables that last, nearly as deep within the limits as any, and near the middle.</summary>
    private static (double[] Point, double Depth) Deep(Slab[] steady, int[] lasting, int states, double planBound)
    {
        // The depth is one more variable.
        double[] half = [.. lasting.Select(j => j < states ? 1 : planBound / 4), 1];
        var rows = new Constraints(half.Times(-1), half);
        foreach (var (row, (low, high)) in steady)
        {
            rows.Add([.. lasting.Pick(row), 1], double.NegativeInfinity, high - row.Last());
            rows.Add([.. lasting.Pick(row), -1], low - row.Last(), double.PositiveInfinity);
        }

        var program = new Simplex(rows);
        var (depth, share) = (0.75 * program.Maximize(Vectors.Axis(half.Length, lasting.Length)), 0.0);
        double[] Point() => program.Point.Slice(0, lasting.Length).Times(share);
        while (share < 1 && depth > 0 && rows.MostViolated([.. Point(), depth], 0) >= 0)
        {
            share += 0.125;
        }

        return (Point(), depth);
    }
}
