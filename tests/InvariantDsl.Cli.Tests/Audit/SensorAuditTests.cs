using System.Globalization;
using System.Text.Json.Nodes;
using InvariantDsl.Audit.Solvers;
using InvariantDsl.Cli.Inspection;
using InvariantDsl.Language;
using InvariantDsl.Model;

namespace InvariantDsl.Cli.Tests.Audit;

/// <summary>Guards with observers, flown on the stated plant under the signals that are worst for them.</summary>
public sealed class SensorAuditTests : Workspace
{
    private const string Cart = """
        state p, v
        input a
        disturbance drag, noise
        sample 100 ms
        der p = v
        assume drag in [-0.05, 0.1] and abs(noise) <= 0.002
        require abs(v) <= 1.5 and abs(a) <= 2

        """;

    private const string Track = "require abs(p) <= 1\n", Pushed = "der v = a + drag\n";
    private const string Encoder = "sensor y = p + noise\nstart abs(p) <= 0.5 and abs(v) <= 0.05\n";
    private const string Top = "state top\nder top = 0\nrequire abs(p) <= top and top in [0.6, 1]\n";

    /// <summary>INVARIANT_SWEEP=500 runs the whole sweep.</summary>
    private static readonly int Count =
        int.Parse(Environment.GetEnvironmentVariable("INVARIANT_SWEEP") ?? "16", CultureInfo.InvariantCulture);

    [Theory]
    [InlineData(Track + Pushed + Encoder + "avoid p >= 0.7 and abs(v) <= 0.3\nrequire abs(p + v) <= 1.2 and a + v <= 2.5")]
    [InlineData(Track + Encoder + "der v = prev(a, 2) + drag\nstart prev(a) == 0.1\nprecision single")]
    [InlineData(Track + Pushed + Encoder + "require abs(a - prev(a)) <= 1.5\nstart prev(a) == 0")]
    [InlineData(Track + Encoder + "measured slope\nassume abs(slope) <= 0.3\nder v = a + drag + slope\nprecision single")]
    [InlineData(Track + Encoder + "measured gain\nassume gain in [0.95, 1.1]\nder v = gain*a + drag")]
    [InlineData(Track + Encoder + "der v = a + drag - 0.2*v*abs(v)\nguarantee always")]
    [InlineData(Top + Pushed + Encoder + "sensor top = top\nstart top in [0.7, 1]\nprecision single")]
    [InlineData(Top + Pushed + Encoder + "start top in [0.8, 1]")]
    [InlineData(Top + Pushed + "sensor y = [p; p + v + 3; top] + [1; 2; -1]*noise\nprecision single")]
    [InlineData(Pushed + Encoder + "precision single")]
    [InlineData(Pushed + Encoder + "require p <= 1\nsolve quick")]
    public void Sensors_compose(string lines)
    {
        var output = Invc("verify", Write("cart.inv", Cart + lines)).Exits(0).Output;

        Assert.Contains("found nothing", output);
        Assert.Matches(@"sensors +[\d,]{3,} steps under the worst noise", output);
    }

    /// <summary>That the signals nearly reach the bound shows both that they are the worst, and that it wastes little.</summary>
    [Fact]
    public void Random_plants_keep_their_limits_and_nearly_reach_their_bounds()
    {
        var solved = 0;
        foreach (var text in Enumerable.Range(0, Count).Select(RandomModel))
        {
            var model = ModelReader.Read(text);
            var verdict = Compiler.Solve(model);
            if (verdict.Controller is not { Observer.Error: var bounds } controller)
            {
                Assert.True(verdict.Diagnostics[^1].Rule.Id is "INV100" or "INV101" or "INV108" or "INV131", Told(verdict, text));
                continue;
            }

            var search = SensedFlights.Of(model, controller);
            Assert.True(search.Refute(Deadline.None) is var fault && fault is null, fault?.Message + "\n" + text);
            var reached = search.Reached.Zip(bounds, (met, most) => met / most).Min();
            Assert.True(reached > 0.85, $"{reached:P0} of a bound is reached:\n{text}");
            solved++;
        }

        Assert.InRange(solved, Count / 2, Count);
    }

    [Theory]
    [InlineData(0.95, 1, "beyond its bound")]
    [InlineData(1, 0.9, "recovering")]
    public void The_flights_refute_a_bound_that_is_a_little_too_small(double ofError, double ofInnovations, string words)
    {
        var model = ModelReader.Read(Cart + Track + Pushed + Encoder);
        var controller = Compiler.Solve(model).Controller;
        var observer = controller.Observer with
        {
            Error = [.. controller.Observer.Error.Select(most => ofError * most)],
            Innovations = [.. controller.Observer.Innovations.Select(most => ofInnovations * most)],
        };

        var search = SensedFlights.Of(model, controller with { Figures = controller.Figures with { Observer = observer } });

        Assert.Contains(words, search.Refute(Deadline.None)?.Message);
    }

    [Fact]
    public void Every_command_says_that_the_set_is_one_of_estimates()
    {
        var model = Write("cart.inv", Cart + Track + Pushed + Encoder);
        var text = Invc("solve", model, "--json").Exits(0).Output;
        var json = JsonNode.Parse(text);
        var error = (double)json["estimateError"][1];

        Assert.Equal("y", (string)json["sensors"][0]);
        Assert.InRange(error, 0.05, 0.1);
        Assert.Matches($"off by at most .*, {error} in v\n +recovery +{json["settling"]} ", Invc("solve", model).Exits(0).Output);
        Assert.Contains("the estimate", Invc("query", model, "--at", $"p=0,v={1.499 - error}").Exits(0).Output);
        Invc("query", model, "--at", $"p=0,v={1.501 - error}").Exits(1);
        Assert.Contains("without sensors", Invc("verify", model, "--set", Write("set.json", text)).Exits(2).Error);
        Invc("export", model, "-o", PathOf("set.m")).Exits(0);
        Assert.Matches($@"safeSet.estimateError = \[.*; {error}\];", File.ReadAllText(PathOf("set.m")));
    }

    private static string Told(Verdict verdict, string text) => verdict.Diagnostics[^1].Message + "\n" + text;

    /// <summary>A chain that is coupled at random, with ranges that are off centre.</summary>
    private static string RandomModel(int seed)
    {
        var random = new Random(seed);
        int n = 1 + (seed % 4), p = random.Next(1, n + 1);
        double Within(double size) => Math.Round(size * ((2 * random.NextDouble()) - 1), 3);
        string Matrix(int rows, int columns, Func<int, int, double> entry) => "[" + string.Join("; ", Enumerable.Range(0, rows)
            .Select(i => string.Join(", ", Enumerable.Range(0, columns)
                .Select(j => entry(i, j).ToString("0.####", CultureInfo.InvariantCulture))))) + "]";
        var a = Matrix(n, n, (i, j) => (i == j ? 0.9 : i + 1 == j ? 0.4 : 0) + Within(i == j ? 0.15 : 0.04));
        return $"""
            state x[{n}]
            input u
            disturbance w[2], noise[{p}]
            next x = {a}*x + {Matrix(n, 1, (i, _) => i == n - 1 ? 0.5 : Within(0.05))}*u + {Matrix(n, 2, (_, _) => Within(0.4))}*w
            sensor y = {Matrix(p, n, (i, j) => (i == j ? 1 : 0) + Within(0.2))}*x + noise + {Matrix(p, 1, (_, _) => Within(2))}
            assume w in [-0.004, 0.006] and noise in [-0.002, 0.001]
            require abs(x) <= 1 and abs(u) <= 1.5
            start x in [-0.01, 0.02]
            precision {(random.Next(2) == 0 ? "single" : "double")}
            solve {(n > 2 ? "quick" : "inner")}
            """;
    }
}
