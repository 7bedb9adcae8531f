using InvariantDsl.Emit.CSharp;
using InvariantDsl.Geometry;
using InvariantDsl.Model;
using static System.FormattableString;

namespace InvariantDsl.Tests.Synthesis;

public class MinimalSetTests
{
    private const string Loop = "state x[2]\ndisturbance w[2]\nassume abs(w) <= 0.1\nsolve minimal\n";

    /// <summary>The support of F is a sum that needs no geometry, and that of F + εB adds ε · |g|.</summary>
    [Fact]
    public void Random_loops_get_a_set_between_the_minimal_one_and_epsilon_beyond_it()
    {
        for (var seed = 0; seed < 12; seed++)
        {
            var (random, n) = (new Random(seed), 1 + (seed % 3));
            double[] Any(double size) => Vectors.Of(n, _ => Math.Round(size * ((2 * random.NextDouble()) - 1), 2) + 0.0);
            double[][] a = [.. Enumerable.Range(0, n).Select(_ => Any(0.95 / n))], pushes =
                [.. Enumerable.Range(0, 2 + (seed % 4)).Select(_ => Any(1))];
            double[] drift = Any(5), epsilon = [.. Any(0.02).Select(each => 0.03 + each)];
            static string Literal(params double[][] rows) =>
                "[" + string.Join("; ", rows.Select(row => string.Join(", ", row.Select(each => Invariant($"{each:F3}"))))) + "]";
            var solution = Solving.Solved($"state x[{n}]\ndisturbance w[{n}]\nnext x = {Literal(a)}*x + w + {Literal(drift)}'\n"
                + $"assume w in hull({Literal(pushes)})\nsolve minimal epsilon = {Literal(epsilon)}'");
            var set = Polytope.Of(Vectors.Of(n, _ => -1e3), Vectors.Of(n, _ => 1e3), Assert.Single(solution.Table.Set()));
            for (var trial = 0; trial < 200; trial++)
            {
                var (direction, minimal) = (Any(1), 0.0);
                for (var (k, g) = (0, direction); k < 600; k++, g = g.Times(a))
                {
                    minimal += g.Dot(drift) + pushes.Max(g.Dot);
                }

                Assert.InRange(set.Vertices.Support(direction), minimal - 1e-9, minimal + direction.AbsDot(epsilon) + 1e-9);
            }
        }
    }

    [Fact]
    public void The_default_epsilon_is_a_hundredth_of_each_half_width_in_every_subsystem()
    {
        var verdict =
            Solving.Solve("state x[5]\ndisturbance w[5]\nassume abs(w) <= [1; 2; 3; 4; 5]\nnext x = x/2 + w\nsolve minimal");
        Assert.Equal(5, verdict.Controller.Subsystems.Length);
        Assert.Equal([0.02, 0.04, 0.06, 0.08, 0.1], verdict.Figures.Accuracy, (a, b) => Math.Abs(a - b) < 1e-8);
        var runner = new CompositionRunner(verdict.Controller);
        Assert.True(runner.Contains([2, -4, 6, -8, 10]));
        Assert.False(runner.Contains([2.021, 0, 0, 0, 0]));
    }

    [Fact]
    public void A_feedback_may_be_an_equality_on_an_input()
    {
        const string Step = "next x = [1 1; 0 1]*x + [0.5; 1]*u + w\nrequire abs(u) <= 1\n";
        var named = Solving.Solve(Loop + Step + "let u = -[0.66 1.33]*x");
        var (declared, u) = (Solving.Solve(Loop + Step + "input u\nrequire u == -[0.66 1.33]*x"), new double[1]);
        Assert.Equal(named.Figures.Accuracy, declared.Figures.Accuracy, (a, b) => Math.Abs(a - b) < 1e-9);
        Assert.True(new CompositionRunner(declared.Controller).TryFilter([0.1, 0], [5], u));
        Assert.Equal(-0.066, u[0], 1e-9);
    }

    /// <summary>F is [-0.2, 0.2]², and epsilon 0.002.</summary>
    [Theory]
    [InlineData("0.20001", true)]
    [InlineData("0.19999", false)]
    public void A_limit_nearer_than_epsilon_is_kept_and_one_inside_the_set_leaves_nothing(string limit, bool isSolved)
    {
        var verdict = Solving.Solve(Loop + "next x = x/2 + w\nrequire x[2] <= " + limit);
        Assert.Equal(isSolved ? Status.Solved : Status.Empty, verdict.Status);
        Assert.True(isSolved || verdict.Diagnostics[^1].Message.Contains("drive x[2] to 0.2,", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("next x = [1 0.1; 0 0.5]*x + w", "every mode decays")]
    [InlineData("next x = [0 1; -1 0]*x + w", "every mode decays")]
    [InlineData("next x = 1e40*x + w", "every mode decays")]
    [InlineData("next x = 0.9999999*x + w", "too slowly")]
    [InlineData("next x = x/2 + [w[1] + w[2]; 0]", "No disturbance moves 'x[2]'")]
    [InlineData("input u\nnext x = x/2 + w + u", "free input")]
    [InlineData("next x = x/2 + w\nassume abs(w[1]) >= 0.05", "one convex set")]
    public void A_loop_without_such_a_set_is_told_why(string lines, string reason) =>
        Assert.Contains(reason, Solving.Solve(Loop + lines).Diagnostics[^1].Message);

    [Fact]
    public void An_epsilon_below_the_proofs_room_is_told_a_better_one() =>
        Assert.Contains(
            "or more for 'x'",
            Solving.Solve("state x\ndisturbance w\nassume abs(w) <= 1\nnext x = x/2 + w\nsolve minimal epsilon = 1e-12")
                .Diagnostics[^1].Message);

    /// <summary>Where the states can only move together, opposite corners are far from the minimal set.</summary>
    [Theory]
    [InlineData("disturbance w\nnext x = x/2 + w\nassume abs(w) <= 1", 1)]
    [InlineData("disturbance w[5]\nnext x = x/2 + w\nassume abs(w) <= 1 and abs(w[1] - w[2]) <= 0.1", 4)]
    [InlineData("disturbance w[5]\nnext x = x/2 + w\nassume abs(w) <= 1", 5)]
    [InlineData("disturbance w[5], c\nnext x = x/2 + w + c\nassume abs(w) <= 1 and c == 0", 5)]
    public void States_are_solved_apart_only_where_their_disturbances_are_independent(string plant, int subsystems)
    {
        var controller = Solving.Solve($"state x[5]\n{plant}\nsolve minimal epsilon = 0.01").Controller;
        Assert.Equal(subsystems, controller.Subsystems.Length);
        Assert.True(controller.Holds([2, 2, 2, 2, 2]));
        Assert.Equal(subsystems == 5, controller.Holds([2, -2, 0, 0, 0]));
    }

    [Fact]
    public void The_proof_rejects_a_product_of_states_that_share_a_disturbance()
    {
        const string Limits = "\nnext x = x/2 + w\nrequire abs(x) <= 3\nassume abs(w) <= 1\nsolve minimal epsilon = 0.01";
        var apart = Solving.Solve("state x[5]\ndisturbance w[5]" + Limits).Controller;
        Assert.Contains("independent", Compiler.Check(Solving.Read("state x[5]\ndisturbance w" + Limits).Problem, apart).Claim);
    }
}
