using InvariantDsl.Model;

namespace InvariantDsl.Emit;

/// <summary>
/// How a composition's blocks fit together, as flat arrays. Parts, factors and blocks are numbered through all subsystems, and
/// variables as in the whole problem.
/// </summary>
internal class FlatComposition
{
    public FlatComposition(Composition controller)
    {
        (StateCount, InputCount, Format) = (controller.StateCount, controller.InputCount, controller.Format);
        var subsystems = controller.Subsystems;
        var firstBlocks = Starts(subsystems.Select(subsystem => subsystem.Set.Blocks.Length));
        var parts = subsystems.SelectMany((subsystem, s) => subsystem.Set.Parts.Select(part => (subsystem, part, s))).ToList();
        var factors = parts
            .SelectMany(each => each.part.Factors.Select(factor =>
                new Factor(each.subsystem.Variables.Select(factor.Variables), firstBlocks[each.s] + factor.Block)))
            .ToList();
        PartStarts = Starts(subsystems.Select(subsystem => subsystem.Set.Parts.Length));
        FactorStarts = Starts(parts.Select(each => each.part.Factors.Length));
        FactorBlocks = [.. factors.Select(factor => factor.Block)];
        (VariableStarts, Variables) =
            FlatTable.EndToEnd(factors.SelectMany(factor => new[] { factor.Variables.States, factor.Variables.Inputs }));

        // A subsystem's only part is always worth trying.
        var bounds = parts.ConvertAll(each => each.subsystem.Set.Parts.Length == 1 ? [] : Sides(each.part));
        (BoundStarts, PartBounds) = (Starts(bounds.Select(sides => sides.Length)), [.. bounds.SelectMany(sides => sides)]);

        static int PlanLength(Union set) =>
            set.Parts.Max(part => part.Factors.Sum(factor => set.Blocks[factor.Block] is LiftedSolution { Table: var table }
                ? FlatLiftedTable.MemoryFor(table)
                : 0));
        PlanStarts = Starts(subsystems.Select(subsystem => PlanLength(subsystem.Set) is > 0 and var length ? 1 + length : 0));
    }

    public int StateCount { get; }

    public int InputCount { get; }

    /// <summary>Where it is floats, every double here is one.</summary>
    public FloatFormat Format { get; }

    /// <summary>The parts of each subsystem.</summary>
    public int[] PartStarts { get; }

    /// <summary>The factors of each part.</summary>
    public int[] FactorStarts { get; }

    public int[] FactorBlocks { get; }

    /// <summary>Two lists per factor: its states, and its inputs.</summary>
    public int[] VariableStarts { get; }

    public int[] Variables { get; }

    /// <summary>Per part, the low and high end of each state of each factor.</summary>
    public int[] BoundStarts { get; }

    public double[] PartBounds { get; }

    /// <summary>
    /// Each subsystem's share of a kept plan: none without lifted sets, or its part's number plus 1 and its factors' plans.
    /// </summary>
    public int[] PlanStarts { get; }

    public int PlanLength => PlanStarts[PlanStarts.Length - 1];

    /// <summary>The guard keeps its last input and the plan; and with sensors, from here, the estimate.</summary>
    public int EstimateStart => InputCount + PlanLength;

    private double[] Sides(Part part) =>
        [.. part.Factors.SelectMany(factor => factor.Variables.States)
            .SelectMany(j => new[] { Format.Down(part.Bounds.Low[j]), Format.Up(part.Bounds.High[j]) })];

    private static int[] Starts(IEnumerable<int> lengths) => FlatTable.EndToEnd(lengths.Select(length => new int[length])).Starts;
}
