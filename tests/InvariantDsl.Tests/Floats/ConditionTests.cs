using InvariantDsl.Emit.CSharp;
using InvariantDsl.Model;

namespace InvariantDsl.Tests.Floats;

/// <summary>A condition on one state, under which more inputs are allowed, holds of the true state.</summary>
public class ConditionTests
{
    private const string Line = "state x\ninput u\nnext x = x + 0.1*u\nrequire abs(x) <= 1 and abs(u) <= 1\nprecision single\n";

    /// <summary>The float nearest 0.1 is above it, and the one nearest 0.7 is below it.</summary>
    [Theory]
    [InlineData("x <= 0.5", 0.49999997f, 0.5f)]
    [InlineData("2*x >= -1", -0.49999997f, -0.5f)]
    [InlineData("x <= 0.1", 0.099999994f, 0.1f)]
    [InlineData("x <= 0.7", 0.6999999f, 0.7f)]
    [InlineData("x <= 0", 0f, 1.2e-38f)]
    public void It_ends_at_the_last_float_that_only_true_values_within_it_round_to(string condition, float last, float next)
    {
        var runner = CompositionRunner.For(Solving.Solve($"{Line}require {condition} or abs(u) <= 0.25").Controller);
        Assert.True(runner.IsSafe([last], [1]));
        Assert.False(runner.IsSafe([next], [1]));
        Assert.True(runner.Contains([next]) && runner.IsSafe([next], [0.25]));
    }

    [Theory]
    [InlineData("require x <= 1 and abs(u) <= 0.5 or x >= 0.5 and abs(u) <= 0.25")]
    [InlineData("require x <= 0.5 and u >= 0 or x >= 0.5 and u <= 0")]
    [InlineData("require x <= 0.5 or abs(u) <= 0.25\nsolve quick")]
    [InlineData("require x <= 0.5 or abs(u) <= 0.25\navoid x in [0.5, 0.7]")]
    public void The_set_has_no_crack_there(string more)
    {
        var runner = CompositionRunner.For(Solving.Solve(Line + more).Controller);
        float[] states = more.Contains("avoid") ? [0.49999997f] : [0.49999997f, 0.5f, 0.50000006f];
        Assert.All(states, x => Assert.True(runner.Contains([x]) && runner.TryFilter([x], [1], new double[1])));
    }

    [Fact]
    public void A_table_that_reads_it_on_the_float_is_caught()
    {
        const string Text = Line + "require x <= 0.5 or abs(u) <= 0.25";
        var solution = Solving.Solved(Text);
        Plane Moved(Plane plane) => plane is { Normal: [1, 0], Offset: 0.49999997f } ? plane with { Offset = 0.5 } : plane;
        var table = solution.Table with { CellPlanes = Array.ConvertAll(solution.Table.CellPlanes, Moved) };
        Assert.Contains("admissible", Compiler.Check(Solving.Read(Text).Problem, solution with { Table = table }).Claim);
    }
}
