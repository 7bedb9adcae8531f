using Clipper2Lib;
using InvariantDsl.Cli.Drawing;
using InvariantDsl.Cli.Inspection;
using InvariantDsl.Cli.Simulation;
using InvariantDsl.Emit.CSharp;
using static InvariantDsl.Cli.Tests.Support.QuickModels;

namespace InvariantDsl.Cli.Tests.Commands;

/// <summary>Querying, simulating and drawing sets that are no single table.</summary>
public sealed class ComposedSetTests : Workspace
{
    [Theory]
    [InlineData(nameof(Drone))]
    [InlineData(nameof(Mixed))]
    public void Each_inputs_range_ends_where_the_filter_stops(string name)
    {
        var set = new SafeSet(Models.Problem(Named(name)), Controller(Named(name)));
        var limited = 0;
        foreach (var state in States(Named(name), 150).Where(state => set.Runner.Contains(state)).Take(30))
        {
            var ranges = set.InputRanges(state);
            foreach (var (j, sign) in ranges.SelectMany((_, j) => new[] { (j, 1), (j, -1) }))
            {
                var input = new double[ranges.Length];
                Assert.True(set.Runner.TryFilter(state, [.. ranges.Select((_, k) => k == j ? sign * 1e3 : 0)], input));
                Assert.Equal(sign > 0 ? ranges[j][^1].High : ranges[j][0].Low, input[j], tolerance: 0.01);
                limited += Math.Abs(input[j] - Math.Round(input[j])) > 0.05 ? 1 : 0;
            }
        }

        Assert.True(limited > 0);
    }

    [Fact]
    public void A_query_names_the_safe_inputs_of_a_lifted_set()
    {
        var model = Write("m.inv", Chain);
        Assert.Contains(
            "u in [-1, -0.1] or [0, 0] or [0.1, 1]",
            Invc("query", model, "--at", "q[1]=0,q[2]=0,q[3]=0,v[1]=0,v[2]=0,v[3]=0").Exits(0).Output);
        Assert.Contains("none", Invc("query", model, "--at", "q[1]=0,q[2]=0,q[3]=2,v[1]=0,v[2]=0,v[3]=2").Exits(1).Output);
    }

    [Theory]
    [InlineData(nameof(Drone))]
    [InlineData(nameof(Mixed))]
    [InlineData(nameof(Chain))]
    [InlineData(nameof(Vast))]
    public void A_run_stays_safe_under_the_worst_disturbance(string name)
    {
        var csv = Invc("simulate", Write("m.inv", Named(name)), "--steps", "150", "--disturbance", "worst").Exits(0).Output;
        Assert.Equal(150, csv.Split('\n').Count(row => row.EndsWith(",1", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void The_worst_disturbance_pushes_a_lifted_set_towards_its_edge(int sign)
    {
        var loop = new ClosedLoop(Models.Problem(Quadrotor), Controller(Quadrotor), seed: 0);
        var step = loop.Run([0, 0.6 * sign, 0, 0, 1.2 * sign, 0], [0, 0], worstCase: true).First();
        Assert.Equal(0.3 * sign, step.Disturbance[1], tolerance: 1e-9);
    }

    [Theory]
    [InlineData(nameof(Drone), 0, 1, new[] { 0, 0, 1.8, -1 })]
    [InlineData(nameof(Mixed), 1, 4, new[] { 2, 0, 0.3, 0.1, 0, 0, 0 })]
    [InlineData(nameof(Mixed), 2, 0, new[] { 0, 0, 0, 0, 0, 1.4, 0 })]
    public void A_slice_holds_the_states_that_the_controller_does(string name, int across, int up, double[] at)
    {
        var controller = Controller(Named(name));
        var slice = new Slice(across, up, at, Slice.FrameOf(Models.Problem(Named(name)), controller.Figures));
        var (shape, runner, frame) = (slice.Shape(controller), new CompositionRunner(controller), slice.Frame);
        var inside = 0;
        foreach (var point in States(Named(name), 500))
        {
            double OnGrid(int j) => (point[j] - frame.Low[j]) / (frame.High[j] - frame.Low[j]) * Slice.Steps;
            var rings = shape.Count(ring =>
                Clipper.PointInPolygon(new Point64(OnGrid(across), OnGrid(up)), ring) != PointInPolygonResult.IsOutside);
            Assert.Equal(runner.Contains([.. at.Select((held, j) => j == across || j == up ? point[j] : held)]), rings % 2 == 1);
            inside += rings % 2;
        }

        Assert.InRange(inside, 100, 490);
    }

    [Fact]
    public void A_plot_finds_a_slice_that_meets_every_subsystem()
    {
        Assert.DoesNotContain(
            "INV304", Invc("plot", Write("m.inv", Mixed), "-o", PathOf("a.svg"), "--axes", "p[1],v[1]").Exits(0).Error);
        Assert.Contains("INV304", Invc("plot", PathOf("m.inv"), "-o", PathOf("a.svg"), "--at", "s=0").Exits(0).Error);
    }
}
