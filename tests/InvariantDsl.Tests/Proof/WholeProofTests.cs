using InvariantDsl.Emit.CSharp;
using InvariantDsl.Model;
using InvariantDsl.Proof;

namespace InvariantDsl.Tests.Proof;

/// <summary>The proof of an assembled controller skips what it has proved of its subsystems, and nothing else.</summary>
public class WholeProofTests
{
    private static readonly SystemModel Model = Solving.Read("""
        state x, y
        input u, f
        next x = x + u
        next y = 2*y + f
        require abs([x; u; f]) <= 1
        solve quick
        """);

    private static readonly Composition Controller = Compiler.Solve(Model).Controller;

    private readonly CompositionChecker checker;
    private int proofs;

    public WholeProofTests()
    {
        InputOracle Oracle(Table table)
        {
            proofs++;
            return (cell, state, input) => new TableRunner(table).TryProject(cell, state, input, 3.5 * table.Slack);
        }

        checker = new CompositionChecker(Model.Problem, Oracle, _ => true);
        var problems = checker.ProblemsOf(Controller.Figures.Window, [.. Controller.Subsystems.Select(each => each.Variables)]);
        Assert.All(problems, (problem, k) => Assert.Null(checker.Check(problem, Controller.Subsystems[k].Set)));
    }

    [Fact]
    public void No_block_is_proved_twice_even_in_a_joined_union()
    {
        var joined = Controller.Subsystems.With(0, subsystem => subsystem with { Set = subsystem.Set.With(subsystem.Set) });
        Assert.Null(checker.Check(Controller));
        Assert.Null(checker.Check(Controller with { Subsystems = joined }));
        Assert.Equal(2, proofs);
    }

    [Fact]
    public void Proved_sets_in_the_wrong_places_are_caught()
    {
        var (first, second) = (Controller.Subsystems[0], Controller.Subsystems[1]);
        var borrowed = second with { Set = second.Set with { Blocks = first.Set.Blocks } };
        Assert.NotNull(checker.Check(Controller with { Subsystems = [first, second with { Set = first.Set }] }));
        Assert.NotNull(checker.Check(Controller with { Subsystems = [first, borrowed] }));
        Assert.Contains("independent", checker.Check(Controller with { Subsystems = [first] }).Claim);
    }

    [Fact]
    public void A_set_that_was_proved_for_another_problem_is_caught()
    {
        var stronger = Solving.Read(Model.Text.Replace("abs([x; u; f]) <= 1", "abs([x; u; f/2]) <= 1"));
        var other = Compiler.Solve(stronger).Controller;
        var problems = new Judge(stronger.Problem).ProblemsOf(other.Figures.Window, [other.Subsystems[1].Variables]);
        Assert.Null(checker.Check(problems[0], other.Subsystems[1].Set));
        Assert.NotNull(checker.Check(other));
    }

    [Fact]
    public void A_changed_window_or_relaxation_is_caught()
    {
        var window = Controller.Figures.Window with { Reach = Controller.Figures.Window.Reach.With(0, _ => 0.5) };
        Assert.Contains("window", checker.Check(Controller with { Figures = Controller.Figures with { Window = window } }).Claim);
        Assert.Contains("relaxation", checker.Check(Controller with { Figures = Controller.Figures with { Delta = 1 } }).Claim);
    }
}
