using InvariantDsl.Emit.CSharp;
using InvariantDsl.Tests.Proof;

namespace InvariantDsl.Tests.Uncertain;

/// <summary>A measured factor is held to its range, although it is solved apart from the states that it moves.</summary>
public class MeasuredRangeTests
{
    private const string Geared = """
        state x
        input u
        measured v
        next x = x + v*u
        require abs(x) <= 1 and abs(u) <= 1
        assume 1 <= v <= 1.1

        """;

    [Theory]
    [InlineData("solve quick")]
    [InlineData("solve quick\nprecision single")]
    [InlineData("solve quick\nstate y, z\nnext [y; z] = [y; z]\nrequire abs([y; z]) <= 1\navoid x >= 0.5 and y >= 0.5")]
    [InlineData("state y[3]\nnext y = y/2\nrequire abs(y) <= 1")]
    [InlineData("state y[3]\nnext y = y/2\nrequire abs(y) <= 3 and y[1] <= v + 1")]
    [InlineData("solve quick\nstate y[6]\nnext y = y/2\nrequire abs(y) <= 3 and ones(1, 6)*y <= v + 1")]
    public void No_input_is_safe_outside_the_range(string more)
    {
        var controller = Solving.Solve(Geared + more).Controller;
        var runner = CompositionRunner.For(controller);
        double[] At(double v) => [.. new double[controller.StateCount - 1], controller.Format.Nearest(v)];
        Assert.True(controller.Subsystems.Length > 1);
        Assert.All([1, 1.05, 1.1], v => Assert.True(runner.IsSafe(At(v), [0.875])));
        Assert.All([0.96, 0.99999, 1.10001, 1.12, 1.2], v =>
            Assert.False(runner.IsSafe(At(v), [0.875]) || runner.TryFilter(At(v), [0.875], new double[1])));
    }

    [Fact]
    public void A_block_that_accepts_values_beyond_the_range_is_caught()
    {
        var (problem, controller) = (Solving.Read(Geared).Problem, Solving.Solve(Geared + "solve quick").Controller);
        var added = Solving.Solve(Geared.Replace("v*u", "u") + "solve quick").Controller;
        var forged = controller with { Subsystems = controller.Subsystems.With(1, _ => added.Subsystems[1]) };

        Assert.Null(Compiler.Check(problem, controller));
        Assert.True(CompositionRunner.For(forged).IsSafe([0, 1.19], [0.875]));
        Assert.Contains("measured values", Compiler.Check(problem, forged).Claim);
    }
}
