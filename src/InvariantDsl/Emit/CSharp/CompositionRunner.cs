using InvariantDsl.Guarding;
using InvariantDsl.Model;

namespace InvariantDsl.Emit.CSharp;

/// <summary>Knows the sizes of a controller of any kind, and runs it in doubles.</summary>
internal sealed partial class CompositionRunner : FlatComposition, IController
{
    /// <param name="controller">Proved.</param>
    /// <param name="model">Its model. Without it the guard keeps no reserve and a depth has only its sign.</param>
    public CompositionRunner(Composition controller, SystemModel? model = null)
        : base(controller)
    {
        Levels = model is null ? Levelling.Unmeasured(controller) : Levelling.Of(controller, model);
        Blocks = [.. controller.Blocks.Zip(Levels, RunnerOf)];
        Whole = controller.Whole is null ? null : (TableRunner)Blocks[0];
        Sensing = controller.Observer is { } observer
            ? new(observer, InputCount, observer.Told.Append(observer.SensorCount - 1).Max() + 1, Format)
            : null;
        bool HasInputs(int factor) => VariableStarts[(2 * factor) + 1] < VariableStarts[(2 * factor) + 2];
        var steered = FactorBlocks.Where((_, factor) => HasInputs(factor));
        MaxIntervalCount = Math.Max(1, steered.Sum(block => Blocks[block].MaxIntervalCount));
    }

    public IBlockRunner[] Blocks { get; }

    /// <summary>Null without sensors.</summary>
    public ObserverRunner? Sensing { get; }

    public int GuardLength => EstimateStart + (Sensing is null ? 0 : StateCount + ObserverRunner.FlagCount);

    /// <summary>Per block.</summary>
    public Levels[] Levels { get; }

    /// <summary>The table that is the whole controller, if one is. Generated code then has nothing else.</summary>
    public TableRunner? Whole { get; }

    public int MaxIntervalCount { get; }

    /// <summary>Whether a controller works out products for some table.</summary>
    public bool HasProducts => InputCount > 0 && Blocks.OfType<TableRunner>().Any(table => table.HasProducts);

    /// <summary>The size of the arrays in generated code.</summary>
    public int TableBytes => (Sensing is null ? 0 : TableArray.Of(Sensing).Sum(array => array.Bytes))
        + (Whole?.TableBytes ?? TableArray.Of(this).Concat(BlockArrays().SelectMany(arrays => arrays)).Sum(array => array.Bytes));

    /// <summary>The most planes that one call can evaluate. Each factor may guard, and then seek an admissible input.</summary>
    public int WorstCaseWork => Whole?.WorstCaseWork
        ?? (int)Math.Min(int.MaxValue, (3 * PartBounds.Length) + FactorBlocks.Sum(block => 2L * Blocks[block].WorstCaseWork));

    /// <summary>The most planes that the guard can evaluate while its plan holds.</summary>
    public int GuardWork => Whole?.GuardWork
        ?? (int)Math.Min(int.MaxValue, (3 * PartBounds.Length) + FactorBlocks.Sum(block => (long)Blocks[block].GuardWork));

    private ObserverRunner Observer => Sensing!;

    /// <summary>Runs a controller in its own precision.</summary>
    public static IController For(Composition controller, SystemModel? model = null) =>
        controller.Format.IsSingle ? new Floats.FloatController(controller, model) : new CompositionRunner(controller, model);

    Outcome IController.Filter(ReadOnlySpan<double> x, ReadOnlySpan<double> desired, Span<double> u, Span<double> guard) =>
        (Outcome)(Sensing is null ? Filter(x, desired, u, guard) : FilterReading(x, desired, u, guard));

    /// <summary>Per block. Blocks of a kind share their code, and so the types of their indices.</summary>
    public TableArray[][] BlockArrays()
    {
        var arrays = Array.ConvertAll(Blocks, block =>
            block is TableRunner table ? TableArray.Of(table, InputCount > 0, HasProducts) : TableArray.Of((LiftedRunner)block));
        var widest = arrays.SelectMany(own => own).ToLookup(array => array.Name, array => array.ElementBytes);
        return Array.ConvertAll(arrays, own =>
            Array.ConvertAll(own, array => array with { ElementBytes = widest[array.Name].Max() }));
    }

    private static IBlockRunner RunnerOf(Block block, Levels levels) => block is Solution solution
        ? new TableRunner(solution.Table, (TableLevels)levels)
        : new LiftedRunner(((LiftedSolution)block).Table, (LiftedLevels)levels);
}
