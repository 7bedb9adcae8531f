namespace InvariantDsl.Emit;

/// <summary>An array of generated code.</summary>
/// <param name="Name">The name by which the run-time code knows it.</param>
/// <param name="Comment">What it holds, or null where the array before it has said so.</param>
/// <param name="Values">Doubles, or indices, which are stored as narrowly as they fit.</param>
/// <param name="RowLength">How many values belong on a line, or null to fill the lines.</param>
internal sealed record TableArray(string Name, string? Comment, Array Values, int? RowLength = null)
{
    public string ElementType => ElementBytes switch { 1 => "byte", 2 => "ushort", 4 => "int", _ => "double" };

    public int Bytes => ElementBytes * Values.Length;

    private int ElementBytes => Values is not int[] indices ? sizeof(double) : indices.DefaultIfEmpty().Max() switch
    {
        <= byte.MaxValue => sizeof(byte),
        <= ushort.MaxValue => sizeof(ushort),
        _ => sizeof(int),
    };

    /// <summary>The arrays that a table's generated code needs.</summary>
    public static IEnumerable<TableArray> Of(FlatTable t)
    {
        TableArray[] set =
        [
            new(nameof(t.Domain), "A box well around the safe set: its low ends, then its high ends.", t.Domain, t.StateCount),
            new(nameof(t.SplitAxes), "The search tree. Its nodes number the splits first, and then the leaves.", t.SplitAxes),
            new(nameof(t.SplitThresholds), null, t.SplitThresholds),
            new(nameof(t.SplitChildren), null, t.SplitChildren),
            new(nameof(t.LeafPieceStarts), "The pieces of each leaf. List i ends where list i + 1 starts.", t.LeafPieceStarts),
            new(nameof(t.LeafPieces), null, t.LeafPieces),
            new(nameof(t.PieceStarts), "The planes of each piece of the safe set.", t.PieceStarts),
            new(nameof(t.PiecePlanes), null, t.PiecePlanes),
            new(nameof(t.StatePlanes), "A row a, b for each plane a x <= b.", t.StatePlanes, t.StateCount + 1),
        ];
        var pairLength = t.StateCount + t.InputCount;
        TableArray[] controller =
        [
            new(nameof(t.LeafCellStarts), "The cells of each leaf. A cell is a convex set of pairs (x, u).", t.LeafCellStarts),
            new(nameof(t.LeafCells), null, t.LeafCells),
            new(nameof(t.CellBoxes), "The input box of each cell.", t.CellBoxes),
            new(nameof(t.InputBoxes), "A row for each box: its low ends, then its high ends.", t.InputBoxes, 2 * t.InputCount),
            new(nameof(t.GroupStarts), "The planes of each group of each cell.", t.GroupStarts),
            new(nameof(t.GroupPlanes), null, t.GroupPlanes),
            new(nameof(t.CellPlanes), "A row a, b, c for each plane a x + b u <= c.", t.CellPlanes, pairLength + 1),
        ];
        return t.InputCount == 0 ? set : [.. set, .. controller];
    }
}
