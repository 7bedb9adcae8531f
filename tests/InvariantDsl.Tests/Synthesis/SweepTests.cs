using System.Globalization;
using InvariantDsl.Emit.CSharp;
using InvariantDsl.Model;
using InvariantDsl.Tests.Guarding;
using Xunit.Abstractions;

namespace InvariantDsl.Tests.Synthesis;

public class SweepTests(ITestOutputHelper output)
{
    /// <summary>INVARIANT_SWEEP=500 runs the whole sweep.</summary>
    internal static readonly int Count = int.Parse(
        Environment.GetEnvironmentVariable("INVARIANT_SWEEP") ?? "22",
        CultureInfo.InvariantCulture
    );

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    [InlineData(true, true)]
    public void Random_models_end_in_verdicts_that_simulation_cannot_refute(bool isWide, bool isSingle)
    {
        // A wide model takes several times as long, and twelve of them have every size.
        var (outcomes, count) = (new List<string>(), isWide && Count < 100 ? 12 : Count);
        for (var seed = 0; seed < count; seed++)
        {
            var system = new RandomSystem(seed, isWide, isSingle);
            var verdict = Solving.Solve(system.Text + "limit seconds = 15");
            outcomes.Add(verdict.Controller is null ? verdict.Diagnostics[^1].Rule.Title : "Solved");
            var refutation = verdict.Controller is null ? null : Refutation(system, verdict.Controller, new Random(seed));
            Assert.True(refutation is null, $"Seed {seed}: {refutation}\n{system.Text}");
        }

        output.WriteLine(string.Join("\n", outcomes.CountBy(outcome => outcome).Select(tally => $"{tally.Value} {tally.Key}")));
        Assert.InRange(outcomes.Count(outcome => outcome == Rules.ProofFailed.Title), 0, count / 100);
        Assert.InRange(outcomes.Count(outcome => outcome == Rules.FloatsTooCoarse.Title), 0, Count / 20);
        Assert.InRange(outcomes.Count(outcome => outcome == "Solved"), count / 2, count);
    }

    /// <summary>
    /// Flies the filter and the guard in turn from the set's boundary, with hostile desired inputs, trying every corner of W at
    /// each step.
    /// </summary>
    internal static string Refutation(RandomSystem system, Composition controller, Random random)
    {
        var model = Solving.Read(system.Text);
        var (runner, flights) = (CompositionRunner.For(controller, model), 0);
        var relaxed = controller.Figures.Delta ?? 0;
        var u = new double[system.Inputs];

        // In many dimensions a set is a tiny share of its box, so later states are drawn nearer the origin.
        var states = Enumerable.Range(0, 5000).Select(k => Array.ConvertAll(system.AnyState(random), a => a / (1 + (k / 500.0))));
        foreach (var start in states.Where(x => runner.Contains(x)).Take(system.States > 4 ? 8 : 30))
        {
            var x = Solving.Boundary(
                state => runner.Contains(state),
                start,
                Array.ConvertAll(system.AnyState(random), value => 2 * value)
            );
            var guard = flights++ % 2 == 1 && u.Length > 0 ? new CheckedGuard(runner) : null;
            for (var step = 0; step < 30; step++)
            {
                var desired = Array.ConvertAll(u, _ => 4 * (random.NextDouble() - 0.5));
                var failure =
                    !system.IsSafe(x, relaxed) ? "unsafe"
                    : u.Length > 0 && !(guard?.TryFilter(x, desired, u) ?? runner.TryFilter(x, desired, u)) ? "refused"
                    : !system.IsAdmissible(x, u, relaxed) ? "inadmissible"
                    : system.WorstDisturbances.Any(w => !runner.Contains(system.Next(x, u, w))) ? "escaped"
                    : null;
                if (failure is not null)
                {
                    return $"{failure} at x = {string.Join(" ", x)}, u = {string.Join(" ", u)}";
                }

                x = system.Next(x, u, system.WorstDisturbances[random.Next(system.WorstDisturbances.Length)]);
            }

            guard?.Abuse(model.Problem, controller, x, random);
        }

        return null;
    }
}
