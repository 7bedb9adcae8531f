using InvariantDsl.Emit.CSharp;
using InvariantDsl.Model;

namespace InvariantDsl.Tests.Quick;

/// <summary>The models of tests/field/size, on which a proved set can easily be one that nobody could use.</summary>
public class SizeTests
{
    private const string Wall = """
        state p, v
        input a
        sample 20 ms
        der p = v
        der v = a
        require abs(a) <= 7

        """;

    [Theory]
    [InlineData("chain", "solve quick")]
    [InlineData("chain", "solve quick\nprecision single")]
    [InlineData("disc", "solve quick")]
    [InlineData("follow", "")]
    [InlineData("follow", "solve quick\nprecision single")]
    [InlineData("quadrotor_250hz", "")]
    [InlineData("quadrotor_in_wind", "")]
    public void The_set_keeps_its_share(string name, string lines)
    {
        var (expected, contains) = (FieldCase.Of("size/" + name), SetOf(FieldCase.Text("size/" + name) + lines));
        Assert.InRange((double)expected.Viable.Count(contains) / expected.Viable.Length, expected.Share, 1);
    }

    [Theory]
    [InlineData("", 2)]
    [InlineData("solve quick", 2)]
    [InlineData("solve quick", 300)]
    public void A_wall_without_a_speed_limit_is_served_near_and_far(string line, double wall)
    {
        var contains = SetOf($"{Wall}require p >= {wall}\n{line}");
        foreach (var speed in new double[] { 3, 10, 100 })
        {
            var braking = speed * speed / 14;
            Assert.True(contains([wall + (0.05 * wall) + (1.25 * braking), -speed]), $"at {speed}");
            Assert.False(contains([wall + (0.95 * braking), -speed]));
        }
    }

    [Fact]
    public void A_limit_at_zero_is_served_at_a_scale_that_does_not_shrink_with_the_sample_time()
    {
        var contains = SetOf(Wall.Replace("20 ms", "1 ms") + "require p >= 0\nsolve quick");
        Assert.All<double[]>([[0.05, 0], [1, -3], [800, -90]], state => Assert.True(contains(state)));
    }

    [Fact]
    public void An_obstacle_far_from_zero_is_served_at_its_own_scale()
    {
        var contains = SetOf(FieldCase.Text("size/disc").Replace("norm(p)", "norm(p - [900; 0])") + "solve quick");
        Assert.All([902.5, 897.5], at => Assert.True(contains([at, 0, 0, 0])));
        Assert.True(contains([900, 5, 0, -4]));
    }

    [Theory]
    [InlineData("")]
    [InlineData("precision single")]
    public void The_reach_holds_all_that_the_input_can_drive_a_stable_state_to(string line)
    {
        var model = Solving.Read(FieldCase.Text("size/chain") + "solve quick\n" + line);
        Assert.All(Compiler.Solve(model).Figures.ReachOf(model.Problem), reach => Assert.True(reach > 25));
    }

    [Fact]
    public void A_speed_limit_that_grows_with_the_distance_lets_the_craft_rest_and_approach()
    {
        var contains = SetOf(FieldCase.Text("size/approach") + "solve quick");
        double[][] states = [[0, 0, 0, 0], [100, -100, 0, 0], [0, 500, 0, -0.6], [-1000, 0, 1.2, 0]];
        Assert.All(states, state => Assert.True(contains(state)));
    }

    [Theory]
    [InlineData("")]
    [InlineData("precision single")]
    public void Measuring_a_disturbance_loses_no_state(string line)
    {
        var (text, random) = (FieldCase.Text("size/building") + "solve quick\n" + line, new Random(1));
        var (told, untold) = (SetOf(text), SetOf(text.Replace("measured d", "disturbance d")));
        double Around(double middle, double half) => middle + (half * ((2 * random.NextDouble()) - 1));
        var states = Enumerable.Range(0, 20_000)
            .Select(double[] (_) => [Around(20, 15), Around(20, 15), Around(5, 50), Around(21, 1)])
            .Where(untold).ToList();
        Assert.InRange(states.Count, 500, 20_000);
        Assert.InRange(states.Count(x => told([.. x, 0, 0, 0]) && told([.. x, 10, 100, 500])), 0.97 * states.Count, states.Count);
    }

    private static Func<double[], bool> SetOf(string text)
    {
        var verdict = Solving.Solve(text);
        Assert.True(verdict.Status == Status.Solved, verdict.Diagnostics.LastOrDefault()?.Message);
        var runner = CompositionRunner.For(verdict.Controller);
        return state => runner.Contains(state);
    }
}
