using InvariantDsl.Audit;
using InvariantDsl.Audit.Solvers;
using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Reductions.Untrusted;
using InvariantDsl.Synthesis;
using InvariantDsl.Synthesis.Methods.Quick.Split;

namespace InvariantDsl.Cli.Tests.Audit;

/// <summary>A product over groups of states that share U.</summary>
public sealed class SplitAuditTests
{
    private const string Model = """
        state p[2], v[2]
        input f[2]
        disturbance w[2]
        sample 0.2
        der p = v
        der v = [0.7 -0.3; 0.2 0.9]*f + w
        require abs(p) <= 1 and abs(v) <= 1 and abs(f) <= 1
        assume abs(w) <= 0.1
        solve quick
        """;

    [Theory]
    [InlineData("abs(w) <= 0.1", "abs(w) <= 0.15", typeof(Leak))]
    [InlineData("[0.7 -0.3;", "[0.7 -0.2;", typeof(Leak))]
    [InlineData("abs(p) <= 1", "abs(p) <= 0.99", typeof(LimitViolation))]
    [InlineData("abs(f) <= 1", "abs(f) <= 0.99", typeof(Dependence))]
    [InlineData("der p = v", "der p = v + 0.001*[p[2]; 0]", typeof(Dependence))]
    public void A_split_set_fails_under_a_harder_model(string was, string harder, Type fault) =>
        Assert.IsType(fault, Refute(Model.Replace(was, harder)));

    [Fact]
    public void A_split_set_passes() => Assert.Null(Refute(Model));

    private static Counterexample Refute(string model)
    {
        var (problem, budget) = (Models.Problem(Model), new Budget(new WorkLimit(), 1, default));
        var solution = SplitSet.Find(problem, InputHulls.Of(problem).First(), 10_000, new Run(0, budget, null)).Build();
        var auditor = new CompositionAuditor(Models.Problem(model), new Deadline(300, default), _ => { });
        return auditor.Refute(Composition.Of(problem, solution));
    }
}
