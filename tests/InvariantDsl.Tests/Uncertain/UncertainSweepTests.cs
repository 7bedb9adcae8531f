using InvariantDsl.Emit.CSharp;
using InvariantDsl.Model;
using InvariantDsl.Tests.Guarding;
using InvariantDsl.Tests.Synthesis;
using Xunit.Abstractions;

namespace InvariantDsl.Tests.Uncertain;

public class UncertainSweepTests(ITestOutputHelper output)
{
    [Fact]
    public void Random_uncertain_models_end_in_verdicts_that_no_value_between_the_corners_refutes()
    {
        var (count, outcomes) = (SweepTests.Count, new List<string>());
        for (var seed = 0; seed < count; seed++)
        {
            var system = new RandomUncertainSystem(seed);
            var verdict = Solving.Solve(system.Text + "limit seconds = 5");
            outcomes.Add(verdict.Controller is null ? verdict.Diagnostics[^1].Rule.Title : "Solved");
            if (verdict.Status == Status.Undecided)
            {
                output.WriteLine($"Seed {seed}: {verdict.Diagnostics[^1].Message}");
            }

            var refutation = verdict.Controller is null ? null : Refutation(system, verdict.Controller, new Random(seed));
            Assert.True(refutation is null, $"Seed {seed}: {refutation}\n{system.Text}");
        }

        output.WriteLine(string.Join("\n", outcomes.CountBy(outcome => outcome).Select(tally => $"{tally.Value} {tally.Key}")));
        Assert.InRange(outcomes.Count(outcome => outcome == Rules.ProofFailed.Title), 0, count / 100);
        Assert.InRange(outcomes.Count(outcome => outcome == "Solved"), count / 2, count);
    }

    /// <summary>Flies the filter and the guard in turn from the set's boundary, and tries several plants at each step.</summary>
    internal static string Refutation(RandomUncertainSystem system, Composition controller, Random random)
    {
        var model = Solving.Read(system.Text);
        var (runner, u, flights) = (new CompositionRunner(controller, model), new double[system.Inputs], 0);
        double[] AnyState(double size) =>
            [.. Enumerable.Range(0, system.States).Select(_ => size * ((2 * random.NextDouble()) - 1))];
        for (var draw = 0; draw < 3000 && flights < 8; draw++)
        {
            var (x, p) = (AnyState(2 / (1 + (draw / 500.0))), system.AnyValues(random));
            bool Contains(double[] state) => runner.Contains(system.Seen(state, p));
            if (!Contains(x))
            {
                continue;
            }

            (x, flights) = (Solving.Boundary(Contains, x, AnyState(20)), flights + 1);
            var guard = flights % 2 == 0 ? new CheckedGuard(runner) : null;
            for (var step = 0; step < 12; step++)
            {
                var (seen, desired) = (system.Seen(x, p), Array.ConvertAll(u, _ => 6 * (random.NextDouble() - 0.5)));
                var isFound = guard?.TryFilter(seen, desired, u) ?? runner.TryFilter(seen, desired, u);
                var successors = Enumerable.Range(0, 4)
                    .Select(k => system.Next(x, u, k % 2 == 0 ? 0.05 : -0.05, system.AnyValuesBeside(p, random)))
                    .ToList();
                p = system.AnyValues(random);
                var failure = !isFound
                    ? "refused"
                    : !system.Allows(x, u) ? "unsafe" : !successors.All(Contains) ? "escaped" : null;
                if (failure is not null)
                {
                    return $"{failure} at x = {string.Join(" ", x)}, u = {string.Join(" ", u)}";
                }

                x = successors[random.Next(successors.Count)];
            }

            guard?.Abuse(model.Problem, controller, system.Seen(x, p), random);
        }

        return flights == 0 ? "no state was found" : null;
    }
}
