using InvariantDsl.Geometry;
using InvariantDsl.Model;

namespace InvariantDsl.Guarding;

/// <summary>
/// Measures a lifted table. A plan starts with a set point for each input, and its other terms are zero at rest. So points of
/// rest are sought over the states and the set points alone.
/// </summary>
internal sealed class LiftedGauge : IGauge
{
    private readonly LiftedTable table;
    private readonly NominalPlant plant;
    private readonly GuardSettings settings;

    /// <summary>The ends of the rows' next ranges that have a depth.</summary>
    private readonly (int Row, int Sign)[] ends;

    public LiftedGauge(LiftedSolution solution, NominalPlant plant, GuardSettings settings)
    {
        (table, this.plant, this.settings) = (solution.Table, plant, settings);
        var n = table.StateCount;
        var size = n + Math.Min(table.InputCount, table.PlanLength);
        ends =
        [
            .. from row in Indices.Where(table.Rows.Length, row => !plant.IsOnHeldStates(table.Rows[row].Normal))
               from sign in new[] { -1, 1 }
               where table.Rows[row].Next.Upper(sign) < double.PositiveInfinity
               select (row, sign),
        ];
        Plane Target(double[] normal, double end) => new(normal.Slice(0, size), end + Bias(normal));
        var planes = Array.ConvertAll(ends, end =>
            Target(table.Rows[end.Row].Normal.Times(end.Sign), table.Rows[end.Row].Next.Upper(end.Sign)));

        // Gives (x, u) from (x, set points, 1).
        double[][] pair =
        [
            .. Enumerable.Range(0, n).Select(j => Vectors.Axis(size + 1, j)),
            .. table.Backup.Take(table.InputCount).Select(row => (double[])[.. row.AsSpan(0, size), row.Last()]),
        ];
        Plane Affine(double[] row, double offset) => new(row.Slice(0, size), offset - row[size]);
        var rest = Array.ConvertAll(plant.Rest(), plane => Affine(plane.Normal.Times(pair), plane.Offset));
        var box = new Box(
            [.. plant.Near.Low.Take(n), .. table.Bounds.Low.Skip(n).Take(size - n)],
            [.. plant.Near.High.Take(n), .. table.Bounds.High.Skip(n).Take(size - n)]);
        NextWidths = new Widths(new Space(box, n, rest), planes, [[.. Enumerable.Range(0, planes.Length)]]);
        NextWidths.OpenPassages(plant.IsConstant, settings.Reserve);
        Outline =
        [
            .. planes.Where((_, k) => table.Rows[ends[k].Row].Normal.Skip(n).All(a => a == 0))
                .Select(plane => plane with { Normal = plane.Normal.Slice(0, n) }),
        ];
    }

    public Plane[] Outline { get; }

    public Widths NextWidths { get; }

    public Levels Levels()
    {
        var (levels, n) = (LiftedLevels.Unmeasured(table), table.StateCount);
        static void Set(ref Band band, int sign, double width) =>
            band = sign > 0 ? band with { High = width } : band with { Low = width };
        for (var k = 0; k < ends.Length; k++)
        {
            var (row, sign) = ends[k];
            var normal = table.Rows[row].Normal.Times(sign);
            var allowance = table.RangeNow(row).Upper(sign) - table.Rows[row].Next.Upper(sign) - Bias(normal);
            Set(ref levels.Widths[row], sign, NextWidths[k] + (allowance < double.PositiveInfinity ? Math.Max(0, allowance) : 0));

            // What neither the input nor the plan can change is not steered.
            var isSteered = normal.Slice(0, n).Times(plant.Step).Skip(n).Concat(normal.Skip(n)).Any(a => a != 0);
            Set(ref levels.NextWidths[row], sign, isSteered ? NextWidths[k] : 0);
        }

        var extent = new Box(plant.Near.Low.Slice(0, n), plant.Near.High.Slice(0, n));
        var rows = ends.Select((end, k) => (table.Rows[end.Row].Normal, NextWidths[k]));
        return levels with { Steering = plant.Steering(settings, extent, table.InputBoxes, rows) };
    }

    /// <summary>What the disturbance in the middle of its range adds to a row's sum at the successor.</summary>
    private double Bias(double[] normal) => plant.Drift.Select((drift, i) => normal[i] * (drift - table.Dynamics[i].Last())).Sum();
}
