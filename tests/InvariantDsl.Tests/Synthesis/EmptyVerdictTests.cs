using InvariantDsl.Model;

namespace InvariantDsl.Tests.Synthesis;

/// <summary>The verdict <c>empty</c> is given only of what the model states.</summary>
public class EmptyVerdictTests
{
    /// <summary>Wherever it is allowed, u = -x/v keeps every limit.</summary>
    private const string Geared = """
        state x
        input u
        disturbance w
        measured v
        next x = x + v*u + w
        require abs(x) <= 1 and abs(u) <= 1
        assume v in [1, 9] and abs(w) <= 0.9

        """;

    [Theory]
    [InlineData("require v <= 8 or abs(u) <= 0.125")]
    [InlineData("avoid v >= 8 and abs(u) >= 0.125")]
    [InlineData("require v <= 8 or abs(u) <= 0.125\nsolve maximal")]
    [InlineData("require v <= 8 or abs(u) <= 0.125\nprecision single")]
    [InlineData("require abs(u) <= 1.125 - v/9")]
    public void A_limit_that_depends_on_a_measured_factor_is_not_judged_at_its_middle(string limit) =>
        Assert.Contains(Solving.Solve(Geared + limit).Status, new[] { Status.Solved, Status.Undecided });

    [Fact]
    public void A_union_of_states_ties_a_measured_factor_too()
    {
        static Problem With(string limit) => Solving.Read(Geared + limit).Problem;
        Assert.False(With("require v <= 8 or abs(x) <= 0.95").Uncertainty.IsNominalPossible);
        Assert.True(With("require x <= -0.1 or x >= 0.1").Uncertainty.IsNominalPossible);
    }

    /// <summary>At v = 5 every state is lost in one step, but at v = 9 the first step can be kept.</summary>
    [Fact]
    public void The_count_of_steps_allows_for_a_first_measurement_that_helps()
    {
        const string Text = "state x\ninput u\nmeasured v\nnext x = x + v*u + 2.9\nrequire x in [0, 1] and u in [-0.35, 0]\n";
        Assert.Contains("within 2 steps", Solving.Solve(Text + "assume v in [1, 9]").Diagnostics[^1].Message);
    }

    [Theory]
    [InlineData("norm(u) <= 1", "With polygons in place of the round sets, no safe controller exists")]
    [InlineData("abs(u) <= 0.99", "No safe controller exists")]
    public void It_says_where_it_speaks_of_polygons(string limit, string start)
    {
        const string Text = "state x[2]\ninput u[2]\ndisturbance w\nnext x = x + u + [w; 0]\nassume abs(w) <= 0.995\n";
        var verdict = Solving.Solve($"{Text}require abs(x) <= 1.1 and {limit}");
        Assert.Equal(Status.Empty, verdict.Status);
        Assert.StartsWith(start, verdict.Diagnostics[^1].Message);
    }

    [Fact]
    public void So_does_a_denial_within_a_window()
    {
        const string Text = "state x[2]\ninput u[2]\ndisturbance w\nnext x = x + u + [w; 0]\nassume abs(w) <= 2\n";
        var verdict = Solving.Solve(Text + "require x[1] <= 1 and abs(x[2]) <= 1 and norm(u) <= 1");
        Assert.StartsWith("With polygons in place of the round sets, no safe controller keeps", verdict.Diagnostics[^1].Message);
    }
}
