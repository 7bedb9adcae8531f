using InvariantDsl.Model;

namespace InvariantDsl.Emit.CSharp;

/// <summary>Runs a lifted table on the very code that is emitted. It is thread-safe.</summary>
internal sealed partial class LiftedRunner(LiftedTable table) : FlatLiftedTable(table), IBlockRunner
{
    public int MaxIntervalCount => CellStarts.Length - 1;

    /// <summary>A call projects up to eight times per cell and once more, and each step can pass over all rows.</summary>
    public int WorstCaseWork
    {
        get
        {
            long projections = (8 * MaxIntervalCount) + 1, steps = (StepsPerVariable * (InputCount + PlanLength + 1)) + 3;
            return (int)Math.Min(int.MaxValue, projections * steps * (RowCount + (2 * PlanMemory) + CellStarts.Last()));
        }
    }

    public bool HasLastResort => TryAdmit(default, new double[InputCount], new double[InputCount]);
}
