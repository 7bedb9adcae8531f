using System.Text.Json;
using InvariantDsl.Audit;
using InvariantDsl.Audit.Promises;
using InvariantDsl.Audit.Solvers;
using InvariantDsl.Cli.Inspection;
using InvariantDsl.Model;

namespace InvariantDsl.Cli.Tests.Commands;

/// <summary>What the tool says of the start, of states at rest, and of a state outside the set.</summary>
public sealed class PlaceTests : Workspace
{
    private const string Line = "state x\ninput u\nnext x = 2*x + u\nrequire abs(x) <= 4\nrequire abs(u) <= 1\n";

    [Theory]
    [InlineData("start x in [-0.5, 0.5]", 0, "every start is in the set")]
    [InlineData("start x in {0, 0.6}", 1, "x = 0.6")]
    public void A_set_from_elsewhere_must_hold_the_start(string start, int code, string finding)
    {
        File.WriteAllText(PathOf("line.inv"), Line + start);
        File.WriteAllText(PathOf("set.json"), """{"set": {"H": [1, -1], "h": [0.5, 0.5]}}""");
        Assert.Contains(finding, Invc("verify", PathOf("line.inv"), "--set", PathOf("set.json")).Exits(code).Output);
    }

    /// <summary>The piece is |x - v| ≤ 0.25 with |v| ≤ 0.25.</summary>
    [Theory]
    [InlineData("start abs(x) <= 0.5", false)]
    [InlineData("start x in [0, 0.501]", true)]
    public void The_audit_seeks_a_plan_for_each_start(string start, bool isRefuted)
    {
        var problem = Models.Problem(Line + start);
        ConvexPiece piece = new([new([1, -1], 0.25), new([-1, 1], 0.25), new([0, 1], 0.25), new([0, -1], 0.25)], 1);
        var fault = new StartAudit(problem, Deadline.None).Refute([new FactorSet(Group.All(problem), [piece])]);
        Assert.Equal(isRefuted, fault is StartLeftOut { State: [0.501] });
        Assert.Equal(isRefuted, fault is not null);
    }

    /// <summary>A set that begins 500 from the wall is invariant, and by volume next to nothing is left out.</summary>
    [Fact]
    public void A_set_that_keeps_far_from_where_the_plant_works_is_measured_there()
    {
        const string Open = "state x\ninput u\nnext x = x + u\nrequire abs(u) <= 1\nsolve quick\n";
        var (stated, far) = (Models.Problem(Open + "avoid abs(x) <= 2"), QuickModels.Controller(Open + "avoid abs(x) <= 500"));
        var lines = Omissions.Of(stated, View.Of(stated), far, Deadline.None).ToList();
        Assert.Equal(("left out", "at most 100%"), (lines[0].Label, lines[0].Bound));
        Assert.Equal(("at rest", "0 of 48"), (lines[^1].Label, lines[^1].Bound));
    }

    /// <summary>From 1.5 the best inputs give 2, 3 and 5.</summary>
    [Fact]
    public void A_query_names_the_limit_that_would_be_lost()
    {
        File.WriteAllText(PathOf("line.inv"), Line);
        Assert.Contains(
            "'x <= 4' (line 4) would be lost after about 3 steps",
            Invc("query", PathOf("line.inv"), "--at", "x=1.5").Exits(1).Output);

        using var outside = JsonDocument.Parse(Invc("query", PathOf("line.inv"), "--at", "x=1.5", "--json").Exits(1).Output);
        var lost = outside.RootElement.GetProperty("lost");
        Assert.Equal(3, lost.GetProperty("steps").GetInt32());
        Assert.Equal("x <= 4", lost.GetProperty("limits")[0].GetProperty("limit").GetString());

        using var inside = JsonDocument.Parse(Invc("query", PathOf("line.inv"), "--at", "x=0", "--json").Exits(0).Output);
        Assert.True(inside.RootElement.GetProperty("contained").GetBoolean());
        Assert.Equal(JsonValueKind.Null, inside.RootElement.GetProperty("lost").ValueKind);
    }

    [Fact]
    public void A_state_that_only_the_margin_loses_is_not_called_lost()
    {
        File.WriteAllText(PathOf("line.inv"), Line + "solve inner rho = 0.1");
        Assert.Contains("the state may be safe", Invc("query", PathOf("line.inv"), "--at", "x=0.9999").Exits(1).Output);
    }
}
