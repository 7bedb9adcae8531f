using System.Globalization;
using System.Text.RegularExpressions;

namespace InvariantDsl.Cli.Tests.Commands;

public sealed partial class ClosedLoopTests : Workspace
{
    [Theory]
    [InlineData("random")]
    [InlineData("worst")]
    public void Each_row_follows_from_the_last_and_keeps_every_limit(string disturbance)
    {
        var rows = Rows(
            Invc("simulate", Case("dead_zone"), "--steps", "3000", "--disturbance", disturbance),
            "step,p,v,desired_a,a,w,safe"
        );
        Assert.Equal(3000, rows.Count);
        foreach (var (row, next) in rows.Zip(rows.Skip(1)))
        {
            var (p, v, a, w) = (row[1], row[2], row[4], row[5]);
            Assert.Equal(p + 0.5 * v + 0.125 * (a + w), next[1], tolerance: 1e-12);
            Assert.Equal(v + 0.5 * (a + w), next[2], tolerance: 1e-12);
            Assert.True(Math.Abs(p) <= 6 && Math.Abs(v) <= 3 && !(p is > -1 and < 2 && Math.Abs(v) > 1) && row[6] == 1);
            Assert.True(Math.Abs(a) is 0 or (>= 0.4 and <= 1) && w is (>= -0.1 and <= -0.05) or (>= 0.02 and <= 0.15));
        }

        Assert.Contains(rows, row => Math.Abs(row[1]) > 5.8);
        Assert.Equal(disturbance == "worst", rows.DistinctBy(row => row[5]).Count() <= 4);
    }

    [Fact]
    public void The_worst_disturbance_pushes_towards_the_edge()
    {
        var call = Invc("simulate", Write("m.inv", Models.Line), "--from", "x=-1", "--desired", "u=-4", "--disturbance", "worst");
        var last = Rows(call, "step,x,desired_u,u,w,safe")[^1];
        Assert.Equal([99, -3, -4, 4, -1, 1], last.Select(value => Math.Round(value, 3)));
    }

    [Fact]
    public void A_past_input_is_one_name_despite_its_comma()
    {
        var model = Write("m.inv", "state x; input u; next x = x + prev(u, 2); require abs(x) <= 4 and abs(u) <= 1");
        var call = Invc("simulate", model, "--from", "x=0,prev(u,2)=0.5, prev(u)=-0.25", "--desired", "u=1");
        var rows = Rows(call, "step,x,prev(u),\"prev(u, 2)\",desired_u,u,safe");
        Assert.Equal([1, 0.5, 1, -0.25], rows[1][..4]);
        Invc("plot", model, "-o", PathOf("m.svg"), "--axes", "prev(u, 2),x", "--at", "prev(u)=0").Exits(0);
    }

    [Fact]
    public void A_flat_and_slanted_W_is_kept_to()
    {
        var model = Write("m.inv", Models.Line.Replace("disturbance w", "disturbance w, z") + "\nassume z == 1 - 3*w");
        Assert.All(Rows(Invc("simulate", model), "step,x,desired_u,u,w,z,safe"), row =>
            Assert.Equal(1 - 3 * row[4], row[5], tolerance: 1e-12)
        );
    }

    [Fact]
    public void The_seed_decides_the_run()
    {
        string Run(string seed) => Invc("simulate", Case("paper_inner"), "--seed", seed).Exits(0).Output;
        Assert.Equal(Run("5"), Run("5"));
        Assert.NotEqual(Run("5"), Run("6"));
    }

    [Fact]
    public void Columns_suit_the_model()
    {
        Rows(Invc("simulate", Case("no_input")), "step,x[1],x[2],w[1],w[2],safe");
        Rows(
            Invc("simulate", Write(Models.HostileFileName, Models.Hostile)),
            "_step,step,θ,desired___proto__,__proto__,safe,_safe"
        );
        var sampled = Write("m.inv", "state x\ninput u\nsample 50 ms\nder x = u\nrequire abs(x) <= 1 and abs(u) <= 1");
        Assert.Equal(0.15, Rows(Invc("simulate", sampled), "step,time,x,desired_u,u,safe")[3][1]);
    }

    [Fact]
    public void The_guard_holds_a_heavier_plant_with_noisy_readings_that_the_filter_loses()
    {
        string[] call =
            ["simulate", Write("m.inv", Models.Cart), "--steps=400", "--desired=f=9", "--noise=p=0.002", "--plant=mass=1.2"];

        var rows = Rows(Invc([.. call, "--guard"]), "step,time,p,v,desired_f,f,safe,seen_p,depth,outcome,allowed");

        Assert.InRange(rows.Max(row => row[2]), 0.85, 1);
        Assert.InRange(rows.Max(row => Math.Abs(row[7] - row[2])), 0.0019, 0.002);
        Assert.Equal(rows[0][5] * 0.05 / 1.2, rows[1][3], tolerance: 1e-12);
        Assert.Equal(0.1, rows[^1][8], tolerance: 0.03);
        Assert.Equal([1, 1], rows[^1][9..]);
        Invc([.. call, "--disturbance", "worst"]).Exits(1);
    }

    [Fact]
    public void The_guard_may_start_outside_and_the_exit_code_tells_of_the_limits()
    {
        var call = Invc("simulate", Write("m.inv", Models.Cart), "--guard", "--from", "p=1.5,v=0", "--noise", "1%").Exits(1);

        var rows = call.Output.TrimEnd().Split('\n').Select(row => row.Split(',')).ToArray();

        Assert.Equal(["seen_p", "seen_v", "depth", "outcome", "allowed"], rows[0][7..]);
        Assert.Equal(["2", "0", "1"], [.. rows[1][^2..], rows[^1][^1]]);
    }

    [Theory]
    [InlineData("random")]
    [InlineData("worst")]
    public void A_model_with_sensors_flies_on_its_readings_from_its_start(string disturbance)
    {
        var call = Invc("simulate", Write("m.inv", Models.Encoder), "--desired=f=2", "--disturbance=" + disturbance);

        var rows = Rows(call, "step,time,p,v,desired_f,f,noise,safe,y,estimated_p,estimated_v,depth,outcome,allowed");

        Assert.InRange(rows[0][2], 0.2, 0.4);
        Assert.InRange(rows[^1][2], 0.8, 1);
        Assert.All(rows, row => Assert.Equal([1, row[2] + row[6]], row[7..9]));
        Assert.InRange(rows.Max(row => Math.Abs(row[3] - row[10])), 1e-4, 0.2);
    }

    [Fact]
    public void Sensors_that_are_worse_than_stated_are_noticed_and_take_no_further_noise()
    {
        var model = Write("m.inv", Models.Encoder);

        Assert.EndsWith(",2,1\n", Invc("simulate", model, "--plant=grain=0.05", "--steps=20").Exits(0).Output);
        Assert.Contains("states their noise", Invc("simulate", model, "--noise=1%").Exits(2).Error);
    }

    [Theory]
    [InlineData("--noise", "-1%", "cannot be negative")]
    [InlineData("--noise", "q=1", "'q' is no state")]
    [InlineData("--noise", "0.1", "takes name=value")]
    [InlineData("--plant", "mass", "--plant takes name=value")]
    [InlineData("--plant", "weight=2", "weight")]
    [InlineData("--plant", "mass=0", "the model has errors")]
    public void A_flight_that_cannot_be_is_refused(string option, string value, string reason) =>
        Assert.Contains(reason, Invc("simulate", Write("m.inv", Models.Cart), $"{option}={value}").Exits(2).Error);

    [Fact]
    public void A_query_gives_the_safe_interval_and_the_nearest_input()
    {
        var lines = Invc("query", Write("m.inv", Models.Line), "--at", "x=2", "--desired", "u=1").Exits(0).Output.Split('\n');
        Assert.Equal("x = 2: in the safe set", lines[0]);
        Assert.Equal([-4, -2], Numbers(lines[1]));
        Assert.EndsWith("u = 1, which is not safe", lines[2]);
        Assert.Equal([-2], Numbers(lines[3]));
    }

    [Fact]
    public void A_query_gives_a_range_for_each_of_several_inputs()
    {
        var model = Write(
            "m.inv",
            """
            state p, q
            input a, b
            next [p; q] = [p + a; q + b]
            require abs([p; q]) <= 5 and abs(a) + abs(b) <= 2
            solve maximal
            """
        );
        var lines = Invc("query", model, "--at", "q=0", "--at", "p=4.5").Exits(0).Output.Split('\n');
        Assert.Equal([-2, 0.5, -2, 2], Numbers(lines[1] + lines[2]));
        Assert.Contains("needs a value for q too", Invc("query", model, "--at", "p=0").Exits(2).Error);
    }

    [Fact]
    public void A_query_outside_the_set_gives_the_fallback() =>
        Assert.Matches(
            "^x = 9: not in the safe set\n  why .*\n  safe inputs none\n  fallback    u = 4\n$",
            Invc("query", Write("m.inv", Models.Line), "--at", "x=9", "--desired", "u=7").Exits(1).Output
        );

    private static List<double[]> Rows(Outcome outcome, string header)
    {
        var lines = outcome.Exits(0).Output.TrimEnd().Split('\n');
        Assert.Equal(header, lines[0]);
        return [.. lines.Skip(1).Select(line => line.Split(',').Select(Parse).ToArray())];
    }

    private static IEnumerable<double> Numbers(string line) =>
        Number().Matches(line).Select(match => Math.Round(Parse(match.Value), 3));

    private static double Parse(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"-?\d[\d.e-]*")]
    private static partial Regex Number();
}
