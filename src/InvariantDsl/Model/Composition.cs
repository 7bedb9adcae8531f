namespace InvariantDsl.Model;

/// <summary>
/// A controller made of blocks, each of which solves a smaller problem. The safe set is a product over the subsystems, of a
/// union over their parts, of a product over the parts' factors.
/// </summary>
/// <param name="Subsystems">The plant's independent groups of variables, or one that has them all.</param>
/// <param name="Figures">Of the whole.</param>
internal sealed record Composition(Subsystem[] Subsystems, MethodFigures Figures)
{
    /// <summary>The table that is the whole controller, if one is.</summary>
    public Solution? Whole => Subsystems is [{ Set: { Parts: [{ Factors: [_] }], Blocks: [Solution only] } }] ? only : null;

    /// <summary>Null without sensors. With them, the set is one of estimates.</summary>
    public Observer? Observer => Figures.Observer;

    public IEnumerable<Block> Blocks => Subsystems.SelectMany(subsystem => subsystem.Set.Blocks);

    /// <summary>The proof holds every block to the model's.</summary>
    public FloatFormat Format => Blocks.First() switch
    {
        Solution solution => solution.Table.Format,
        var block => ((LiftedSolution)block).Table.Format,
    };

    public int StateCount => Subsystems.Sum(subsystem => subsystem.Variables.States.Length);

    public int InputCount => Subsystems.Sum(subsystem => subsystem.Variables.Inputs.Length);

    public static Composition Of(Problem problem, Block block) =>
        new([new Subsystem(Group.All(problem), Union.Of(problem, block))], block.Figures);
}

internal sealed record Subsystem(Group Variables, Union Set);

/// <summary>The safe set of one subsystem, within which its variables are numbered.</summary>
/// <param name="Parts">Each is invariant by itself.</param>
/// <param name="Blocks">Factors of different parts share a block where they have the same problem.</param>
internal sealed record Union(Part[] Parts, Block[] Blocks)
{
    /// <summary>A problem that one block serves.</summary>
    public static Union Of(Problem problem, Block block) =>
        new([new Part([], Box.Around(problem.StateBounds), [new Factor(Group.All(problem), 0)])], [block]);

    /// <summary>
    /// The parts of both, for the same problem. Each is invariant by itself, so proofs of the two prove this one.
    /// </summary>
    public Union With(Union other) =>
        new(
            [.. Parts, .. other.Parts.Select(part => part.Renumbered(block => Blocks.Length + block))],
            [.. Blocks, .. other.Blocks]);
}

/// <summary>A convex part of X, or all of it.</summary>
/// <param name="Rows">Those of the rows of X's unions that make it convex; none for all of X.</param>
/// <param name="Bounds">Holds it.</param>
/// <param name="Factors">The groups of variables that are independent within it, or one that has them all.</param>
internal sealed record Part(int[] Rows, Box Bounds, Factor[] Factors)
{
    public Part Renumbered(Func<int, int> block) =>
        this with { Factors = Array.ConvertAll(Factors, factor => factor with { Block = block(factor.Block) }) };
}

internal sealed record Factor(Group Variables, int Block);

/// <summary>A table with all that it takes to prove it, or prove it again.</summary>
internal abstract record Block(MethodFigures Figures);

/// <summary>A set that is written out as polytopes.</summary>
internal sealed record Solution(Table Table, Hints Hints, MethodFigures Figures) : Block(Figures)
{
    /// <summary>Where the set is a product over groups of states that meet only in U: how they can share it.</summary>
    public InputSplit? Split { get; init; }
}

/// <summary>A set that is the projection of a polytope with further variables.</summary>
internal sealed record LiftedSolution(LiftedTable Table, LiftedHints Hints, MethodFigures Figures) : Block(Figures);
