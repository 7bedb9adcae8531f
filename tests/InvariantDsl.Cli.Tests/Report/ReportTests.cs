using InvariantDsl.Cli.Report;
using InvariantDsl.Emit.CSharp;
using InvariantDsl.Model;
using PuppeteerSharp;

namespace InvariantDsl.Cli.Tests.Report;

public sealed class ReportTests(Browser browser) : Workspace, IClassFixture<Browser>
{
    private readonly List<string> faults = [];
    private IPage page;

    [FactWith(Browser.Program)]
    public async Task The_picture_is_the_set_on_whichever_slice_is_chosen()
    {
        await OpenOnFirstStates(Case("rotor_inner_p10"));
        Assert.Equal("solved", await Text("#verdict"));
        var runner = new TableRunner(Models.Solve(Repository.CaseText("rotor_inner_p10")).Table);
        await AssertDrawn("safe", (-35, 5), (-10, 10), (px, py) => runner.Contains([px, py, 0, 0]));

        await Set("input[type=range][aria-label=vx]", "0.45");
        await AssertDrawn("safe", (-35, 5), (-10, 10), (px, py) => runner.Contains([px, py, 0.45, 0]));

        await page.SelectAsync("#state-controls select[name=up]", "3");
        await Set("input[type=number][aria-label=py]", "2.2");
        await AssertDrawn("safe", (-35, 5), (-0.5, 0.5), (px, vy) => runner.Contains([px, 2.2, 0.45, vy]));
        Assert.Empty(faults);
    }

    [FactWith(Browser.Program)]
    public async Task Products_and_lifted_sets_are_drawn_as_the_controller_has_them()
    {
        await OpenOnFirstStates(Write("drone.inv", QuickModels.Drone));
        var drone = new CompositionRunner(QuickModels.Controller(QuickModels.Drone));
        await Set("input[type=number][aria-label='v[1]']", "1.8");
        await AssertDrawn("safe", (-5, 5), (-3, 3), (x, y) => drone.Contains([x, y, 1.8, 0]));
        Assert.Matches(@"Left outat most \d(\.\d)?%", await Text("#figures"));

        await OpenOnFirstStates(Write("mixed.inv", QuickModels.Mixed));
        var mixed = new CompositionRunner(QuickModels.Controller(QuickModels.Mixed));
        await Set("input[type=number][aria-label=s]", "2");
        await Set("input[type=number][aria-label='v[1]']", "1.5");
        await AssertDrawn("safe", (-3, 3), (-2, 2), (s, x) => mixed.Contains([s, x, 0, 0, 1.5, 0, 0]));
        await page.SelectAsync("#state-controls select[name=across]", "4");
        await AssertDrawn("safe", (-2, 2), (-2, 2), (v, x) => mixed.Contains([2, x, 0, 0, v, 0, 0]));
        Assert.StartsWith("In the safe set", await Text("#membership"));
        await Click(1.9, 1.9);
        Assert.StartsWith("Not in the safe set", await Text("#membership"));

        await OpenOnFirstStates(Write("vast.inv", QuickModels.Vast));
        await AssertDrawn("safe", (-5, 5), (-5, 5), (x, y) => Math.Abs(x) is < 1 or > 2 && Math.Abs(y) is < 1 or > 2);
        Assert.Empty(faults);
    }

    [FactWith(Browser.Program)]
    public async Task A_lifted_set_shows_its_safe_inputs_and_no_iterates()
    {
        await Open(Write("chain.inv", QuickModels.Chain), 0);
        var runner = new CompositionRunner(QuickModels.Controller(QuickModels.Chain));
        var states = QuickModels.States(QuickModels.Chain, 400).Where(state => runner.Contains(state));
        double[][] limited = [.. states.Where(state => runner.IsSafe(state, [1]) != runner.IsSafe(state, [-1])).Take(5)];
        Assert.NotEmpty(limited);
        foreach (var state in limited)
        {
            double[] low = new double[runner.MaxIntervalCount], high = new double[runner.MaxIntervalCount];
            var count = runner.GetSafeIntervals(state, low, high);
            var ends = await page.EvaluateFunctionAsync<double[]>(
                "state => { stateView.point = state; stateChanged(); "
                    + "return within(inputView, inputsHere).flat().map(([u]) => u); }",
                (object)state);
            Assert.Equal(low[0], ends.Min(), tolerance: 1e-3);
            Assert.Equal(high[count - 1], ends.Max(), tolerance: 1e-3);
        }

        await page.ClickAsync("#mode [value=iterates]");
        Assert.Equal("This stage builds a lifted set, whose iterates are not drawn.", await Text("#iterate-note"));
        Assert.Empty(faults);
    }

    [FactWith(Browser.Program)]
    public async Task The_safe_inputs_follow_a_measured_value_that_multiplies()
    {
        await Open(Write("scheduled.inv", UncertainModels.Scheduled), 0);
        Assert.Contains("every assumed value of s, t,", await Text("#proved"));
        var runner = new CompositionRunner(QuickModels.Controller(UncertainModels.Scheduled));
        double[][] states = [.. QuickModels.States(UncertainModels.Scheduled, 150), [0, 0, 0]];
        double[][] inputs = [[0.9, 0], [-0.9, 0.5], [0.1, -0.9]];
        var shown = await page.EvaluateFunctionAsync<bool[]>(
            "(states, inputs) => states.flatMap(x => inputs.map(u => holds(safeInputs(subsystems, x, 2), u)))", states, inputs);
        Assert.Equal(states.SelectMany(x => inputs.Select(u => runner.IsSafe(x, u))), shown);
        Assert.Contains(shown.Chunk(3), answers => answers.Distinct().Count() == 2);

        await Open(Write("tube.inv", UncertainModels.Tube), 0);
        Assert.Contains("Limitx <= 10the set reaches 4.0", await Text("#figures"));
        Assert.Empty(faults);
    }

    [FactWith(Browser.Program)]
    public async Task The_page_opens_where_the_set_differs_most_and_shows_a_flight_over_time()
    {
        var model = Write("m.inv", "state heat\nder heat = -heat\nrequire abs(heat) <= 1\n" + Models.Cart);

        await Open(model, 0, "--plant", "mass=1.1", "--noise", "p=0.002");

        Assert.Equal("p,v", await Evaluate("[stateView.across, stateView.up].map(j => data.states[j])"));
        Assert.Matches(@"mass = 1\.1.* p = 0\.002.* corrects \d\d+ .* no limit is broken", await Text("#flight-note"));
        Assert.Equal(
            "Depth in the safe set,f,heat,p,v",
            await Evaluate("[...byId('lanes').children].map(lane => lane.firstChild.textContent)"));
        Assert.InRange(await page.EvaluateExpressionAsync<double>("Math.max(...data.flight.states[1].map(Math.abs))"), 0.8, 1);
        Assert.Equal(6, (await page.QuerySelectorAllAsync("#lanes .curve")).Length);

        await Open(Write("sensed.inv", Models.Encoder), 0);
        Assert.Contains("one of estimates", await Text("header p"));
        Assert.Equal(2, (await page.QuerySelectorAllAsync("#lanes .estimate")).Length);
        Assert.Empty(faults);
    }

    [FactWith(Browser.Program)]
    public async Task A_click_shows_the_safe_inputs_there()
    {
        await Open(Case("dead_zone"), 0);
        await AssertDrawn("avoided", (-6, 6), (-3, 3), (p, v) => p is > -1 and < 2 && Math.Abs(v) > 1);
        await Click(-4, 0);
        Assert.Equal("In the safe setSafe inputs: a in [−1, −0.4] or {0} or [0.4, 1]", await Text("#membership"));
        await Click(5, 2.5);
        Assert.Equal("Not in the safe setNo input is safe here.", await Text("#membership"));
        await Click(0, 2);
        Assert.StartsWith("Outside the limits", await Text("#membership"));
        Assert.Empty(faults);
    }

    [FactWith(Browser.Program)]
    public async Task One_state_no_input_and_three_inputs_all_work()
    {
        await Open(Write("line.inv", Models.Line), 0);
        Assert.Matches(@"^(29\.\d|30|30\.\d)%$", await Text("#figures b"));
        await Set("input[type=number][aria-label=x]", "2");
        Assert.EndsWith("u in [−4, −2]", await Text("#membership"));

        await Open(Case("no_input"), 0);
        Assert.StartsWith("In the safe set", await Text("#membership"));

        var three = Write(
            "three.inv",
            """
            state x
            input a, b, c
            next x = x + a + b + c
            require abs(x) <= 1 and abs([a; b]) <= 0.1 and c in [-1, 3]
            """
        );
        await Open(three, 0);
        await Set("input[type=number][aria-label=x]", "0.95");
        Assert.True(
            await page.EvaluateExpressionAsync<bool>("document.querySelector('#inputs .safe .fill').getBBox().width > 0")
        );
        Assert.Empty(faults);
    }

    [FactWith(Browser.Program)]
    public async Task Without_a_controller_the_iterates_shrink_away()
    {
        foreach (var (name, code) in new[] { ("too_windy", 1), ("thin_hole_inner", 3) })
        {
            await Open(Case(name), code);
            Assert.Contains("INV10", await Text(".notice"));
            Assert.EndsWith("Nothing is left.", await Text("#iterate-note"));
            var sizes = await page.EvaluateExpressionAsync<double[]>(
                "[...document.querySelectorAll('#states .iterate .fill')].map(p => p.getBBox()).map(b => b.width * b.height)"
            );
            Assert.Equal(sizes.OrderDescending(), sizes);
            Assert.True(sizes[0] > 0 && sizes[^1] == 0);

            await Set("#iterate", "0");
            Assert.Single(await page.QuerySelectorAllAsync("#states .iterate"));
            Assert.NotEmpty(await page.QuerySelectorAllAsync("#sizes .dot"));
        }

        Assert.Empty(faults);
    }

    [FactWith(Browser.Program)]
    public async Task Hostile_text_stays_text()
    {
        const string Title = "<img src=x onerror=window.hacked=1>{{data}}";
        await Open(Write(Title + ".inv", Models.Hostile), 0);
        Assert.Equal(Title, await Text("h1"));
        Assert.Equal(Models.Hostile.Split('\n')[0], await Text("#model li"));
        Assert.Contains("__proto__ in [", await Text("#membership"));
        Assert.False(
            await page.EvaluateExpressionAsync<bool>(
                "'hacked' in window || document.images.length > 0 || document.scripts.length !== 2"
            )
        );
        Assert.Empty(faults);
    }

    [Fact]
    public void A_model_with_errors_gets_no_page()
    {
        Invc("report", Case("invalid_misspelt"), "-o", PathOf("page.html")).Exits(2);
        Assert.Empty(FileNames);
    }

    [Fact]
    public void A_long_search_keeps_every_figure_but_few_iterates()
    {
        var (history, asked) = (new History(), 0);
        var large = Enumerable.Repeat(new Plane([1], 1), 3000).ToArray();
        for (var index = 1; index <= 2000; index++)
        {
            history.Record(new Iterate("inner", index, 1, 1.0 / index, () => asked++ >= 0 ? [large] : null));
        }

        var moments = Assert.Single(history.Sampled()).Moments;
        Assert.Equal(2000, moments.Count);
        Assert.InRange(asked, 10, 50);
        Assert.InRange(moments.Count(moment => moment.Set is not null), 4, 7);
    }

    private async Task OpenOnFirstStates(string model)
    {
        await Open(model, 0);
        await page.SelectAsync("#state-controls select[name=across]", "0");
        await page.SelectAsync("#state-controls select[name=up]", "1");
    }

    private async Task Open(string model, int code, params string[] options)
    {
        Invc(["report", model, "-o", PathOf("page.html"), .. options]).Exits(code);
        await (page?.CloseAsync() ?? Task.CompletedTask);
        page = await browser.Open(PathOf("page.html"), faults);
    }

    private Task<string> Evaluate(string list) => page.EvaluateExpressionAsync<string>($"String({list})");

    private Task<string> Text(string selector) =>
        page.EvaluateFunctionAsync<string>("selector => document.querySelector(selector).textContent", selector);

    private Task Set(string selector, string value) =>
        page.EvaluateFunctionAsync(
            "(selector, value) => Object.assign(document.querySelector(selector), { value }).dispatchEvent(new Event('input'))",
            selector,
            value
        );

    private async Task Click(double across, double up)
    {
        var corner = await (await page.QuerySelectorAsync("#states")).BoundingBoxAsync();
        var offset = await page.EvaluateFunctionAsync<decimal[]>("(x, y) => [statePlot.x(x), statePlot.y(y)]", across, up);
        await page.Mouse.ClickAsync(corner.X + offset[0], corner.Y + offset[1]);
    }

    /// <summary>
    /// Asks the browser which random points a layer covers. One that is within a rounding of the edge may differ.
    /// </summary>
    private async Task AssertDrawn(
        string layer,
        (double Low, double High) across,
        (double Low, double High) up,
        Func<double, double, bool> expected
    )
    {
        var random = new Random(0);
        var points = Enumerable.Range(0, 1000).Select(_ => new[] { Any(across), Any(up) }).ToList();
        var drawn = await page.EvaluateFunctionAsync<bool[]>(
            """
            (selector, points) => points.map(([x, y]) =>
              document.querySelector(selector).isPointInFill(new DOMPoint(statePlot.x(x), statePlot.y(y))))
            """,
            $"#states .{layer} .fill",
            points
        );
        Assert.InRange(drawn.Count(covered => covered), 50, 950);
        Assert.InRange(points.Where((point, i) => drawn[i] != expected(point[0], point[1])).Count(), 0, 1);

        double Any((double Low, double High) range) => range.Low + random.NextDouble() * (range.High - range.Low);
    }
}
