using System.Globalization;
using InvariantDsl.Audit.Solvers;
using InvariantDsl.Audit.True;
using InvariantDsl.Cli.Inspection;
using InvariantDsl.Tests;

namespace InvariantDsl.Cli.Tests.Commands;

/// <summary>The commands speak of the equations as written, and not of what encloses them.</summary>
public sealed class TruePlantTests : Workspace
{
    private const string Decay =
        "const k = 1\nstate x\ninput u\nsample 0.1\nder x = u - k*x^2\nrequire x in [0, 2] and u in [0, 1]\n";

    private const string Cart = "state p, v\ninput a\nsample 1\nder [p; v] = [v; a]\nrequire abs([p; v; a]) <= [4; 3; 3]\n";

    /// <summary>Without an input, x is 1/(1 + k t).</summary>
    [Theory]
    [InlineData("k=1", 0.5)]
    [InlineData("k=3", 0.25)]
    public void A_simulation_integrates_the_equations(string constant, double end)
    {
        File.WriteAllText(PathOf("decay.inv"), Decay);
        var lines =
            Invc("simulate", PathOf("decay.inv"), "--from", "x=1", "--desired", "u=0", "--steps", "11", "--plant", constant)
            .Exits(0).Output.TrimEnd().Split('\n');
        Assert.Equal("step,time,x,desired_u,u,safe", lines[0]);
        Assert.Equal(end, double.Parse(lines[^1].Split(',')[2], CultureInfo.InvariantCulture), 1e-11);
    }

    [Theory]
    [InlineData("pendulum", "")]
    [InlineData("tanks", "precision single")]
    [InlineData("boost", "")]
    [InlineData("turn", "")]
    [InlineData("thin_wall", "")]
    [InlineData("rotorcraft", "")]
    public void The_search_finds_no_way_out_and_the_guard_holds(string name, string line)
    {
        File.WriteAllText(PathOf("plant.inv"), Text(name) + line);
        Assert.Contains("of the equations as written", Invc("verify", PathOf("plant.inv")).Exits(0).Output);
        var rows = Invc("simulate", PathOf("plant.inv"), "--guard", "--steps", "200").Exits(0).Output.TrimEnd().Split('\n');
        Assert.DoesNotContain("2", rows.Select(row => row.Split(',')[^2]));
    }

    [Fact]
    public void The_search_refutes_the_linearised_plants_controller()
    {
        var text = Text("pendulum");
        var leak = Refute(text, text.Replace("sin(angle)", "0.85*angle", StringComparison.Ordinal));
        Assert.Contains("takes the true plant out of the set", leak.Message);
        Assert.Equal(["state", "input", "disturbance", "reached"], leak.Details.Select(detail => detail.Label));
    }

    [Fact]
    public void The_search_refutes_a_controller_that_is_safe_only_at_the_samples() =>
        Assert.True(Math.Abs(Refute(Cart + "guarantee always", Cart).Reached[0]) > 4);

    [Fact]
    public void No_command_says_of_the_enclosure_what_it_cannot_know_of_the_plant()
    {
        File.WriteAllText(PathOf("plant.inv"), Text("pendulum") + "solve quick");
        File.WriteAllText(PathOf("set.json"), """{"set": {"H": [[1, 0]], "h": [1]}}""");
        Assert.Contains("--set needs affine", Invc("verify", PathOf("plant.inv"), "--set", PathOf("set.json")).Exits(2).Error);
        Assert.Contains(
            "may be safe all the same", Invc("query", PathOf("plant.inv"), "--at", "angle=0.9,rate=2").Exits(1).Output);
        Assert.Contains("is broken already", Invc("query", PathOf("plant.inv"), "--at", "angle=1.1,rate=0").Exits(1).Output);
        Invc("report", PathOf("plant.inv"), "-o", PathOf("plant.html")).Exits(0);
        var page = File.ReadAllText(PathOf("plant.html"));
        Assert.Contains("for the equations as written", page);
        Assert.DoesNotContain("remainder 1", page);
    }

    private static string Text(string name) => File.ReadAllText(Repository.Field($"true/{name}.inv"));

    private static TrueLeak Refute(string truth, string modelled) =>
        Assert.IsType<TrueLeak>(
            new TrueAudit(View.Of(Models.Problem(truth)), Deadline.None, _ => { }).Refute(QuickModels.Controller(modelled)));
}
