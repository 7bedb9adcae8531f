using InvariantDsl.Model;
using InvariantDsl.Synthesis.Verdicts;
using InvariantDsl.Synthesis.Verdicts.Outlooks;
using static InvariantDsl.Tests.Solving;

namespace InvariantDsl.Tests.Synthesis;

public class OutlookTests
{
    private const string Cart = "state p, v\ninput a\nder p = v\nder v = a\nrequire abs(a) <= 1\n";

    /// <summary>Under full braking p = 5 + 2 t - t²/2, which passes 6 at t = 0.586.</summary>
    [Theory]
    [InlineData("sample 0.1\nrequire p <= 6", "'p <= 6' (line 7) would be lost after about 6 steps, whatever the inputs")]
    [InlineData("sample 0.001\nrequire p <= 6", "'p <= 6' (line 7) would be lost after about 592 steps, whatever the inputs")]
    [InlineData("sample 0.1\navoid p in [6, 9]", "the limit on line 7 would be lost after about 6 steps, whatever the inputs")]
    [InlineData("sample 0.1\nrequire v <= 1", "'v <= 1' (line 7) is broken already")]
    [InlineData("sample 0.1\nrequire p <= 7.1", "")]
    [InlineData(
        "sample 0.1\nrequire p <= 7.1\nrequire v >= 1",
        "'v >= 1' (line 8) would be lost after about 17 steps, whatever the inputs, "
        + "unless 'p <= 7.1' (line 7) is given up first")]
    public void It_names_the_limit_and_the_steps(string lines, string expected)
    {
        var model = Read(Cart + lines);
        Assert.Equal(expected, Of(model.Problem, [5, 2]) is { } outlook ? new LimitText(model).Of(outlook) : "");
    }

    [Theory]
    [InlineData("cart_pole_fast")]
    [InlineData("joint_limit")]
    [InlineData("dead_zone")]
    [InlineData("hexagon")]
    [InlineData("no_input")]
    [InlineData("constant_reference")]
    public void No_state_of_a_proved_set_is_lost_and_most_beyond_it_are(string name)
    {
        var model = Read(Repository.CaseText(name));
        var (contains, random) = (Judge.Membership(Compiler.Solve(model).Controller), new Random(1));
        var (low, high) = Box.Around(model.Problem.StateBounds);
        var states = Enumerable.Range(0, 2000).Select(_ => low.Zip(high, (a, b) => a + (random.NextDouble() * (b - a))).ToArray())
            .ToLookup(contains);
        var outside = states[false].Take(8).ToList();
        Assert.InRange(outside.Count(state => Of(model.Problem, state) is not null), 5, 8);
        Assert.All(outside.Take(3), state => Assert.Null(Of(model.Problem, Boundary(contains, states[true].First(), state))));
    }

    private static Outlook Of(Problem problem, double[] state) =>
        Outlook.Of(problem, state, new SolveOptions().Budget(problem.Limit));
}
