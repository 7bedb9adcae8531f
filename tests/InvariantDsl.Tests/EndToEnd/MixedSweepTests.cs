using InvariantDsl.Model;
using InvariantDsl.Tests.Synthesis;
using Xunit.Abstractions;

namespace InvariantDsl.Tests.EndToEnd;

/// <summary>From a model's text to its running controller, judged by a second reading of that text.</summary>
public class MixedSweepTests(ITestOutputHelper output)
{
    private const string Geared = """
        state x
        input u
        disturbance w
        measured v
        next x = x + v*u + w
        require abs(x) <= 1
        require abs(u) <= 1
        require x <= 0.5 or abs(u) <= 0.25
        assume v in [1, 2]
        assume w in [-0.1, 0.1]
        precision single
        """;

    private const string Apart = """
        state x, y
        disturbance v, w
        next x = 0.5*x + v
        next y = 0.5*y + w
        assume v in [-1, 1]
        assume w in [-1, 1]
        solve minimal epsilon = 0.05
        """;

    [Fact]
    public void No_verdict_and_no_answer_contradicts_the_text()
    {
        var (count, outcomes, faults) = (2 * SweepTests.Count, new List<string>(), new List<string>());
        for (var seed = 0; seed < count; seed++)
        {
            var (outcome, fault) = Try(seed);
            outcomes.Add(outcome);
            faults.AddRange(fault is null ? [] : [$"Seed {seed}: {fault}\n{new RandomMixedModel(seed).Text}"]);
        }

        output.WriteLine(string.Join("\n", outcomes.CountBy(outcome => outcome).Select(tally => $"{tally.Value} {tally.Key}")));
        Assert.True(faults.Count == 0, string.Join("\n", faults));
        Assert.InRange(outcomes.Count(outcome => outcome == Rules.ProofFailed.Title), 0, count / 100);
        Assert.InRange(outcomes.Count(outcome => outcome == "Flown"), count / 2, count);
    }

    /// <summary>The gain's range is cut into regimes: the condition rules some out, and may leave one only its end.</summary>
    [Theory]
    [InlineData("require v <= 1.5 or abs(u) <= 0.9", "[1, 2]")]
    [InlineData("require v <= 2 or abs(u) <= 0.9", "[1, 4]")]
    [InlineData("require v <= 2 or abs(u) <= 0.9\nprecision single", "[1, 4]")]
    public void A_condition_on_a_measured_gain_is_proved(string lines, string range) =>
        AssertFlown($"""
            state x
            input u
            disturbance w
            measured v
            next x = 1.15*x + v*u + w
            require abs(x) <= 3
            require abs(u) <= 2
            avoid x in [1.05, 1.25]
            assume v in {range}
            assume w in [-0.3, 0.3]
            {lines}
            """);

    /// <summary>The sets are a product and a lifted one.</summary>
    [Theory]
    [InlineData("0", "avoid x1 >= 1.5 and x2 >= 0 and x3 >= 0")]
    [InlineData("0.3", "avoid x1 >= 1.5 and x2 >= 0")]
    [InlineData("0.3", "avoid abs(x1 - 2) + abs(x2) <= 0.75")]
    public void An_obstacle_beyond_the_limits_is_no_hindrance_to_the_quick_method(string pull, string obstacle) =>
        AssertFlown($"input u\nrequire abs(u) <= 1\n{obstacle}\nsolve quick\n" + string.Concat(Enumerable.Range(1, 6).Select(k =>
            $"state x{k}\nnext x{k} = 0.5*x{k} + {(k < 6 ? $"{pull}*x{k + 1}" : "u")}\nrequire abs(x{k}) <= 1\n")));

    [Theory]
    [InlineData(Geared, "[-0.1, 0.1]", "[-0.1, 0.105]", "The next state leaves")]
    [InlineData(Geared, "[1, 2]", "[1, 1.9]", "out of range")]
    [InlineData(Geared, "x <= 0.5 or", "x <= 0.4999 or", "The input breaks x <= 0.4999")]
    [InlineData(Geared, "next x = x", "sample 1\nder x = 0.1*x", "The next state leaves")]
    [InlineData(Apart, "solve", "assume v == w\nsolve", "too large")]
    public void The_controller_of_a_slightly_different_text_is_refuted(string text, string was, string now, string fault)
    {
        var (model, controller) = (Solving.Read(text), Solving.Solve(text).Controller);
        IEnumerable<string> Faults(string truth) =>
            Enumerable.Range(0, 5)
                .Select(seed => new Examiner(new TextPlant(truth), controller, model, new Random(seed)).Refutation() ?? "");

        Assert.All(Faults(text), found => Assert.Equal("", found));
        Assert.Contains(Faults(text.Replace(was, now)), found => found.Contains(fault));
    }

    private (string Outcome, string Fault) Try(int seed)
    {
        var (source, random) = (new RandomMixedModel(seed), new Random(seed));
        var (plant, model) = (new TextPlant(source.Text), Solving.Read(source.Text + "limit seconds = 3"));
        if (source.HasKnownController)
        {
            FlyKnownController(plant, random);
        }

        var verdict = Compiler.Solve(model);
        if (verdict.Controller is null)
        {
            var why = verdict.Diagnostics[^1];
            output.WriteLine($"Seed {seed}{(source.HasKnownController ? ", which has a controller" : "")}: {why.Message}");
            return (why.Rule.Title, verdict.Status == Status.Empty && source.HasKnownController ? why.Message : null);
        }

        var examiner = new Examiner(plant, verdict.Controller, model, random);
        var fault = examiner.Refutation();
        return (examiner.Flights > 0 ? "Flown" : "Solved, but no state was found", fault);
    }

    private static void AssertFlown(string text)
    {
        var verdict = Solving.Solve(text);
        Assert.True(verdict.Status == Status.Solved, verdict.Diagnostics.LastOrDefault()?.Message);
        var examiner = new Examiner(new TextPlant(text), verdict.Controller, Solving.Read(text), new Random(0));
        Assert.Null(examiner.Refutation());
        Assert.NotEqual(0, examiner.Flights);
    }

    /// <summary>A check on the models themselves.</summary>
    private static void FlyKnownController(TextPlant plant, Random random)
    {
        var x = plant.Told(new double[plant.StateCount], random);
        for (var step = 0; step < 200; step++)
        {
            var u = plant.KnownInput(x);
            Assert.Null(plant.BrokenBy(x) ?? plant.BrokenBy(x, u));
            x = plant.Told(plant.Next(x, u, plant.AnyDisturbance(random)), random);
        }
    }
}
