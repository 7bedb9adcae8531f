using InvariantDsl.Emit.CSharp;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Tests.Proof;

/// <summary>
/// A plant whose state is rational, under a controller that sees the nearest doubles or floats. W's pieces must be boxes.
/// </summary>
internal static class ExactLoop
{
    /// <summary>From the set's edge, with hostile wishes and extreme disturbances.</summary>
    public static void Fly(Problem problem, Table table, int flights = 12, int steps = 8)
    {
        var noHints = new Hints(Array.ConvertAll(table.CellPlanes, _ => Array.Empty<double>()), [], []);
        Fly(problem, Composition.Of(problem, new Solution(table, noHints, new MethodFigures(0))), flights, steps);
    }

    public static void Fly(Problem problem, Composition controller, int flights = 12, int steps = 8)
    {
        var (runner, random, format) = (CompositionRunner.For(controller), new Random(1), problem.Format);

        // A table's domain is far smaller than a vast limit.
        var domain = controller.Whole?.Table.Domain.Exact() ?? problem.StateBounds;
        var (lows, highs) = Box.Around([.. problem.StateBounds.Zip(domain, (stated, own) => stated.NarrowedTo(own))]);
        double[] AnyState() => [.. lows.Zip(highs, (low, high) => low + ((high - low) * random.NextDouble()))];
        var starts = Enumerable.Range(0, 100_000).Select(_ => AnyState()).Where(x => runner.Contains(x)).Take(flights).ToList();
        Assert.Equal(flights, starts.Count);
        foreach (var start in starts)
        {
            var outside = start.Zip(AnyState(), (a, b) => a + (1000 * (b - a))).ToArray();
            var x = Array.ConvertAll(Solving.Boundary(state => runner.Contains(state), start, outside), near =>
            {
                near = format.Nearest(near);
                var neighbour = random.Next(2) == 0 ? -format.Below(-near) : format.Below(near);
                return Rational.FromDouble(near) + (Rational.FromDouble(neighbour - near) * 49 / 100);
            });
            for (var step = 0; step < steps; step++)
            {
                var (seen, u) = (Array.ConvertAll(x, format.Nearest), new double[problem.Inputs.Length]);
                Assert.True(runner.Contains(seen), $"Outside at step {step}: {string.Join(" ", seen)}");
                Assert.True(u.Length == 0 || runner.TryFilter(seen, [.. u.Select(_ => 1e3 * (random.NextDouble() - 0.5))], u));
                var gusts = problem.Assumed[random.Next(problem.Assumed.Length)].Bounds;
                var gust = gusts.Select(w => random.Next(2) == 0 ? w.Low : w.High);
                Rational[] z = [.. x, .. u.Select(Rational.FromDouble), .. gust];
                x = [.. problem.Drift.Select((drift, i) =>
                    problem.A[i].Concat(problem.B[i]).Concat(problem.E[i])
                        .Zip(z, (a, b) => a * b)
                        .Aggregate(drift, (a, b) => a + b))];
            }
        }
    }
}
