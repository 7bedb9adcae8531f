using InvariantDsl.Audit;
using InvariantDsl.Audit.Solvers;
using InvariantDsl.Audit.Uncertain;
using InvariantDsl.Audit.Viability;
using InvariantDsl.Model;
using InvariantDsl.Tests;
using static InvariantDsl.Cli.Tests.Support.Models;
using static InvariantDsl.Cli.Tests.Support.UncertainModels;

namespace InvariantDsl.Cli.Tests.Audit;

public sealed class UncertainAuditTests
{
    private const string Gain = "state x\ninput u\ndisturbance g\nnext x = 2*x + g*u\nrequire abs(x) <= 5 and abs(u) <= 2\n";

    private const string Flip = "state x\ndisturbance a\nnext x = a*x\nrequire abs(x) <= 5\n";

    private const string Delayed = """
        state p, v
        input f
        disturbance mass, w
        measured slope
        sample 2
        der p = v
        der v = (prev(f) - 3*v*slope + w - p)/(mass + 1)
        require abs([p; v; f]) <= 5
        assume mass in [1, 1.1] and abs(w) <= 1 and slope in [1, 1.1]
        """;

    public static TheoryData<string> Plants => [Field("unknown_mass"), Field("lane_by_speed"), Scheduled, Delayed];

    [Theory]
    [MemberData(nameof(Plants))]
    public void The_audits_own_plant_agrees_with_the_compilers(string text)
    {
        var (problem, random) = (Problem(text), new Random(0));
        var (plant, disturbances) = (new StatedPlant(problem), new Disturbances(problem.Assumed));
        for (var k = 0; k < 5; k++)
        {
            var (state, w) = (plant.Told(disturbances.Any(random)), disturbances.Any(random));
            var exact = StatedStep.At(problem, Exact.Of(state), Exact.Of(w)).SelectMany(Exact.Rounded);
            Assert.Equal(exact, plant.At(state, w).SelectMany(row => row), (a, b) => Math.Abs(a - b) < 1e-12);
        }
    }

    [Theory]
    [InlineData("between_matrices", "", "uncertain")]
    [InlineData("unknown_mass", "", "sampled")]
    [InlineData("unknown_mass", "require f == 0 or abs(f) >= 1", "sampled")]
    [InlineData("between_matrices", "avoid x in [4 6; -1 1]", "sampled")]
    public void Proved_sets_pass_and_sampling_is_owned_up_to(string name, string more, string label)
    {
        var auditor = new Auditor(Problem(Field(name) + more), Deadline.None, _ => { });
        Assert.Null(auditor.Refute(new AuditedSet(Solve(Field(name) + more).Table.Set())));
        var findings = auditor.Findings.ToDictionary();
        Assert.Contains(label, findings.Keys);
        Assert.Equal(findings.ContainsKey("sampled"), findings["invariance"].Contains("at the sampled values"));
    }

    [Theory]
    [InlineData("between_matrices", "t in [0, 1]", "t == 0.5")]
    [InlineData("unknown_mass", "mass in [1, 2]", "mass == 1.5")]
    [InlineData("unknown_mass", "mass in [1, 2]", "mass in [1, 1.8]")]
    [InlineData("lane_by_speed", "30/3.6", "26/3.6")]
    public void A_set_that_is_safe_at_fewer_values_is_refuted(string name, string assumed, string fewer)
    {
        var set = Solve(Field(name).Replace(assumed, fewer)).Table.Set();

        // The measured speed is a state, so its range must be opened for the fault to be one of the matrices.
        var speed = name == "lane_by_speed" ? 4 : -1;
        bool IsRange(Plane row) => row.Normal.Index().All(entry => (entry.Item > 0) == (entry.Index == speed) && entry.Item >= 0);
        Plane[] opened = [.. set.Single().Select(row => IsRange(row) ? row with { Offset = row.Normal[speed] * 30 / 3.6 } : row)];
        AssertLeaks(Field(name), opened);
    }

    [Fact]
    public void One_input_must_serve_every_value_unless_that_is_measured()
    {
        Assert.Null(Refute(Gain + "assume g in [1, 3]", Interval(-1, 1)));
        Assert.Equal(0.2, AssertLeaks(Gain + "assume g in [1, 4]", Interval(-1, 1)).Size, tolerance: 1e-4);

        var told = Gain.Replace("disturbance", "measured");
        Assert.Null(Refute(told + "assume g in [1, 4]", Rectangle(-1, 1, 1, 4)));
        Assert.Equal(0.4, AssertLeaks(told + "assume g in [0.4, 4]", Rectangle(-1, 1, 0.4, 4)).State[1], tolerance: 1e-6);
    }

    [Fact]
    public void A_fault_between_the_extremes_is_found()
    {
        var bulging = Flip.Replace("a*x", "(0.5 + 2.2*a*(1 - a))*x");
        Assert.Null(Refute(bulging + "assume a == 0 or a == 1", Interval(-1, 1)));
        Assert.Equal(0.5, AssertLeaks(bulging + "assume a in [0, 1]", Interval(-1, 1)).Disturbance[0]);
    }

    [Theory]
    [InlineData(1, "a*x")]
    [InlineData(1e-5, "a*x")]
    [InlineData(1e-5, "a*a*a*x")]
    public void A_hole_between_the_pieces_that_the_corners_land_in_is_found(double hole, string step)
    {
        // No sample has a = 0, which is what hits the hole.
        Plane[][] set = [Interval(-5, -hole), Interval(hole, 5)];
        var flip = Flip.Replace("a*x", step);
        Assert.Null(Refute(flip + "assume a == -1 or a == 1", set));
        var leak = AssertLeaks(flip + "assume a in [-0.93, 1]", set);
        Assert.InRange(leak.Successor[0], -hole, hole);
    }

    [Fact]
    public void An_input_may_steer_past_a_hole_only_if_it_is_strong_enough()
    {
        const string Text = """
            state x, y
            input u
            disturbance a
            next x = a*x
            next y = u
            require abs([x; y]) <= 5 and abs(u) <= strength
            assume a in [-0.93, 1]

            """;
        Plane[][] frame =
            [Rectangle(-5, -0.1, -5, 5), Rectangle(0.1, 5, -5, 5), Rectangle(-5, 5, 1, 5), Rectangle(-5, 5, -5, -1)];
        Assert.Null(Refute(Text + "const strength = 1.1", frame));
        AssertLeaks(Text + "const strength = 0.9", frame);
    }

    [Fact]
    public void Successors_may_cross_a_seam()
    {
        var auditor = new Auditor(Problem(Flip + "assume abs(a) <= 1"), Deadline.None, _ => { });
        Assert.Null(auditor.Refute(new AuditedSet([Interval(-5, 0.3), Interval(0.3, 5)])));
        Assert.Contains("where successors land in several pieces", auditor.Findings.ToDictionary()["sampled"]);
    }

    [Fact]
    public void A_lifted_set_answers_to_the_true_plants()
    {
        var controller = QuickModels.Controller(Train);
        Assert.Contains(controller.Blocks, block => block is LiftedSolution);
        Counterexample Audit(string text) => new CompositionAuditor(Problem(text), Deadline.None, _ => { }).Refute(controller);
        Assert.Null(Audit(Train));

        // The middle of the range, and so the nominal plant, stays as it was.
        var leak = Assert.IsType<PlanLeak>(Audit(Train.Replace("[0.998, 1.002]", "[0.9, 1.1]")));
        Assert.StartsWith("k = ", leak.Parameters);
    }

    [Fact]
    public void A_tie_that_the_nominal_plant_lacks_keeps_a_product_together()
    {
        const string Text = """
            state x[5]
            disturbance c
            next x = 0.5*x + [c*x[2]; 0; 0; 0; 0]
            require abs(x) <= 1
            assume abs(c) <= 0.6
            """;
        var cube = HalfSpaces.Around(new double[5], new double[5]).Grown(1).Sides();
        Counterexample Audit(string text) =>
            new FileAuditor(Problem(text), Deadline.None, _ => { }).Refute(new AuditedSet([cube]));
        Assert.Equal(0.1, Assert.IsType<Leak>(Audit(Text)).Size, tolerance: 1e-6);
        Assert.Null(Audit(Text.Replace("0.6", "0.5")));
    }

    /// <summary>Just abs(x) ≤ 1 can be kept safe, or abs(a x) ≤ 2 where a is measured.</summary>
    [Theory]
    [InlineData("disturbance", "a in [1, 2]", new[] { 0.99 }, new[] { 1.05 })]
    [InlineData("disturbance", "a == -2 or a in [1, 2]", new[] { -0.99 }, new[] { 1.05 })]
    [InlineData("measured", "a in [1.5, 2]", new[] { 1.33, 1.5 }, new[] { 4, 2.0 })]
    [InlineData("measured", "a in [1.9, 2]", new[] { 1.05, 1.9 }, new[] { 1.3, 2 })]
    public void Only_states_that_are_truly_lost_are_ruled_out(string kind, string assumed, double[] viable, double[] lost)
    {
        var plant = new ScaledProblem(Problem(
            $"state x\ninput u\n{kind} a\nnext x = a*x + u\nrequire abs(x) <= 5 and abs(u) <= 1\nassume {assumed}"));
        using var adversary = new Adversary(plant, kind == "measured", Deadline.None);
        Assert.False(adversary.RulesOut(plant.States.Rescale(viable)));
        Assert.True(adversary.RulesOut(plant.States.Rescale(lost)));
    }

    private static Counterexample Refute(string text, params Plane[][] set) =>
        new Auditor(Problem(text), Deadline.None, _ => { }).Refute(new AuditedSet(set));

    /// <summary>Replays the leak on the compiler's reading of the equations.</summary>
    private static Leak AssertLeaks(string text, params Plane[][] set)
    {
        var leak = Assert.IsType<Leak>(Refute(text, set));
        var given = Exact.Of([.. leak.State, .. leak.Input, .. leak.Disturbance, 1]);
        var rows = StatedStep.At(Problem(text), Exact.Of(leak.State), Exact.Of(leak.Disturbance));
        var successor = Array.ConvertAll(rows, row => Exact.Dot(row, given).ToDouble());
        Assert.Equal(successor, leak.Successor, (a, b) => Math.Abs(a - b) < 1e-8);
        Assert.Contains(set, piece => piece.Excess(leak.State) <= 1e-8);
        Assert.All(set, piece => Assert.True(piece.Excess(successor) > 0));
        return leak;
    }
}
