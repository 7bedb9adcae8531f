using InvariantDsl.Geometry;
using InvariantDsl.Model;

namespace InvariantDsl.Guarding;

/// <summary>Measures a table of polytopes. The guard steers by its cells' targets, and tells depth by its pieces.</summary>
internal sealed class TableGauge : IGauge
{
    private readonly Table table;
    private readonly NominalPlant plant;
    private readonly GuardSettings settings;
    private readonly TableLevels layout;
    private readonly Space space;
    private readonly Widths pieces;

    /// <summary>The cell planes that have a depth.</summary>
    private readonly int[] levelled;

    /// <summary>For each of those: where it holds the nominal successor, and its own sum's units per unit of that.</summary>
    private readonly (Plane Target, double Scale)[] targets;

    public TableGauge(Solution solution, NominalPlant plant, GuardSettings settings)
    {
        (table, this.plant, this.settings, space) = (solution.Table, plant, settings, plant.Space());
        layout = TableLevels.Unmeasured(table, solution.Hints.TargetNormals);
        pieces = new Widths(space, table.StatePlanes, table.Pieces);

        var pair = pieces.Middle ?? plant.Near.Low.Plus(plant.Near.High).Times(0.5);
        var all = layout.FacetOf
            .Select((facet, k) => facet < 0 ? default : Target(table.CellPlanes[k], layout.Facets[facet], pair)).ToArray();
        levelled = Indices.Where(all.Length, k => all[k].Scale > 0 && !plant.IsOnHeldStates(all[k].Target.Normal));
        targets = levelled.Pick(all);

        // Cells that differ in their inputs or their regime alone have the same target.
        var position = levelled.Select((plane, index) => (plane, index)).ToDictionary(each => each.plane, each => each.index);
        var regions = table.Cells.Select(cell => cell.Planes.Where(position.ContainsKey).Select(plane => position[plane]).ToArray());
        int[][] distinct = table.Pieces.Length == 1 && layout.Facets.Length == table.StatePlanes.Length
            ? [[.. Enumerable.Range(0, levelled.Length)]]
            : [.. regions.GroupBy(region => string.Join(" ", region), (_, same) => same.First())];
        NextWidths = new Widths(space, Array.ConvertAll(targets, each => each.Target), distinct);
        NextWidths.OpenPassages(plant.IsConstant, settings.Reserve);
        Outline = distinct is [var only] && table.InputCount > 0 ? [.. only.Select(k => targets[k].Target)] : [];
    }

    public Plane[] Outline { get; }

    public Widths NextWidths { get; }

    public Levels Levels()
    {
        var (facets, widths, count) = (layout.Facets, layout.Widths, table.StatePlanes.Length);
        for (var k = 0; k < levelled.Length; k++)
        {
            var (plane, (target, scale)) = (levelled[k], targets[k]);
            var facet = layout.FacetOf[plane];
            var allowance = facet < count
                ? Math.Max(0, facets[facet].Offset - target.Offset)
                : target.Normal.Times(plant.Gusts).Norm1();
            (layout.NextWidths[plane], layout.Allowances[plane]) = (scale * NextWidths[k], scale * allowance);
            if (NextWidths[k] + allowance > widths[facet])
            {
                widths[facet] = NextWidths[k] + allowance;
                facets[facet] = facet < count ? facets[facet] : target with { Offset = target.Offset + allowance };
            }
        }

        foreach (var k in Indices.Where(count, k => widths[k] == 0 && !plant.IsOnHeldStates(facets[k].Normal)))
        {
            widths[k] = pieces[k];
        }

        var rows = targets.Select((each, k) => (each.Target.Normal, NextWidths[k]));
        return layout with { Steering = plant.Steering(settings, Extent(), table.InputBoxes, rows) };
    }

    private Box Extent()
    {
        var points = table.Pieces.SelectMany(piece => space.Extremes(piece.Pick(table.StatePlanes), atRest: false) ?? [])
            .DefaultIfEmpty(plant.Near.Low).ToList();
        return new(
            Vectors.Of(plant.StateCount, j => points.Min(point => point[j])),
            Vectors.Of(plant.StateCount, j => points.Max(point => point[j])));
    }

    /// <summary>
    /// A cell plane is a multiple of its facet's normal times one of the plant's matrices. The multiple is fitted, and the target
    /// has the plane's room at a pair of state and input, which makes up for the matrix not being the nominal one.
    /// </summary>
    private (Plane Target, double Scale) Target(Plane plane, Plane facet, double[] pair)
    {
        var (n, known, nominal) = (table.StateCount, table.KnownCount, facet.Normal.Times(plant.Step));
        double Sum(double[] at) =>
            plane.Normal.Dot([.. at.AsSpan(0, n), .. table.Products.Select(product => product.At(at)), .. at.AsSpan(n)]);
        double along = 0, size = 0;
        for (var j = 0; j < pair.Length; j++)
        {
            var half = (plant.Near.High[j] - plant.Near.Low[j]) / 2;
            var change = known > n && j < n
                ? 1e3 * (Sum(pair.Plus(Vectors.Axis(pair.Length, j, half / 1e3))) - Sum(pair))
                : half * plane.Normal[j < n ? j : known + j - n];
            (along, size) = (along + (change * half * nominal[j]), size + (half * nominal[j] * half * nominal[j]));
        }

        var (scale, room) = (along / size, plane.Offset - (known > n ? Sum(pair) : plane.Normal.Dot(pair)));
        var offset = nominal.Dot(pair) + facet.Normal.Dot(plant.Drift) + (room / scale);
        return Math.Abs(offset) < double.PositiveInfinity ? (facet with { Offset = offset }, scale) : default;
    }
}
