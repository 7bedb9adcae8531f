using InvariantDsl.Emit.CSharp;
using InvariantDsl.Model;
using static InvariantDsl.Tests.Solving;

namespace InvariantDsl.Tests.TrueEquations;

/// <summary>Tables that are right for a nearby plant, which the proof must reject for the true one.</summary>
public class TrueMutationTests
{
    private const string Cart = """
        state p, v
        input a
        sample 1
        der p = v
        der v = a
        require abs(p) <= 4 and abs(v) <= 3 and abs(a) <= 3

        """;

    private const string Jump = """
        state x
        input u
        next x = 0.5*x + u + (if x >= 0 then 0.6 else -0.6)
        require abs(x) <= 1 and abs(u) <= 1

        """;

    [Theory]
    [InlineData("pendulum", "9.81*sin(angle)", "9.81*angle")]
    [InlineData("cruise", "0.25*speed^2", "8.75*speed - 76")]
    [InlineData("pendulum", "9.81*sin(angle)", "9.81*sin(angle) - 0.2*angle^2")]
    public void The_table_of_another_plant_is_rejected(string name, string term, string instead)
    {
        var text = TrueFieldTests.Text(name);
        var (truth, other) = (Read(text), Read(text.Replace(term, instead)));
        var controller = Compiler.Solve(other).Controller;
        Assert.Null(Compiler.Check(other.Problem, controller));
        Assert.Equal("every successor is in the set", Compiler.Check(truth.Problem, controller)?.Claim ?? "none");
    }

    [Theory]
    [InlineData("")]
    [InlineData("avoid abs(p) <= 0.02")]
    public void A_table_that_is_safe_only_at_the_samples_is_rejected(string obstacle)
    {
        var (sampled, always) = (Solve(Cart + obstacle).Controller, Read(Cart + obstacle + "\nguarantee always"));
        Assert.NotNull(Compiler.Check(always.Problem, sampled));
        Assert.Null(Compiler.Check(always.Problem, Compiler.Solve(always).Controller));

        // From p = 4 at the speed 1.4, full braking ends within the limit, after passing it by a third.
        Assert.True(CompositionRunner.For(sampled).IsSafe([3.99, 1.4], [-3]));
        Assert.False(CompositionRunner.For(Compiler.Solve(always).Controller).Contains([3.99, 1.4]));
    }

    /// <summary>
    /// A plant may start just clear of the wall and leaving it, but no step may end there: it would have come through.
    /// </summary>
    [Fact]
    public void First_states_are_accepted_only_with_a_landing_that_holds_every_successor()
    {
        var model = Read(Cart + "avoid abs(p) <= 0.02\nguarantee always");
        var solution = Compiler.Solve(model).Solution;
        var (table, landing) = (solution.Table, solution.Hints.Landing);
        Flaw Check(Landing instead) =>
            Compiler.Check(model.Problem, solution with { Hints = solution.Hints with { Landing = instead } });
        Assert.True(table.Set().Holds(0.1, 1.5));
        Assert.Null(Check(landing));
        Assert.NotNull(Check(null));
        Assert.NotNull(Check(new(table.StatePlanes, table.Pieces)));
        Assert.Equal("every successor is in the set", Check(landing with { Pieces = landing.Pieces[..1] }).Claim);
    }

    [Fact]
    public void A_table_that_speaks_of_states_beyond_the_enclosure_is_rejected()
    {
        var model = Read(TrueFieldTests.Text("pendulum"));
        var solution = Compiler.Solve(model).Solution;
        var (low, high) = solution.Table.Domain;
        var wider = solution with { Table = solution.Table with { Domain = new Box(low, [1.01 * high[0], high[1]]) } };
        Assert.Null(Compiler.Check(model.Problem, solution));
        Assert.Contains("for which the plant is enclosed", Compiler.Check(model.Problem, wider).Claim);
    }

    [Fact]
    public void A_table_whose_modes_are_swapped_is_rejected()
    {
        var swapped = Solve(Jump.Replace("then 0.6 else -0.6", "then -0.6 else 0.6")).Controller;
        Assert.Equal("every successor is in the set", Compiler.Check(Read(Jump).Problem, swapped).Claim);
    }

    [Fact]
    public void A_table_for_narrower_ranges_is_rejected_without_them()
    {
        var model = Read(TrueVerdictTests.Cubic);
        var controller = Compiler.Solve(model).Controller;
        Assert.True(Compiler.Proves(model.Problem, controller));
        Assert.False(Compiler.Proves(model.Problem, controller with { Figures = controller.Figures with { Fitting = null } }));
    }

    [Theory]
    [InlineData("double")]
    [InlineData("single")]
    public void On_a_jump_the_input_serves_both_sides_and_elsewhere_just_its_own(string precision)
    {
        var runner = CompositionRunner.For(Solve(Jump + "solve inner rho = 0.0001\nprecision " + precision).Controller);
        Assert.All([0, 1e-30, -1e-30], x =>
            Assert.True(runner.IsSafe([x], [0.39]) && !runner.IsSafe([x], [0.41]) && !runner.IsSafe([x], [-0.41])));
        Assert.True(runner.IsSafe([0.01], [-1]) && !runner.IsSafe([0.01], [0.4]));
        Assert.True(runner.IsSafe([-0.01], [1]) && !runner.IsSafe([-0.01], [-0.4]));
    }
}
