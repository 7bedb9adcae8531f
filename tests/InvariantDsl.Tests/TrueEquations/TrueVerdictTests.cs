using InvariantDsl.Emit.CSharp;
using InvariantDsl.Language;
using InvariantDsl.Model;
using InvariantDsl.Tests.Language;
using static InvariantDsl.Tests.Solving;

namespace InvariantDsl.Tests.TrueEquations;

/// <summary>What is read, refused and said of nonlinear and switched plants, and of the time between samples.</summary>
public class TrueVerdictTests
{
    /// <summary>The input can hold it up to 1, which is lost in one fit up to 100, or in a dozen.</summary>
    public const string Cubic = "state x\ninput u\nnext x = x + (x^3 + u)/10\nrequire abs(x) <= 100 and abs(u) <= 1\n";

    private const string Line = "state x\ninput u\nrequire abs(x) <= 2 and abs(u) <= 1\n";

    private const string Wall = """
        state p, v
        input a
        sample 0.5
        der [p; v] = [v; a]
        require abs(p) <= 4 and abs(v) <= 2 and abs(a) <= 1
        avoid abs(p) <= 0.1

        """;

    [Theory]
    [InlineData("next x = sqrt(x + 1) + u", "INV011 4:10", "'sqrt(x + 1)' can be a root of a negative number, near x = ")]
    [InlineData("next x = u/(x - 0.123)", "INV011 4:11", "divides by 'x - 0.123', which can be zero, near x = 0.123")]
    [InlineData("next x = u + log(x^2)", "INV011 4:14", "not above zero")]
    [InlineData("next x = u + tan(x)", "INV011 4:14", "can reach a pole")]
    [InlineData("next x = u + asin(x)", "INV011 4:14", "beyond 1")]
    [InlineData("next x = u + exp(exp(9*x))", "INV011 4:14", "too large")]
    [InlineData("let y = sqrt(x + 2)\nder x = u - y\nsample 0.1", "INV011 4:9", "on the way from one sample to the next")]
    [InlineData("state y\nnext x = u + x*y\nnext y = x", "INV025 5:15", "nothing bounds 'y'")]
    [InlineData("state y\nder x = y + sin(x)\nder y = u\nsample 0.1", "INV025 5:13", "'x' moves with 'y'")]
    [InlineData("state y\nder x = y\nder y = u\nsample 0.1\nguarantee always", "INV025 8:1", "moves with 'y'")]
    [InlineData("der x = -1e6*x + sin(x) + u\nsample 0.1", "INV026 5:1", "too stiff")]
    [InlineData("next x = x + u\nguarantee always", "INV010 5:1", "needs 'der' lines")]
    [InlineData("der x = u\nsample 1\nguarantee often", "INV001 6:11", "'always'")]
    [InlineData("der x = u\nsample 1\nguarantee always\nrequire u == x/2", "INV014 6:1", "held over a sample")]
    [InlineData(
        "der x = u\nsample 1\nguarantee always\nsolve outer epsilon = 0.1", "INV016 7:1", "line 6 asks for every instant")]
    [InlineData("next x = sin(x) + u\nsolve maximal", "INV016 5:1", "needs affine equations")]
    [InlineData("next x = if x*u <= 0 then x else u", "INV009 4:14", "not affine")]
    [InlineData("next x = if norm([x; u]) <= 1 then x else u", "INV009 4:13", "flat sides")]
    [InlineData("next x = if x <= 0 then u", "INV001 4:25", "'else'")]
    [InlineData("next x = if x <= 0 then [u; u] else [x; x; x]", "INV008 4:10", "choose between")]
    [InlineData("next x = u\nrequire (if x <= 0 then u else x) <= 1", "INV009 5:10", "Only 'next' and 'der' lines")]
    public void Bad_equations_get_one_located_error(string lines, string place, string words)
    {
        var shown = Reading.Show(Reading.Only(Line + lines));
        Assert.StartsWith(place + " ", shown);
        Assert.Contains(words, shown);
    }

    [Theory]
    [InlineData("if 1 < 1 then 1/0 else 3", "3")]
    [InlineData("if 1 <= 1 and not 2 > 2 then [1 2] else 0", "1 2")]
    [InlineData("2*if 3 in [0, 1] then 1 else if 1 > 0 then 2 + 3 else 4", "10")]
    [InlineData("if 1 >= 2\n  then 1\n  else\n  -2", "-2")]
    public void A_condition_on_constants_picks_its_branch(string expression, string value) =>
        Assert.Equal(value, Reading.Evaluate(expression));

    [Fact]
    public void The_new_words_are_still_names()
    {
        var problem = Reading.Clean(
            "const if = 2; const then = 3; const else = 4\nstate guarantee\ninput always\n"
            + "next guarantee = sum([if then else])*guarantee + (if + then)*always\nrequire abs([guarantee; always]) <= if");
        Assert.Equal("9 5 0", Reading.Show([problem.NominalRow(0)]));
        Assert.Null(problem.TruePlant);
    }

    [Fact]
    public void The_listing_reads_back_as_the_same_plant()
    {
        var model = Read(Line + "next x = 0.5*(if u < 0 then x else -x) + (if x > 1 then 1 else if x <= -1 then u else 0)/4");
        Assert.Contains("0.5*(if u < 0 then x else -x) + (if x > 1 then 1 else if x <= -1 then u else 0)/4", model.Listing);
        Assert.Equal(Reading.Show(model.Problem), Reading.Show(Read(model.Listing).Problem));
    }

    [Fact]
    public void No_depth_or_number_of_terms_ends_the_reader()
    {
        var chain = string.Concat(Enumerable.Range(0, 3000).Select(k => $"let y{k + 1} = sin(y{k}) + abs(y{k})/9\n"));
        Assert.All(
            [
                "let y0 = x\n" + chain + "next x = y3000/9 + u",
                "next x = " + string.Concat(Enumerable.Repeat("if x <= 0 then u else ", 5000)) + "x",
                "next x = u + sin(1e9*x)*sin(1e8*u)",
            ],
            text => Assert.All(Reading.OnSmallStack(Line + text).Diagnostics, each => Assert.Equal(Rules.OverLimit, each.Rule)));
    }

    [Theory]
    [InlineData("if s < 1 then -0.5 else 0.5")]
    [InlineData("if s == 1 then 0.5 else -0.5")]
    [InlineData("s^2 - 0.5")]
    public void An_input_from_a_finite_set_decides_its_switch_exactly(string push)
    {
        var verdict = Solve($"state x\ninput s\nnext x = x + ({push})\nrequire abs(x) <= 1 and s in {{0, 1}}");
        var runner = CompositionRunner.For(verdict.Controller);
        Assert.Equal([true, true, false, true], new (double X, double S)[] { (0.49, 1), (1, 0), (0.51, 1), (-1, 1) }
            .Select(pair => runner.IsSafe([pair.X], [pair.S])));
    }

    [Theory]
    [InlineData("next x = x - sqrt(max(x, 0))/4 + u")]
    [InlineData("der x = u - sqrt(abs(x))/2\nsample 0.1")]
    [InlineData("der x = u - (if x >= 0 then 0.5 else -0.5)\nsample 0.1\nguarantee always")]
    public void A_root_at_the_edge_of_its_domain_and_friction_that_sticks_are_served(string lines)
    {
        var runner = CompositionRunner.For(Solve(Line + lines).Controller);
        Assert.All([-1.9, 0, 1.9], x => Assert.True(runner.Contains([x])));
    }

    [Fact]
    public void A_saturated_input_is_served_exactly()
    {
        var runner =
            CompositionRunner.For(Solve(Line + "next x = 1.5*x + min(max(2*u, -0.5), 0.25)\nsolve inner rho = 1e-4").Controller);
        Assert.Equal([false, true, true, false], new[] { -0.501, -0.499, 0.999, 1.001 }.Select(x => runner.Contains([x])));
        Assert.Equal([true, true, false], new[] { -1, -0.101, -0.099 }.Select(u => runner.IsSafe([0.8], [u])));
    }

    /// <summary>One fit for all speeds keeps under a third of X.</summary>
    [Fact]
    public void A_measured_value_in_a_nonlinear_term_is_cut_into_modes()
    {
        var verdict = Solve("""
            state offset, heading
            input steer
            measured speed
            sample 0.05
            der offset = speed*sin(heading)
            der heading = speed*tan(steer)/2.7
            require abs([offset; heading; steer]) <= [1; 0.4; 0.3]
            assume speed in [5, 15]
            """);
        var runner = CompositionRunner.For(verdict.Controller);
        Assert.Empty(verdict.Diagnostics);
        Assert.All([5.0, 10, 15], speed => Assert.True(runner.Contains([0, 0.35, speed]) && runner.Contains([0.9, 0, speed])));
        Assert.False(runner.IsSafe([0, 0, 15.1], [0]));
    }

    [Fact]
    public void Ranges_are_narrowed_where_nothing_else_leaves_a_set_and_a_notice_says_so()
    {
        var verdict = Solve(Cubic);
        Assert.Contains("keeps within x in [", Assert.Single(verdict.Diagnostics).Message);
        Assert.Equal(
            [true, true, false], new[] { -0.7, 0.7, 1.001 }.Select(x => CompositionRunner.For(verdict.Controller).Contains([x])));
    }

    [Theory]
    [InlineData(
        "next x = x + 3 + sin(x)/4 + x^2 + u", "The term that costs most is 'x^2', on line 4, and narrowing the range of 'x'")]
    [InlineData("next x = x + 3 + abs(x) + u", "does not show that there is none")]
    [InlineData("der x = 3 + u\nsample 0.1\nguarantee always", "at every instant, which does not show")]
    [InlineData("next x = 3*x + sin(x) + u\nstart x == 1.9", "not in the safe set")]
    public void An_enclosure_without_a_set_is_never_called_empty(string lines, string words)
    {
        var verdict = Solve(Line + lines);
        Assert.Equal(Status.Undecided, verdict.Status);
        Assert.Contains(words, Assert.Single(verdict.Diagnostics).Message);
    }

    [Fact]
    public void A_notice_says_how_far_an_obstacle_can_be_cut_unless_it_cannot()
    {
        var notice = Assert.Single(Solve(Wall).Diagnostics);
        Assert.Equal((Severity.Notice, 6), (notice.Rule.Severity, notice.Location.Line));
        Assert.Contains("by up to about 0.56 in 'p'", notice.Message);
        Assert.Empty(Solve(Wall + "guarantee always").Diagnostics);
        Assert.Empty(Solve(Wall.Replace("avoid abs(p) <= 0.1", "")).Diagnostics);
    }

    /// <summary>A speed's worst course under gusts is straight, so its limit needs no room between the samples.</summary>
    [Fact]
    public void A_limit_is_drawn_in_only_as_far_as_a_path_can_bulge()
    {
        var text = Wall.Replace("avoid abs(p) <= 0.1", "disturbance w\nassume abs(w) <= 0.2").Replace("[v; a]", "[v; a + w]");
        var rows = ModelReader.Read(text + "guarantee always").Problem.SafeStates.Rows().ToLookup(row => row.SoleAxis());
        Assert.All(rows[0], row => Assert.InRange(4 - row.Offset.ToDouble(), 0.8 / 32, 1.2 / 32));
        Assert.All(rows[1], row => Assert.InRange(2 - row.Offset.ToDouble(), 0, 1e-12));
    }
}
