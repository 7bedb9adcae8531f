using InvariantDsl.Model;
using static InvariantDsl.Emit.CSharp.Floats.FloatController;

namespace InvariantDsl.Emit.CSharp.Floats;

// The build derives the other parts of these classes from the Runtime folder. Here they get their tables as floats.
internal sealed partial class CompositionRunner : FlatComposition
{
    private new readonly float[] PartBounds;

    public CompositionRunner(Composition controller, SystemModel? model)
        : base(controller)
    {
        PartBounds = Narrow(base.PartBounds);
        var sizes = new CSharp.CompositionRunner(controller, model);
        Blocks = [.. controller.Blocks.Zip(sizes.Levels, IBlock (block, levels) => block is Solution solution
            ? new TableRunner(solution.Table, (TableLevels)levels)
            : new LiftedRunner(((LiftedSolution)block).Table, (LiftedLevels)levels))];
        (MaxIntervalCount, GuardLength) = (sizes.MaxIntervalCount, sizes.GuardLength);
        Observer = sizes.Sensing is { } sensing ? new(controller.Observer!, InputCount, sensing.ReadingCount) : null!;
    }

    public int MaxIntervalCount { get; }

    public int GuardLength { get; }

    private IBlock[] Blocks { get; }

    private ObserverRunner Observer { get; }
}

internal sealed partial class ObserverRunner : FlatObserver
{
    private new readonly float[] FirstPrior, Prediction, Expectation, Gains, InnovationBounds, EstimateBounds;

    public ObserverRunner(Observer observer, int inputs, int readings)
        : base(observer, inputs, readings, new(true))
    {
        (FirstPrior, Prediction, Expectation) = (Narrow(base.FirstPrior), Narrow(base.Prediction), Narrow(base.Expectation));
        (Gains, InnovationBounds) = (Narrow(base.Gains), Narrow(base.InnovationBounds));
        EstimateBounds = Narrow(base.EstimateBounds);
    }
}

internal sealed partial class TableRunner : FlatTable
{
    private new readonly float Slack;
    private new readonly float[] Domain, SplitThresholds, StatePlanes, CellPlanes, InputBoxes;
    private new readonly float[] InverseWidths, NextWidths, Steering;

    public TableRunner(Table table, TableLevels? levels = null)
        : base(table, levels)
    {
        (InverseWidths, NextWidths, Steering) = (Narrow(base.InverseWidths), Narrow(base.NextWidths), Narrow(base.Steering));
        (Slack, Domain, SplitThresholds) = ((float)base.Slack, Narrow(base.Domain), Narrow(base.SplitThresholds));
        (StatePlanes, CellPlanes, InputBoxes) = (Narrow(base.StatePlanes), Narrow(base.CellPlanes), Narrow(base.InputBoxes));
    }

    public bool HasLastResort => TryFallBack(new float[InputCount], new float[InputCount]);
}

internal sealed partial class LiftedRunner : FlatLiftedTable
{
    private new readonly float Slack;
    private new readonly float[] Domain, Bounds, Normals, Ranges, Dynamics, Backup, InputBoxes, CellPlanes, Scales;
    private new readonly float[] Widths, Steering;

    public LiftedRunner(LiftedTable table, LiftedLevels? levels = null)
        : base(table, levels)
    {
        (Widths, Steering) = (Narrow(base.Widths), Narrow(base.Steering));
        (Slack, Domain, Bounds, Scales) = ((float)base.Slack, Narrow(base.Domain), Narrow(base.Bounds), Narrow(base.Scales));
        (Normals, Ranges, Dynamics) = (Narrow(base.Normals), Narrow(base.Ranges), Narrow(base.Dynamics));
        (Backup, InputBoxes, CellPlanes) = (Narrow(base.Backup), Narrow(base.InputBoxes), Narrow(base.CellPlanes));
    }

    public bool HasLastResort => TryAdmit(default, new float[InputCount], new float[InputCount]);
}
