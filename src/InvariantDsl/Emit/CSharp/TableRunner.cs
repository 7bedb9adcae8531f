using InvariantDsl.Model;
using static InvariantDsl.Emit.CSharp.Routines;

namespace InvariantDsl.Emit.CSharp;

/// <summary>
/// Runs a table on the very code that is emitted: the members in the Runtime folder, which are C# 8 and become static
/// there. It is thread-safe.
/// </summary>
internal sealed partial class TableRunner(Table table, TableLevels? levels = null) : FlatTable(table, levels), IBlockRunner
{
    /// <summary>The size of the arrays in generated code.</summary>
    public int TableBytes => TableArray.Of(this, InputCount > 0).Sum(array => array.Bytes);

    /// <summary>The most planes that one call can evaluate, counting each step down the search tree as one.</summary>
    public int WorstCaseWork
    {
        get
        {
            var leaves = Enumerable.Range(0, AdmissibleLeaf).ToArray();
            var contains = leaves.Max(
                leaf => Total(LeafPieceStarts, LeafPieces, leaf, piece => PieceStarts[piece + 1] - PieceStarts[piece]));

            // An admissible input is sought with two clearances, and without the state for two goals.
            var filter = InputCount == 0
                ? 0
                : leaves.Max(SteeringWork) + FilterWork(EnvelopeLeaf) + leaves.Max(FilterWork)
                    + 2 * FilterWork(AdmissibleLeaf) + 4 * FilterWork(AdmissibleLeaf + 1);
            return (int)Math.Min(int.MaxValue, (2 * TreeDepth) + Math.Max(contains + PiecePlanes.Length, filter));
        }
    }

    public int GuardWork => WorstCaseWork;

    public bool HasLastResort => TryFallBack(new double[InputCount], new double[InputCount]);

    /// <summary>
    /// Moves <paramref name="u"/> to the nearest input in one cell's box that clears each of the cell's planes that involve
    /// an input by <paramref name="clearance"/>, to within an eighth of the slack. It heeds nothing else of the table, and
    /// takes the state with its products.
    /// </summary>
    public bool TryProject(int cell, ReadOnlySpan<double> x, Span<double> u, double clearance)
    {
        Span<double> goal = stackalloc double[InputCount];
        Span<double> low = stackalloc double[InputCount];
        Span<double> high = stackalloc double[InputCount];
        SetGoal(u, goal);
        if (!TryBound(cell, x, clearance, low, high))
        {
            return false;
        }

        Clamp(goal, low, high, u);
        return TryMeetCoupledPlanes(cell, x, clearance, low, high, goal, u);
    }

    private static long Total(int[] starts, int[] items, int list, Func<int, long> cost) =>
        Enumerable.Range(starts[list], starts[list + 1] - starts[list]).Sum(at => cost(items[at]));

    /// <summary>A plane is bounded once, and weighed with its facet in each scan; a list is, at each step and scan.</summary>
    private long SteeringWork(int leaf)
    {
        long Work(int cell) =>
            (((2 * CellScans) + 1) * (GroupStart(cell + 1, 0) - GroupStart(cell, 0)))
            + (((StepsPerUnknown * (InputCount + 2)) + CellScans) * 3 * Shortlist);
        return LeafCellStarts[leaf] < LeafCellStarts[leaf + 1]
            ? Total(LeafCellStarts, LeafCells, leaf, Work)
            : Enumerable.Range(0, LeafCells[LeafCellStarts[AdmissibleLeaf]]).Sum(Work);
    }

    /// <summary>A plane serves in up to four tests and one search for bounds, and a coupled one at every step too.</summary>
    private long FilterWork(int leaf) => Total(LeafCellStarts, LeafCells, leaf, cell =>
    {
        long planes = GroupStart(cell + 1, 0) - GroupStart(cell, 0);
        long coupled = GroupStart(cell + 1, 0) - GroupStart(cell, 1 + InputCount);
        return 5 * planes + (Attempts * StepsPerInput * InputCount + 1) * (coupled == 0 ? 0 : coupled + 1);
    });
}
