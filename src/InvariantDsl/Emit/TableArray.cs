using InvariantDsl.Model;

namespace InvariantDsl.Emit;

/// <summary>An array of generated code.</summary>
/// <param name="Name">The name by which the run-time code knows it.</param>
/// <param name="Comment">What it holds, or null where the array before it has said so.</param>
/// <param name="Values">Real numbers, or indices, which are stored as narrowly as they fit.</param>
/// <param name="RowLength">How many values belong on a line, or null to fill the lines.</param>
internal sealed record TableArray(string Name, string? Comment, Array Values, int? RowLength = null)
{
    private const string AboutSteering = "The guard's reserve, rate and pace; then the inputs' low ends, high ends and scales.";

    public bool HoldsReals => Values is double[];

    public string ElementType => HoldsReals
        ? (ElementBytes == sizeof(float) ? "float" : "double")
        : ElementBytes switch { 1 => "byte", 2 => "ushort", _ => "int" };

    public int Bytes => ElementBytes * Values.Length;

    public int ElementBytes { get; init; } = Values is not int[] indices ? sizeof(double) : indices.DefaultIfEmpty().Max() switch
    {
        <= byte.MaxValue => sizeof(byte),
        <= ushort.MaxValue => sizeof(ushort),
        _ => sizeof(int),
    };

    public static TableArray[] Of(FlatComposition t) => In(t.Format,
    [
        new(nameof(t.PartStarts), "The parts of each subsystem. List i ends where list i + 1 starts.", t.PartStarts),
        new(nameof(t.FactorStarts), "The factors of each part, and the block of each factor.", t.FactorStarts),
        new(nameof(t.FactorBlocks), null, t.FactorBlocks),
        new(nameof(t.VariableStarts), "Two lists for each factor: its states, and its inputs.", t.VariableStarts),
        new(nameof(t.Variables), null, t.Variables),
        new(nameof(t.BoundStarts), "The box of each part: the ends of each state of each factor.", t.BoundStarts),
        new(nameof(t.PartBounds), null, t.PartBounds),
        new(nameof(t.PlanStarts), "What each subsystem keeps of a plan.", t.PlanStarts),
    ]);

    public static TableArray[] Of(FlatObserver t) => In(t.Format,
    [
        new(nameof(t.CopiedFrom), "For each state: 1 plus the state or input that it copies, or zero.", t.CopiedFrom),
        new(nameof(t.ToldBy), "Likewise the element of the reading that is its very value.", t.ToldBy),
        new(nameof(t.ReadAnew), "Whether a reading of the whole state replaces it.", t.ReadAnew),
        new(nameof(t.FirstPrior), "What a fresh guard takes the state for.", t.FirstPrior),
        new(nameof(t.Prediction), "The rows of [A B c].", t.Prediction, t.StateCount + t.InputCount + 1),
        new(nameof(t.Expectation), "A row over (x, 1) for each sensor.", t.Expectation, t.StateCount + 1),
        new(nameof(t.Gains), "A row for each state; and then those for a first reading.", t.Gains, t.SensorCount),
        new(nameof(t.InnovationBounds), "The most that the model explains; and then of a first reading.", t.InnovationBounds),
        new(nameof(t.EstimateBounds), "A box well beyond the limits: its low ends, then its high ends.", t.EstimateBounds),
    ]);

    public static TableArray[] Of(FlatLiftedTable t)
    {
        var (length, pairLength) = (t.StateCount + t.PlanLength, t.StateCount + t.InputCount);
        return In(t.Format,
        [
            new(nameof(t.Domain), "A box well around the safe set: its low ends, then its high ends.", t.Domain, t.StateCount),
            new(nameof(t.Bounds), "The same for z, which is the state and then its plan.", t.Bounds, length),
            new(nameof(t.Normals), "The rows over z, in tiles. Each tile lists its rows column by column.", t.Normals, 4),
            new(nameof(t.Ranges), "The rows' low ends and their high ends: in the set, and then at the successor.", t.Ranges),
            new(nameof(t.Widths), "The room that each of those ends has at the set's middle, or zero.", t.Widths),
            new(nameof(t.Dynamics), "The rows of [A B c].", t.Dynamics, pairLength + 1),
            new(nameof(t.Backup), "Rows over (z, 1): the input that a plan asks for, and the next plan.", t.Backup, length + 1),
            new(nameof(t.InputBoxes), "A row for each cell's box: its low ends, then its high ends.", t.InputBoxes,
                2 * t.InputCount),
            new(nameof(t.CellStarts), "The planes of each cell of admissible inputs.", t.CellStarts),
            new(nameof(t.CellPlanes), "A row a, b, c for each plane a x + b u <= c.", t.CellPlanes, pairLength + 1),
            new(nameof(t.Scales), "The unit of distance for each input, and last for the plan.", t.Scales),
            new(nameof(t.Steering), AboutSteering, t.Steering),
        ]);
    }

    /// <param name="t">The table.</param>
    /// <param name="isControlled">Whether a controller asks of it, which it may even where this table has no input.</param>
    /// <param name="withProducts">Whether to list products even if this table has none.</param>
    public static TableArray[] Of(FlatTable t, bool isControlled, bool withProducts = false)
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
            new(nameof(t.InverseWidths), "One over each plane's room at the set's middle, or zero.", t.InverseWidths),
        ];
        var pairLength = t.KnownCount + t.InputCount;
        TableArray[] products =
        [
            new(nameof(t.ProductStarts), "The states that multiply each product, and those that divide it.", t.ProductStarts),
            new(nameof(t.ProductStates), null, t.ProductStates),
        ];
        TableArray[] controller =
        [
            new(nameof(t.LeafCellStarts), "The cells of each leaf. A cell is a convex set of pairs (x, u).", t.LeafCellStarts),
            new(nameof(t.LeafCells), null, t.LeafCells),
            new(nameof(t.CellBoxes), "The input box of each cell.", t.CellBoxes),
            new(nameof(t.InputBoxes), "A row for each box: its low ends, then its high ends.", t.InputBoxes, 2 * t.InputCount),
            new(nameof(t.GroupStarts), "The planes of each group of each cell.", t.GroupStarts),
            new(nameof(t.GroupPlanes), null, t.GroupPlanes),
            new(nameof(t.CellPlanes), "A row a, b, c for each plane a x + b u <= c.", t.CellPlanes, pairLength + 1),
            new(nameof(t.PlaneFacets), "The state plane by which each of those bounds the successor.", t.PlaneFacets),
            new(nameof(t.NextWidths), "The room of each at the middle, and its allowance for the disturbance.", t.NextWidths),
            new(nameof(t.Steering), AboutSteering, t.Steering),
        ];
        return In(t.Format, isControlled ? [.. set, .. withProducts || t.HasProducts ? products : [], .. controller] : set);
    }

    private static TableArray[] In(FloatFormat format, TableArray[] arrays) =>
        Array.ConvertAll(arrays, array => array.HoldsReals ? array with { ElementBytes = format.Bytes } : array);
}
