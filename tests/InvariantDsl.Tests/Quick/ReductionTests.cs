using InvariantDsl.Emit.CSharp;
using InvariantDsl.Model;
using InvariantDsl.Reductions;
using InvariantDsl.Tests.Emit;

namespace InvariantDsl.Tests.Quick;

public class ReductionTests
{
    private const string TwoCarts = """
        state p[2], v[2]
        input a[2]
        disturbance w
        next p = p + 0.5*v + 0.125*(a + w)
        next v = v + 0.5*(a + w)
        require abs(p) <= 6 and abs(v) <= 3 and abs(a) <= 1
        assume abs(w) <= 0.1

        """;

    /// <summary>Six coupled states, so that the set is lifted.</summary>
    private const string Chain = """
        state q[3], v[3]
        input u[2]
        disturbance w
        next q = q + 0.4*v
        next v = 0.8*v + 0.2*[-2 1 0; 1 -2 1; 0 1 -2]*q + 0.4*[u[1]; w; u[2]]
        require abs(q) <= 4 and abs(v) <= 4
        assume abs(w) <= 0.1

        """;

    [Theory]
    [InlineData("", 2)]
    [InlineData("require a[1] == 0 or abs(a[1]) >= 0.4\nrequire a[2] in {-1, 0, 1}", 2)]
    [InlineData("avoid p[1] in [1, 2] and abs(v[1]) >= 1", 2)]
    [InlineData("require a[1] == 0 or a[2] == 0", 1)]
    [InlineData("require p[1] <= 0 or abs(a[2]) <= 0.5", 1)]
    [InlineData("require a[1] + a[2] <= 1.5", 1)]
    [InlineData("require p[1] - p[2] <= 8", 1)]
    [InlineData("avoid abs(p) <= 1", 1)]
    public void Only_what_nothing_ties_together_is_split(string more, int groups) =>
        Assert.Equal(groups, Independence.Groups(Solving.Read(TwoCarts + more).Problem).Length);

    [Theory]
    [InlineData("")]
    [InlineData("solve inner rho = 0.01")]
    [InlineData("solve maximal")]
    [InlineData("solve outer epsilon = 0.05, horizon = 2")]
    [InlineData("solve contractive lambda = 0.95")]
    public void Every_method_solves_independent_carts_as_it_solves_one(string method)
    {
        string Carts(int count) => TwoCarts.Replace("[2]", $"[{count}]") + method;
        var (one, many) = (Solving.Solve(Carts(1)), Solving.Solve(Carts(6)));
        var (single, product, random) =
            (new CompositionRunner(one.Controller), new CompositionRunner(many.Controller), new Random(1));
        Assert.Equal((6, false), (many.Controller.Subsystems.Length, many.Figures.IsQuick));
        Assert.Equal((one.Figures.Delta, one.Figures.Rho?[1]), (many.Figures.Delta, many.Figures.Rho?[11]));
        for (var trial = 0; trial < 500; trial++)
        {
            double[] Draw(double size) => [.. Enumerable.Range(0, 6).Select(_ => size * ((2 * random.NextDouble()) - 1))];
            double[] p = Draw(6), v = Draw(2), wish = Draw(2), u = new double[6], own = new double[6];
            var carts = Enumerable.Range(0, 6).ToList();
            Assert.Equal(carts.TrueForAll(k => single.Contains([p[k], v[k]])), product.Contains([.. p, .. v]));
            var isSafe = carts.TrueForAll(k => single.TryFilter([p[k], v[k]], [wish[k]], own.AsSpan(k, 1)));
            Assert.Equal(isSafe, product.TryFilter([.. p, .. v], wish, u));
            Assert.Equal(isSafe ? own : Array.ConvertAll(wish, a =>
                Math.Clamp(a, -1 - (one.Figures.Delta ?? 0), 1 + (one.Figures.Delta ?? 0))), u, (a, b) => Math.Abs(a - b) < 1e-9);
        }
    }

    [Fact]
    public void One_hopeless_subsystem_makes_the_whole_empty()
    {
        var verdict = Solving.Solve(TwoCarts + "state z\nnext z = z + w\nrequire abs(z) <= 1");
        Assert.Equal(Status.Empty, verdict.Status);
        Assert.Contains("concerns z,", verdict.Diagnostics.Single().Message);
    }

    [Fact]
    public void Without_a_solve_line_the_quick_method_stands_in_with_a_notice()
    {
        var verdict = Solving.Solve(FieldCase.Text("large/platoon") + "limit seconds = 20");
        Assert.True(verdict is { Status: Status.Solved, Figures.IsQuick: true });
        Assert.Equal((Rules.QuickInstead, Severity.Notice), (verdict.Diagnostics.Single().Rule, Rules.QuickInstead.Severity));
        Assert.Contains("'solve quick'", verdict.Diagnostics[0].Message);
    }

    [Fact]
    public void A_margin_that_eats_the_set_is_made_good_by_the_quick_set()
    {
        var model = Solving.Read(FieldCase.Text("large/cart_pole_1khz"));
        var (verdict, viable) = (Compiler.Solve(model), FieldCase.Of("large/cart_pole_1khz").Viable);
        var runner = new CompositionRunner(verdict.Controller);
        Assert.InRange(viable.Count(x => runner.Contains(x)), 0.93 * viable.Length, viable.Length);
        Assert.Equal([Rules.QuickInstead], verdict.Diagnostics.Select(diagnostic => diagnostic.Rule));
        Assert.Equal(2, verdict.Controller.Subsystems.Single().Set.Parts.Length);
        Assert.Null(Compiler.Check(model.Problem, verdict.Controller));
    }

    [Theory]
    [InlineData("platoon", "solve inner\nlimit seconds = 0.2", "seconds")]
    [InlineData("masses_10", "solve maximal", "memory")]
    public void A_method_that_was_asked_for_offers_the_quick_one_when_it_runs_out(string name, string lines, string resource)
    {
        var message = Assert.Single(Solving.Solve(FieldCase.Text("large/" + name) + lines).Diagnostics, one =>
            one.Rule == Rules.OutOfBudget).Message;
        Assert.Contains(resource, message);
        Assert.Contains("'solve quick'", message);
    }

    [Fact]
    public void A_plant_that_must_keep_moving_between_parts_gets_the_exact_iterations_set()
    {
        var runner = new CompositionRunner(Solving.Solve("""
            state x[3]
            next x = -0.9*x + [0; 0.01*x[1]; 0.01*x[2]] - [0.1*x[1]; 0; 0] + [u; 0; 0]
            input u
            require abs(x) <= 2 and abs(u) <= 0.1
            avoid abs(x[1]) <= 1
            solve quick
            """).Controller);
        Assert.True(runner.Contains([1.5, 0, 0]));
    }

    [Theory]
    [InlineData("require abs(u) <= 1")]
    [InlineData("require abs(u) <= 1 and (u[1] == 0 or abs(u[1]) >= 0.2)")]
    [InlineData("require u[1] in {-1, -0.5, 0, 0.5, 1} and u[2] in [0, 1]")]
    [InlineData("require abs(u) <= 1\navoid u >= 0.5")]
    [InlineData("require abs(u) <= 1 and u[1] + 2*u[2] == 0.1")]
    [InlineData("require abs(u[1]) <= 1 and u[2] == 0.1")]
    [InlineData("require abs(u[1]) + abs(u[2]) <= 1 and abs(u[1] + 0.2*v[1]) <= 0.8")]
    [InlineData("require abs(u) <= 1 and (q[1] <= 1 or abs(u[2]) <= 0.5)")]
    [InlineData("require abs(u) <= [1; 1e-7]")]
    [InlineData("require abs(u[1]) <= 1 and u[2] == 0")]
    [InlineData("require abs(u) <= [1; 1e9] and abs(q[1] - q[2]) <= 1e12")]
    [InlineData("require abs(u) <= 1 and q[1] + q[3] >= 0.5 and q[2] >= 0")]
    [InlineData("require abs(u) <= 1\navoid q[1] in [1, 2] and q[3] in [-1, 0.5]")]
    [InlineData("require abs(u) <= 1\nstate r\nnext r = r\nrequire abs(r) <= 9 and abs(q[1] - r) <= 1.5")]
    [InlineData("require abs(u) <= 1\nstate d\nnext d = w\nrequire abs(d) <= 0.1 and abs(q[1] + d) <= 3")]
    [InlineData("require abs(u) <= 1\ndisturbance g[2]\nstate z\nnext z = z/2 + q[1]/9 + g[1] - g[2]\n"
        + "require abs(z) <= 1\nassume abs(g[1]) + abs(g[2] - 0.1) <= 0.1 or g == [0.2; 0.1]")]
    public void Lifted_sets_take_every_kind_of_limit(string more)
    {
        var model = Solving.Read(Chain + more + "\nsolve quick");
        var verdict = Compiler.Solve(model);
        Assert.True(verdict.Status == Status.Solved, verdict.Diagnostics.LastOrDefault()?.Message);
        Assert.All(verdict.Controller.Blocks, block => Assert.IsType<LiftedSolution>(block));
        Assert.Null(ExactFlight.Refutation(model.Problem, verdict.Controller));
    }

    [Theory]
    [InlineData("state x[6]\nnext x = 0.6*x + 0.3*[x[2:6]; -x[1]]\nrequire abs(x) <= 1 and abs(x[1] + x[2]) <= 1")]
    [InlineData("state x[2]\nnext x = x/2\nrequire abs(x) <= 1")]
    [InlineData("state x[2]\ninput u\nnext x = x/2 + [u; 0]\nrequire abs(x) <= 1 and abs(u) <= 1")]
    public void Blocks_without_inputs_compile_and_answer(string text)
    {
        var model = Solving.Read(text + "\nsolve quick");
        var (controller, n) = (Compiler.Solve(model).Controller, model.Problem.States.Length);
        var code = new GeneratedClass(controller, model);
        Assert.True(code.Contains(new double[n]));
        Assert.False(code.Contains([.. new double[n - 1], 1.1]));
        Assert.Null(ExactFlight.Refutation(model.Problem, controller));
    }

    [Fact]
    public void Rooms_that_only_touch_are_joined_by_a_part_across_the_seam()
    {
        var runner = new CompositionRunner(Solving.Solve(TwoCarts + """
            require p in [-6 0; -6 6] or p in [0 6; -1 1]
            solve quick
            """).Controller);
        Assert.True(runner.Contains([-0.2, 0, 2, 0]));
    }
}
