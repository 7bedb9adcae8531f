using System.Diagnostics;
using InvariantDsl.Emit.CSharp;
using InvariantDsl.Model;
using InvariantDsl.Proof;
using InvariantDsl.Synthesis;
using Floats = InvariantDsl.Emit.CSharp.Floats;

namespace InvariantDsl;

/// <summary>One model's proof, joined to the run-time code that it asks for inputs, and timed.</summary>
internal sealed class Judge(Problem stated) : IJudge
{
    private readonly CompositionChecker checker = new(stated, Oracle, HasLastResort);
    private readonly Stopwatch clock = new();

    public double Seconds => clock.Elapsed.TotalSeconds;

    public Problem[] ProblemsOf(Window? window, Group[] groups) => checker.ProblemsOf(window, groups);

    public Flaw? Check(Composition controller) => Timed(() => checker.Check(controller));

    public Flaw? Check(Problem problem, Union set) => Timed(() => checker.Check(problem, set));

    public double[]? MissedStart(Subsystem subsystem) => Timed(() => checker.CheckStart(subsystem))?.State;

    public Func<double[], bool> Membership(Problem problem, Union set) =>
        Membership(new Composition([new(Group.All(problem), set)], new MethodFigures(0)));

    public static Func<double[], bool> Membership(Composition controller)
    {
        var runner = CompositionRunner.For(controller);
        return state => runner.Contains(state);
    }

    private Flaw? Timed(Func<Flaw?> check)
    {
        clock.Start();
        try
        {
            return check();
        }
        finally
        {
            clock.Stop();
        }
    }

    private static bool HasLastResort(Block block)
    {
        if (block is LiftedSolution { Table: var lifted })
        {
            return lifted.Format.IsSingle
                ? new Floats.LiftedRunner(lifted).HasLastResort
                : new LiftedRunner(lifted).HasLastResort;
        }

        var bare = ((Solution)block).Table with { Cells = [], Envelope = [], Lookup = new LookupLeaf([], []) };
        return bare.Format.IsSingle ? new Floats.TableRunner(bare).HasLastResort : new TableRunner(bare).HasLastResort;
    }

    /// <summary>The run-time code suggests the inputs that the proof then checks. They need not be floats.</summary>
    private static InputOracle Oracle(Table table)
    {
        var runner = new TableRunner(table);
        return (cell, state, input) => runner.TryProject(cell, state, input, 3.5 * table.Slack);
    }
}
