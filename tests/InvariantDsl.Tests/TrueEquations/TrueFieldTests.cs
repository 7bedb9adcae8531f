using System.Text.Json;
using InvariantDsl.Emit.CSharp;
using InvariantDsl.Model;
using static InvariantDsl.Tests.Solving;

namespace InvariantDsl.Tests.TrueEquations;

/// <summary>
/// The plants of tests/field/true, against states that a game on a grid, or the linearised plant's set, has as viable.
/// </summary>
public class TrueFieldTests
{
    public static string Text(string name) => File.ReadAllText(Repository.Field($"true/{name}.inv"));

    [Theory]
    [InlineData("pendulum", 0.95)]
    [InlineData("pendulum", 0.95, "precision single")]
    [InlineData("cruise", 0.95)]
    [InlineData("tanks", 0.93)]
    [InlineData("pole", 0.9)]
    [InlineData("boost", 0.97)]
    [InlineData("turn", 0.97, "precision single")]
    [InlineData("thin_wall", 0.93, "precision single")]
    [InlineData("rotorcraft", 0.88)]
    public void The_set_keeps_its_share_of_the_viable_states(string name, double share, string line = "")
    {
        var verdict = Solve(Text(name) + line);
        Assert.Equal(Status.Solved, verdict.Status);
        var runner = CompositionRunner.For(verdict.Controller);
        var viable = JsonSerializer.Deserialize<double[][]>(File.ReadAllText(Repository.Field($"true/{name}.json")));
        Assert.InRange(viable.Count(state => runner.Contains(state)), share * viable.Length, viable.Length);
    }

    [Fact]
    public void The_quadrotor_gets_narrower_ranges_that_hold_its_start()
    {
        var verdict = Solve(Text("quadrotor"));
        Assert.Equal(Status.Solved, verdict.Status);
        Assert.Contains("yaw in [", Assert.Single(verdict.Diagnostics, each => each.Rule == Rules.RangeNarrowed).Message);
        Assert.True(CompositionRunner.For(verdict.Controller).Contains([1.9, -1.9, 0.9, .. new double[9]]));
    }
}
