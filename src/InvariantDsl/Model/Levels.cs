namespace InvariantDsl.Model;

/// <summary>
/// What the guard knows of a block beyond its table. A row's <i>width</i> is its room at the set's middle, and its depth at a
/// state is its room there over its width. A row of width zero has no depth. Safety depends on none of this.
/// </summary>
internal abstract record Levels(Steering Steering);

/// <param name="Reserve">The depth to keep.</param>
/// <param name="Rate">The share of the way to that depth that one step may go.</param>
/// <param name="Pace">The change of depth that is much for one step of this plant.</param>
/// <param name="Inputs">Holds all admissible inputs.</param>
/// <param name="Scales">The change of each input that is much.</param>
internal sealed record Steering(double Reserve, double Rate, double Pace, Box Inputs, double[] Scales)
{
    /// <summary>Keeps no reserve, and does not ease.</summary>
    public static Steering None(Box[] boxes)
    {
        var inputs = Enumerable.Range(0, boxes[0].Low.Length).ToArray();
        var hull = new Box(
            Array.ConvertAll(inputs, j => boxes.Min(box => box.Low[j])), Array.ConvertAll(inputs, j => boxes.Max(box => box.High[j])));
        return new(0, 1, 1, hull, Array.ConvertAll(inputs, j => (hull.High[j] - hull.Low[j]) / 2));
    }
}

/// <summary>A cell plane bounds the successor by a <i>facet</i>, drawn in by an allowance for the disturbance.</summary>
/// <param name="Steering">For the whole table.</param>
/// <param name="Facets">Over the states: the table's state planes, and then those that only cells have.</param>
/// <param name="Widths">Per facet.</param>
/// <param name="FacetOf">Per cell plane; -1 for one that limits the input or a state that is held.</param>
/// <param name="NextWidths">Per cell plane.</param>
/// <param name="Allowances">Per cell plane, in its own units.</param>
internal sealed record TableLevels(
    Steering Steering, Plane[] Facets, double[] Widths, int[] FacetOf, double[] NextWidths, double[] Allowances) : Levels(Steering)
{
    /// <summary>Every width is zero, but the arrays have their final sizes.</summary>
    /// <param name="table">Any.</param>
    /// <param name="directions">Its <see cref="Hints.TargetNormals"/>, where they are known.</param>
    public static TableLevels Unmeasured(Table table, double[][]? directions = null)
    {
        List<Plane> facets = [.. table.StatePlanes];
        int[] facetOf = [.. table.CellPlanes.Select(_ => -1)];

        // A convex set is its own target, and its cells have its planes in their order.
        var shared = table.Pieces.Length == 1 ? table.StatePlanes.Length : 0;
        foreach (var cell in directions is null || table.InputCount == 0 ? [] : table.Cells)
        {
            var last = -1;
            foreach (var plane in cell.Planes.Where(plane => facetOf[plane] < 0 && directions![plane].Length > 0))
            {
                var direction = directions![plane];
                var known = last >= 0 && AreAlike(facets[last].Normal, direction) ? last : -1;
                for (var turn = 1; turn <= shared && known < 0; turn++)
                {
                    known = (last + turn) % shared is var next && AreAlike(facets[next].Normal, direction) ? next : -1;
                }

                facetOf[plane] = last = known >= 0 ? known : facets.Count;
                facets.AddRange(known >= 0 ? [] : [new Plane(direction, 0)]);
            }
        }

        return new(
            Steering.None(table.InputBoxes), [.. facets], new double[facets.Count], facetOf, new double[facetOf.Length],
            new double[facetOf.Length]);
    }

    private static bool AreAlike(double[] a, double[] b)
    {
        var alike = true;
        for (var j = 0; j < a.Length && alike; j++)
        {
            alike = Math.Abs(a[j] - b[j]) <= 1e-6 * Math.Abs(a[j]);
        }

        return alike;
    }
}

/// <param name="Steering">For the whole table.</param>
/// <param name="Widths">Per row, of the two ends of its range now.</param>
/// <param name="NextWidths">Likewise of its next range.</param>
internal sealed record LiftedLevels(Steering Steering, Band[] Widths, Band[] NextWidths) : Levels(Steering)
{
    public static LiftedLevels Unmeasured(LiftedTable table) =>
        new(Steering.None(table.InputBoxes), new Band[table.Rows.Length], new Band[table.Rows.Length]);
}
