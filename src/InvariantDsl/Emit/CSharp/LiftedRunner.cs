using InvariantDsl.Model;

namespace InvariantDsl.Emit.CSharp;

/// <summary>Runs a lifted table on the very code that is emitted. It is thread-safe.</summary>
internal sealed partial class LiftedRunner(LiftedTable table, LiftedLevels? levels = null)
    : FlatLiftedTable(table, levels), IBlockRunner
{
    public int MaxIntervalCount => CellStarts.Length - 1;

    /// <summary>A call projects up to eight times per cell and once more, and each step can pass over all rows.</summary>
    public int WorstCaseWork
    {
        get
        {
            long projections = (8 * MaxIntervalCount) + 1, steps = (StepsPerVariable * (InputCount + PlanLength + 1)) + 3;
            var perStep = RowCount + (2 * PlanMemory) + CellStarts.Last();
            return (int)Math.Min(int.MaxValue, GuardWork + (projections * steps * perStep));
        }
    }

    /// <summary>
    /// It takes up a plan, perhaps another part's, in a few passes over the rows. Per cell it scans, draws back, and tests the
    /// goal, the answer and the backup; and each step weighs the listed rows and the cell's planes.
    /// </summary>
    public int GuardWork =>
        (RowCount * (GuardScans + 2 + (MaxIntervalCount * (GuardScans + 5))))
        + ((GuardSteps + 1) * ((MaxIntervalCount * Math.Max(2 * Routines.Shortlist, PlanMemory)) + CellStarts.Last()));

    public bool HasLastResort => TryAdmit(default, new double[InputCount], new double[InputCount]);
}
