using InvariantDsl.Model;

namespace InvariantDsl.Emit;

/// <summary>
/// A table as the flat arrays and constants that the run-time code reads. Generated code declares them under the same names.
/// Lists of lists are kept end to end: list i runs from <c>Starts[i]</c> up to <c>Starts[i + 1]</c>.
/// </summary>
internal class FlatTable
{
    public FlatTable(Table table, TableLevels? levels)
    {
        levels ??= TableLevels.Unmeasured(table);
        StateCount = table.StateCount;
        KnownCount = table.KnownCount;
        InputCount = table.InputCount;
        (Slack, Format) = (table.Slack, table.Format);
        (ProductStarts, ProductStates) =
            EndToEnd(table.Products.SelectMany(product => new[] { product.Numerator, product.Over }));
        Domain = Sides(table.Domain);

        var tree = new FlatTree(table.Lookup);
        TreeDepth = tree.Depth;
        SplitAxes = [.. tree.Splits.Select(split => split.Axis)];
        SplitThresholds = [.. tree.Splits.Select(split => split.Threshold)];
        SplitChildren = tree.Children;

        StatePlanes = Format.Nearest(Rows(levels.Facets));
        InverseWidths = Format.Nearest(Array.ConvertAll(levels.Widths, width => width > 0 ? 1 / width : 0));
        PlaneFacets = Array.ConvertAll(levels.FacetOf, facet => Math.Max(0, facet));
        NextWidths = Format.Nearest([.. levels.NextWidths.SelectMany((width, k) => new[] { width, levels.Allowances[k] })]);
        Steering = Of(levels.Steering, Format);
        (PieceStarts, PiecePlanes) = EndToEnd(table.Pieces);
        (LeafPieceStarts, LeafPieces) = EndToEnd(tree.Leaves.Select(leaf => leaf.Pieces));

        Cell[] cells = [.. table.Cells, .. table.Admissible, .. table.Admissible.Select(cell => WithoutState(table, cell)),
            .. table.Envelope];
        var groupOfPlane = table.CellPlanes.Select(Group).ToArray();
        HasCoupledPlanes = groupOfPlane.Contains(1 + InputCount);
        CellPlanes = Rows(table.CellPlanes);
        InputBoxes = [.. table.InputBoxes.SelectMany(Sides)];
        CellBoxes = [.. cells.Select(cell => cell.InputBox)];
        (GroupStarts, GroupPlanes) = EndToEnd(
            from cell in cells
            from kind in Enumerable.Range(0, InputCount + 2)
            let planes = cell.Planes.Where(plane => groupOfPlane[plane] == kind)
            select planes.OrderBy(plane => Side(table.CellPlanes[plane])).ToArray());

        var admissible = Enumerable.Range(table.Cells.Length, table.Admissible.Length).ToArray();
        int[][] cellLists =
        [
            .. tree.Leaves.Select(leaf => leaf.Cells),
            admissible,
            [.. admissible.Select(cell => cell + admissible.Length)],
            [.. Enumerable.Range(cells.Length - table.Envelope.Length, table.Envelope.Length)],
        ];
        AdmissibleLeaf = tree.Leaves.Count;
        (LeafCellStarts, LeafCells) = EndToEnd(cellLists);
        MaxIntervalCount = Math.Max(1, tree.Leaves.Max(leaf => leaf.Cells.Length));
    }

    public int StateCount { get; }

    /// <summary>The states and their products, which is what a cell's plane has before the inputs.</summary>
    public int KnownCount { get; }

    public bool HasProducts => KnownCount > StateCount;

    /// <summary>Two lists per product: the states that multiply it, and those that divide it.</summary>
    public int[] ProductStarts { get; }

    public int[] ProductStates { get; }

    public int InputCount { get; }

    public double Slack { get; }

    /// <summary>Where it is floats, every double here is one.</summary>
    public FloatFormat Format { get; }

    /// <summary>The low ends, then the high ends.</summary>
    public double[] Domain { get; }

    public int TreeDepth { get; }

    public int[] SplitAxes { get; }

    public double[] SplitThresholds { get; }

    /// <summary>Two nodes per split. Nodes number the splits first and the leaves after them.</summary>
    public int[] SplitChildren { get; }

    /// <summary>A row per plane: its normal, then its offset.</summary>
    public double[] StatePlanes { get; }

    /// <summary>One over the width of each of those, or zero.</summary>
    public double[] InverseWidths { get; }

    /// <summary>Per cell plane, its facet among the state planes.</summary>
    public int[] PlaneFacets { get; }

    /// <summary>Per cell plane, its width and its allowance.</summary>
    public double[] NextWidths { get; }

    public double[] Steering { get; }

    public int[] PieceStarts { get; }

    public int[] PiecePlanes { get; }

    public int[] LeafPieceStarts { get; }

    public int[] LeafPieces { get; }

    /// <summary>A row per plane: its normal, then its offset.</summary>
    public double[] CellPlanes { get; }

    /// <summary>A row per box: the low ends, then the high ends.</summary>
    public double[] InputBoxes { get; }

    /// <summary>
    /// Per cell. The safe cells come first, then the admissible ones, those again without the state, and the envelope.
    /// </summary>
    public int[] CellBoxes { get; }

    /// <summary>A cell's planes form groups: those without an input, those of each input alone, and those of several.</summary>
    public int[] GroupStarts { get; }

    public int[] GroupPlanes { get; }

    public int[] LeafCellStarts { get; }

    public int[] LeafCells { get; }

    /// <summary>A leaf outside the tree that lists the admissible cells. The next one lists them without the state.</summary>
    public int AdmissibleLeaf { get; }

    /// <summary>A leaf outside the tree that lists the envelope's cells.</summary>
    public int EnvelopeLeaf => AdmissibleLeaf + 2;

    public int MaxIntervalCount { get; }

    /// <summary>Whether any plane involves several inputs.</summary>
    public bool HasCoupledPlanes { get; }

    public static double[] Sides(Box box) => [.. box.Low, .. box.High];

    /// <summary>The reserve, the rate and the pace; then the inputs' low ends, their high ends and their scales.</summary>
    public static double[] Of(Steering steering, FloatFormat format) =>
        format.Nearest([steering.Reserve, steering.Rate, steering.Pace, .. Sides(steering.Inputs), .. steering.Scales]);

    public static double[] Rows(Plane[] planes) => [.. planes.SelectMany(plane => plane.Normal.Append(plane.Offset))];

    public static (int[] Starts, int[] Items) EndToEnd(IEnumerable<int[]> lists)
    {
        List<int> starts = [0], items = [];
        foreach (var list in lists)
        {
            items.AddRange(list);
            starts.Add(items.Count);
        }

        return ([.. starts], [.. items]);
    }

    private Cell WithoutState(Table table, Cell cell) => cell with
    {
        Planes = [.. cell.Planes.Where(plane => table.CellPlanes[plane].Normal.Take(KnownCount).All(term => term == 0))],
    };

    private int Group(Plane plane)
    {
        var group = 0;
        for (var input = 0; input < InputCount; input++)
        {
            if (plane.Normal[KnownCount + input] != 0)
            {
                group = group == 0 ? 1 + input : 1 + InputCount;
            }
        }

        return group;
    }

    /// <summary>Keeping lower and upper bounds apart makes the run-time code's branches predictable.</summary>
    private bool Side(Plane plane) => plane.Normal.Skip(KnownCount).Any(term => term > 0);
}
