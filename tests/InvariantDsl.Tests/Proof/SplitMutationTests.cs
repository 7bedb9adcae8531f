using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Reductions.Untrusted;
using InvariantDsl.Synthesis;
using InvariantDsl.Synthesis.Methods.Quick.Split;
using InvariantDsl.Synthesis.Tables;
using InvariantDsl.Tests.Quick;

namespace InvariantDsl.Tests.Proof;

/// <summary>A product over groups that share U: each forgery must fail the obligation that it breaks.</summary>
public class SplitMutationTests
{
    private const string Model = """
        state p[3], v[3]
        input f[3]
        disturbance w[3]
        sample 0.2
        der p = v
        der v = [0.7 -0.3 0; 0.2 0.9 -0.4; 1 1 1]*f - [0; 0; 1.2] + w
        require abs(p) <= 1 and abs(v) <= 1 and f in [0, 1] and sum(f) <= 2
        assume abs(w) <= 0.05
        solve quick

        """;

    private const string HasInput = "has a safe input", Fits = "fit into U", Apart = "independent";

    private static readonly Dictionary<string, (Func<Solution, Solution> Forge, string Claim)> Forgeries = new()
    {
        ["a wider allotment"] = (s => With(s, 0, g => g with { Ranges = Scaled(g.Ranges, 1.01) }), Fits),
        ["a narrower allotment"] = (s => With(s, 1, g => g with { Ranges = Scaled(g.Ranges, 0.9) }), HasInput),
        ["another centre"] = (s => s with { Split = s.Split with { Centre = [1, 1, 1] } }, Fits),
        ["a move that another group feels"] = (s => With(s, 0, g =>
            g with { Directions = s.Split.Groups[1].Directions, Ranges = Scaled(g.Ranges, 1e-3) }), HasInput),
        ["a state in no group"] = (s => With(s, 0, g => g with { States = g.States[..1] }), Apart),
        ["tied states apart"] =
            (s => With(With(s, 0, g => g with { States = [0, 4] }), 1, g => g with { States = [1, 3] }), Apart),
        ["a plane across groups"] = (s => s with
        {
            Table = s.Table with
            {
                StatePlanes = s.Table.StatePlanes.With(0, plane => plane with { Normal = plane.Normal.With(5, _ => 1e-9) }),
            },
        }, "one group"),
        ["a cell's plane moved out"] = (s => MovedOut(s, s.Table.CellPlanes.Length - 1), "every successor is in the set"),
        ["a limit of U moved out"] = (s => MovedOut(s, 0), "admissible"),
    };

    private static readonly Lazy<(Problem Problem, Solution Solution)> Honest = new(() => Split(Model));

    public static TheoryData<string> Names => [.. Forgeries.Keys];

    [Theory]
    [InlineData("")]
    [InlineData("precision single")]
    public void A_split_set_is_proved_and_holds_in_flight(string line)
    {
        var (problem, solution) = Split(Model + line);
        Assert.Equal(3, solution.Split.Groups.Length);
        Assert.Null(Compiler.Check(problem, solution));
        Assert.Null(problem.Format.IsSingle ? null : ExactFlight.Refutation(problem, Composition.Of(problem, solution)));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_forged_split_is_rejected(string forgery)
    {
        var ((problem, solution), (forge, claim)) = (Honest.Value, Forgeries[forgery]);
        Assert.Contains(claim, Compiler.Check(problem, forge(solution))?.Claim);
    }

    [Fact]
    public void A_split_is_rejected_where_the_dynamics_tie_the_groups()
    {
        var tied = Solving.Read(Model.Replace("der p = v", "der p = v + 1e-9*[p[2]; 0; 0]")).Problem;
        Assert.Contains(Apart, Compiler.Check(tied, Honest.Value.Solution)?.Claim);
    }

    private static (Problem Problem, Solution Solution) Split(string text)
    {
        var (problem, budget) = (Solving.Read(text).Problem, new Budget(new WorkLimit(), 1, default));
        var found = SplitSet.Find(problem, InputHulls.Of(problem).First(), 50_000, new Run(0, budget, null));
        return (problem, (Solution)new StoredTables(problem.Format).Of(found.Build()));
    }

    private static Solution MovedOut(Solution solution, int plane) => solution with
    {
        Table = solution.Table with
        {
            CellPlanes = solution.Table.CellPlanes.With(plane, each => each with { Offset = each.Offset + 0.01 }),
        },
    };

    private static Box Scaled(Box box, double by) => new([.. box.Low.Select(a => by * a)], [.. box.High.Select(a => by * a)]);

    private static Solution With(Solution solution, int group, Func<Allotment, Allotment> change) =>
        solution with { Split = solution.Split with { Groups = solution.Split.Groups.With(group, change) } };
}
