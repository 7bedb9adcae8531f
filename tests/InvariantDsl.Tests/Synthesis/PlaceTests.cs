using InvariantDsl.Model;
using InvariantDsl.Synthesis;
using InvariantDsl.Synthesis.Places;
using InvariantDsl.Synthesis.Verdicts;
using static InvariantDsl.Tests.Solving;

namespace InvariantDsl.Tests.Synthesis;

/// <summary>The search serves the start or, without one, the states at which the plant can rest.</summary>
public class PlaceTests
{
    private const string Cart = "state p, v\ninput a\ndisturbance w\nsample 50 ms\nder p = v\nder v = a + w\n"
        + "require abs(a) <= 1\nassume abs(w) <= 0.1\n";

    private const string Track = Cart + "require abs(p) <= 6 and abs(v) <= 3\n";

    /// <summary>Braking from 2 takes 4 / 1.8, so the true edge is at 3.778.</summary>
    [Fact]
    public void A_start_that_the_usual_margin_loses_gets_a_smaller_one()
    {
        Assert.False(Judge.Membership(Solve(Track).Controller)([3.775, 2]));
        Assert.True(Judge.Membership(Solve(Track + "start abs(p) <= 3.775 and abs(v) <= 2").Controller)([3.775, 2]));
    }

    [Fact]
    public void A_stated_margin_is_kept()
    {
        var verdict = Solve(Track + "start abs(p) <= 3.7 and abs(v) <= 2\nsolve inner rho = 0.01");
        Assert.Equal(Status.Undecided, verdict.Status);
        Assert.EndsWith("Narrow 'start', or take a smaller rho.", verdict.Diagnostics.Single().Message);
    }

    [Fact]
    public void A_start_that_no_controller_serves_is_told_the_limit()
    {
        var verdict = Solve(Track + "start p == 5 and v == 2");
        Assert.Equal(Status.Empty, verdict.Status);
        Assert.Contains("'p <= 6' (line 9) would be lost after about 12 steps", verdict.Diagnostics.Single().Message);
    }

    [Theory]
    [InlineData("require p <= 1.1\nstart p == 1.1 and v == -1", "It lies on 'p <= 1.1' (line 9), which leaves no room")]
    [InlineData("require p >= 1\nstart p == 1e45 and v == 0\nprecision single", "may start at p = 1e+45, v = 0,")]
    public void A_start_that_rounding_cannot_serve_is_a_located_error(string lines, string expected)
    {
        var error = Solve(Cart + lines).Diagnostics.Single();
        Assert.Equal((Rules.StartLeftOut, 10), (error.Rule, error.Location.Line));
        Assert.Contains(expected, error.Message);
    }

    [Fact]
    public void The_promise_reaches_beyond_a_far_start()
    {
        var verdict = Solve("state x\ninput u\nnext x = x + u\nrequire x >= 1 and abs(u) <= 1\nstart x in [2, 1e8]");
        Assert.True(Judge.Membership(verdict.Controller)([1e8]));
    }

    [Theory]
    [InlineData(0, 1, false)]
    [InlineData(1, 2, false)]
    [InlineData(100, 3, true)]
    public void A_set_that_leaves_out_states_at_rest_is_searched_again_and_else_reported(int blind, int searches, bool isReported)
    {
        var (problem, options) = (Read(Track + "solve quick").Problem, new SolveOptions());
        var judge = new BlindOnTheLeft(new Judge(problem), blind);
        var job = new Job(problem, 20_000, null) { Place = new Place(problem, Group.All(problem), judge) };
        var figures = new Tries(problem.Limit, options.Budget, judge).Solve(job).Value.Figures;
        Assert.Equal((searches, isReported), (judge.Sets.Count, figures.LeftOut is not null));
        Assert.True(figures.LeftOut is null or { Values: [< 0, 0], Share: > 0.3 and < 0.7 });
    }

    [Fact]
    public void A_start_that_spans_several_scales_is_served()
    {
        var text = "state x, v\ninput u\nnext x = x + v\nnext v = v + u\nrequire x >= 1 and abs(u) <= 1\nsolve quick\n";
        Assert.Equal(Status.Solved, Solve(text + "start x in [2, 1e6] and abs(v) <= 0.5").Status);
    }

    /// <summary>The maximal set is the judge, on plants where the disturbance makes some states at rest unsafe.</summary>
    [Theory]
    [InlineData("next x = 1.2*x + u + w\nrequire abs(x) <= 10 and abs(u) <= 1\nassume abs(w) <= 0.4", 3)]
    [InlineData("next x = 0.5*x + u + w\nrequire abs(x) <= 1 and abs(u) <= 2\nassume w in [0, 1.2]", 1)]
    public void A_plainly_safe_state_is_safe(string plant, double edge)
    {
        var rests = RestStates.Of(Read("state x\ninput u\ndisturbance w\n" + plant).Problem);
        var safe = rests.PlainlySafe();
        Assert.InRange(safe.Length, 4, rests.All.Length - 1);
        Assert.All(safe, state => Assert.InRange(state[0], -edge, edge));
    }

    [Fact]
    public void What_is_still_left_out_is_a_notice_that_names_a_state()
    {
        var model = Read(Track);
        var notice = Assert.Single(Compiler.Warnings(model, new MethodFigures(1) { LeftOut = new([1], [0.25], 0.5) }));
        Assert.Equal((Rules.SafeLeftOut, Severity.Notice), (notice.Rule, notice.Rule.Severity));
        Assert.Contains("about 50% of the states at which the plant can rest with room, such as v = 0.25.", notice.Message);
    }

    [Theory]
    [InlineData("")]
    [InlineData("solve quick")]
    public void A_limit_without_room_at_rest_is_named_with_a_remedy_that_works(string method)
    {
        var text = "state gap, v\ninput a\ndisturbance lead\nsample 0.1\nder gap = lead - v\nder v = a\nassume lead in [0, 30]\n"
            + $"require gap >= 10 + 1.5*v and a in [-3, 2]\n{method}\nrequire ";
        var error = Solve(text + "v >= 0").Diagnostics.Single();
        Assert.Contains("'v >= 0' (line 10) leaves the plant no room at rest while lead = 0", error.Message);
        Assert.Equal(Status.Solved, Solve(text + error.Message.Split('\'')[^2]).Status);
    }

    [Fact]
    public void A_disturbance_that_no_steady_state_withstands_names_the_limit()
    {
        var verdict = Solve(Track.Replace("abs(w) <= 0.1", "w in [0, 1.5]"));
        Assert.Equal(Status.Empty, verdict.Status);
        Assert.EndsWith("No steady state keeps 'a >= -1' while w = 1.5.", verdict.Diagnostics.Single().Message);
    }

    [Fact]
    public void A_limit_is_written_as_its_user_would()
    {
        var model = Read(Track + "require p >= 1.5*v - 10");
        var limits = model.Problem.SafeStates.Conjuncts().Select(new LimitText(model).Of);
        Assert.Equal("'p - 1.5*v >= -10' (line 10)", limits.Last());
    }

    /// <summary>Takes the first so many sets that are found to lack every state with p below zero.</summary>
    private sealed class BlindOnTheLeft(Judge judge, int count) : IJudge
    {
        public List<Union> Sets { get; } = [];

        public Flaw Check(Problem problem, Union set)
        {
            Sets.Add(set);
            return judge.Check(problem, set);
        }

        public double[] MissedStart(Subsystem subsystem) => judge.MissedStart(subsystem);

        public Func<double[], bool> Membership(Problem problem, Union set)
        {
            var contains = judge.Membership(problem, set);
            var isBlind = !Sets.Skip(count).Any(later => set.Blocks.Contains(later.Blocks[0]));
            return state => contains(state) && !(isBlind && state[0] < 0);
        }
    }
}
