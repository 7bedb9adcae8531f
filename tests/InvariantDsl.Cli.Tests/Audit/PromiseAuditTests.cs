using InvariantDsl.Audit;
using InvariantDsl.Audit.Promises;
using InvariantDsl.Audit.Solvers;
using InvariantDsl.Cli.Inspection;
using InvariantDsl.Language;
using InvariantDsl.Model;
using static InvariantDsl.Cli.Tests.Support.Models;
using static InvariantDsl.Cli.Tests.Support.UncertainModels;

namespace InvariantDsl.Cli.Tests.Audit;

/// <summary>Every set here is invariant, so only what its method promises besides can be at fault.</summary>
public sealed class PromiseAuditTests
{
    private const string Walk =
        "state x\ninput u\ndisturbance w\nnext x = x + u + w\nrequire abs(x) <= 10\nassume abs(w) <= 0.25\n";

    [Theory]
    [InlineData("", 0.02)]
    [InlineData(" epsilon = 0.3", 0.3)]
    public void A_minimal_set_may_be_epsilon_too_large_and_no_more(string option, double epsilon)
    {
        Assert.Null(Refute(Tube + option, Interval(-0.99 * epsilon, 4 + (0.99 * epsilon))));
        var stray = Assert.IsType<Stray>(Refute(Tube + option, Interval(-1.01 * epsilon, 4)));
        Assert.Equal(1.01, stray.Times, tolerance: 1e-4);
    }

    /// <summary>The minimal set is the diamond of radius 2, and the corners of the box around it are 1 from it.</summary>
    [Theory]
    [InlineData("1.01", true)]
    [InlineData("0.99", false)]
    [InlineData("[1.6; 0.5]", true)]
    [InlineData("[1.4; 0.5]", false)]
    public void A_corner_can_be_too_far_although_every_facet_touches(string epsilon, bool passes)
    {
        var text = $"state x[2]\ndisturbance w[2]\nnext x = x/2 + w\nassume norm(w, 1) <= 1\nsolve minimal epsilon = {epsilon}";
        Assert.Equal(passes ? null : typeof(Stray), Refute(text, Rectangle(-2, 2, -2, 2))?.GetType());
    }

    [Theory]
    [InlineData("disturbance w[5]\nassume abs(w) <= 1", null)]
    [InlineData("disturbance w\nassume abs(w) <= 1", typeof(Stray))]
    [InlineData("disturbance w[5]\nassume abs(w) <= 1 and w[1] + w[2] <= 1", typeof(Stray))]
    public void A_product_is_too_large_where_disturbances_move_its_factors_together(string disturbances, Type? fault)
    {
        const string Loop = "state x[5]\nnext x = x/2 + w\nsolve minimal epsilon = 0.01\n";
        var product = Compiler.Solve(ModelReader.Read(Loop + "disturbance w[5]\nassume abs(w) <= 1")).Controller;
        var (problem, file) = (View.Of(Problem(Loop + disturbances)), new AuditedSet([]) { Product = product.Factors() });
        Assert.Equal(fault, new CompositionAuditor(problem, Deadline.None, _ => { }).Refute(product)?.GetType());
        Assert.Equal(fault, new FileAuditor(problem, Deadline.None, _ => { }).Refute(file)?.GetType());
    }

    [Theory]
    [InlineData("tube_textbook", "5e-5", "1e-5", typeof(Stray))]
    [InlineData("reach_target", "steps = 12", "steps = 10", typeof(Latecomer))]
    public void Proved_sets_pass_but_not_under_a_stricter_promise(string name, string was, string stricter, Type fault)
    {
        var set = Solve(Field(name)).Table.Set();
        Assert.Null(Refute(Field(name), set));
        Assert.IsType(fault, Refute(Field(name).Replace(was, stricter), set));
    }

    /// <summary>Each step gains 0.75, or with the weakest gain 0.25. A union must not count as its hull.</summary>
    [Theory]
    [InlineData("require abs(u) <= 1\ntarget abs(x) <= 1", -4, 4)]
    [InlineData("require abs(u) <= 1\ntarget abs(x) <= 1 or x >= 9.3", -4, 4)]
    [InlineData("require abs(u) <= 1\ntarget abs(x) <= 1\ndisturbance g\nassume g in [0.5, 1]", -2, 2)]
    public void The_target_must_be_reached_in_the_stated_steps(string more, double low, double high)
    {
        var text = (more.Contains("disturbance g") ? Walk.Replace("+ u", "+ g*u") : Walk) + more + "\nsolve reach steps = 4";
        Assert.Null(Refute(text, Interval(low, high)));
        Assert.Equal(high + 0.1, Assert.IsType<Latecomer>(Refute(text, Interval(low, high + 0.1))).State[0], tolerance: 1e-6);
    }

    private static Counterexample Refute(string text, params Plane[][] set) =>
        new Auditor(View.Of(Problem(text)), Deadline.None, _ => { }).Refute(new AuditedSet(set));
}
