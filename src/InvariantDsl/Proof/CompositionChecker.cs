using InvariantDsl.Model;
using InvariantDsl.Proof.Lifted;
using InvariantDsl.Proof.Starts;
using InvariantDsl.Reductions;

namespace InvariantDsl.Proof;

/// <summary>
/// Proves a controller block by block, each against the smaller problem that its place in the composition gives it. A product
/// of invariant sets of independent groups is invariant, and so is a union of invariant sets; no product is ever written out.
/// </summary>
/// <remarks>
/// A subsystem's set may be checked as soon as it is found. The proof of the whole controller derives every problem from the
/// stated one, and skips only those parts that it has itself proved for the problem so derived, with the very same blocks.
/// </remarks>
/// <param name="stated">The model as it was read.</param>
/// <param name="oracleFor">Suggests inputs.</param>
/// <param name="hasLastResort">Runs the one search of a block's filter that depends on no argument.</param>
internal sealed class CompositionChecker(Problem stated, Func<Table, InputOracle> oracleFor, Func<Block, bool> hasLastResort)
{
    private readonly List<ProvedPart> proved = [];
    private readonly List<Subsystem> started = [];
    private Derivation? derived;

    /// <summary>The subsystems' problems. They mean something only if the whole controller is proved in the end.</summary>
    public Problem[] ProblemsOf(Window? window, Group[] groups)
    {
        if (derived is not var (known, own, problems) || !ReferenceEquals(known, window) || !AreSame(own, groups))
        {
            var closed = window?.Close(stated) ?? stated;
            problems = Array.ConvertAll(groups, group => Independence.Restrict(closed, group));
            derived = new(window, groups, problems);
        }

        return problems;
    }

    /// <summary>Returns null where the controller is proved.</summary>
    public Flaw? Check(Composition controller) => FlawOf(() =>
    {
        Require(stated.Sensors is null, "the set is one of estimates");
        var window = controller.Figures.Window;
        var groups = Array.ConvertAll(controller.Subsystems, subsystem => subsystem.Variables);
        RequireIndependent(window is null ? stated : OpenSides.Close(stated, window), groups);
        Require(
            controller.Figures.Delta == controller.Blocks.Max(block => block.Figures.Delta),
            "the relaxation that is stated is the one that is used");
        var problems = ProblemsOf(window, groups);
        for (var k = 0; k < problems.Length; k++)
        {
            RequireUnion(problems[k], controller.Subsystems[k].Set);
        }

        Array.ForEach(controller.Subsystems, RequireStart);
    });

    /// <summary>Returns null where the set is proved for this problem.</summary>
    public Flaw? Check(Problem subsystem, Union set) => FlawOf(() => RequireUnion(subsystem, set));

    /// <summary>Returns null where a proved set holds its states of every start.</summary>
    public Flaw? CheckStart(Subsystem subsystem) => FlawOf(() => RequireStart(subsystem));

    private void RequireStart(Subsystem subsystem)
    {
        if (stated.Start is null
            || started.Exists(known => ReferenceEquals(known.Set, subsystem.Set) && known.Variables.SameAs(subsystem.Variables)))
        {
            return;
        }

        started.Add(StartIsContained.Missed(stated, subsystem) is { } state
            ? throw new FlawException(new Flaw(StartIsContained.Claim, state) { Names = stated.States })
            : subsystem);
    }

    private void RequireUnion(Problem problem, Union set)
    {
        Require(set.Parts.Length > 0, "the set has a part");
        var used = set.Parts.SelectMany(part => part.Factors).Select(factor => factor.Block).Distinct().ToArray();
        Require(WellFormed.AreIndices(used, set.Blocks.Length), "each factor has a block");
        var fresh = Array.FindAll(set.Parts, part => !IsProved(problem, part, set.Blocks));
        var convex = new ConvexPart(problem);
        var factors = Checker.ForEach(fresh.Length, k =>
        {
            var (rows, bounds, own) = fresh[k];

            // Only a table can hold a union. A convex part needs no row where all obstacles lie beyond the limits.
            var isWhole = rows is [] && (convex.Unions is [] || (own is [var only] && set.Blocks[only.Block] is Solution));
            var part = isWhole ? problem : PartsAreSafe.Require(convex, rows);
            var needed = Box.Around(part.StateBounds);
            Require(
                bounds.Low.SequenceEqual(needed.Low) && bounds.High.SequenceEqual(needed.High),
                "the lookup finds each part at all its states");
            RequireIndependent(part, Array.ConvertAll(own, factor => factor.Variables));
            return Array.ConvertAll(own, factor => (Problem: Independence.Restrict(part, factor.Variables), factor.Block));
        });

        // A relaxed set reaches beyond its part's bounds, which the lookup heeds only where it has parts to choose from.
        Require(set.Parts.Length == 1 || problem.Method is not OuterMethod, "a relaxed set has one part");
        Require(used.Length == set.Blocks.Length, "each block has a factor");
        var duties = factors.SelectMany(part => part).ToList();
        duties = duties.Count <= 1
            ? duties
            : [.. duties.GroupBy(duty => (duty.Block, ConvexPart.Key(duty.Problem)), (_, same) => same.First())];
        Checker.ForEach(duties.Count, k => RequireBlock(duties[k].Problem, set.Blocks[duties[k].Block]));
        Array.ForEach(fresh, part => proved.Add(new(problem, part, set.Blocks)));
    }

    private void RequireBlock(Problem factor, Block block)
    {
        var flaw = block is Solution solution
            ? Checker.Check(factor, solution, oracleFor)
            : LiftedChecker.Check(factor, (LiftedSolution)block);
        if (flaw is not null)
        {
            throw new FlawException(flaw with { Names = factor.States });
        }

        var domain = ((block as Solution)?.Table.Domain ?? ((LiftedSolution)block).Table.Domain).Exact();
        Require(
            factor.Enclosed?.Where((range, j) =>
                (range.HasLow && domain[j].Low < range.Low) || (range.HasHigh && domain[j].High > range.High)).Any() != true,
            "the table speaks only of states for which the plant is enclosed");
        Require(hasLastResort(block), "the filter always finds an admissible input");
    }

    /// <summary>Joining two unions renumbers their blocks, and leaves all else the very same.</summary>
    private bool IsProved(Problem problem, Part part, Block[] blocks) =>
        proved.Exists(known => ReferenceEquals(known.Problem, problem)
            && ReferenceEquals(known.Part.Rows, part.Rows)
            && ReferenceEquals(known.Part.Bounds, part.Bounds)
            && known.Part.Factors.Length == part.Factors.Length
            && known.Part.Factors.Zip(part.Factors, (a, b) =>
                a.Variables.SameAs(b.Variables) && ReferenceEquals(known.Blocks[a.Block], blocks[b.Block])).All(same => same));

    /// <summary>The groups must be all the variables, or just the independent ones.</summary>
    private static void RequireIndependent(Problem problem, Group[] groups) =>
        Require(
            AreSame(groups, groups.Length == 1 ? [Group.All(problem)] : Independence.Groups(problem)),
            "the variables that are solved apart are independent");

    private static bool AreSame(Group[] these, Group[] those) =>
        these.Length == those.Length && these.Zip(those, (a, b) => a.SameAs(b)).All(same => same);

    private static Flaw? FlawOf(Action require)
    {
        try
        {
            require();
            return null;
        }
        catch (FlawException failure)
        {
            return failure.Flaw;
        }
    }

    private static void Require(bool holds, string claim)
    {
        if (!holds)
        {
            throw new FlawException(claim, null);
        }
    }

    private sealed record Derivation(Window? Window, Group[] Groups, Problem[] Problems);

    private sealed record ProvedPart(Problem Problem, Part Part, Block[] Blocks);
}
