using System.Globalization;
using InvariantDsl.Emit.CSharp;
using Xunit.Abstractions;

namespace InvariantDsl.Tests.Quick;

/// <summary>How much the quick method keeps of random plants. <c>INVARIANT_SIZE_SWEEP</c> says how many to draw.</summary>
public class SizeSweepTests(ITestOutputHelper output)
{
    private const string WithLimits = "regulated, with limits", OneLimit = "regulated, with one limit";

    [Fact]
    public void Sets_hold_what_a_regulator_keeps_and_lose_little_to_an_easier_problem()
    {
        var count = int.Parse(Environment.GetEnvironmentVariable("INVARIANT_SIZE_SWEEP") ?? "3", CultureInfo.InvariantCulture);
        var shares = Enumerable.Range(0, count).SelectMany(Shares).ToLookup(each => each.Kind, each => each.Share);
        static double Floor(string kind) => kind is WithLimits or OneLimit ? 0.9 : 0.95;
        foreach (var kind in shares)
        {
            double[] sorted = [.. kind.Order()];
            output.WriteLine($"{kind.Key}: {sorted.Length} plants, median {sorted[sorted.Length / 2]:P1}, worst {sorted[0]:P1}, "
                + $"{sorted.Count(share => share < Floor(kind.Key))} under {Floor(kind.Key):P0}");
        }

        Assert.Equal(5, shares.Count);
        Assert.All(shares, kind => Assert.InRange(kind.Count(share => share < Floor(kind.Key)), 0, kind.Count() / 20));
    }

    private static Func<double[], bool> SetOf(string text)
    {
        var runner = Solving.Solve(text + "solve quick").Controller is { } controller ? new CompositionRunner(controller) : null;
        return state => runner?.Contains(state) == true;
    }

    private List<(string Kind, double Share)> Shares(int seed)
    {
        var (plant, shares) = (new RandomPlant(seed), new List<(string Kind, double Share)>());
        bool IsKept(int state, int side) => state == 0 && (side > 0 || seed % 2 == 0);
        void Note(string kind, double[][] states, Func<Func<double[], bool>> set)
        {
            if (states.Length >= 100)
            {
                shares.Add((kind, (double)states.Count(set()) / states.Length));
                output.WriteLine($"seed {seed}, {plant.Sizes.Length} states, {kind}: {shares[^1].Share:P1}");
            }
        }

        var (problem, usual) = (Solving.Read(plant.Text()).Problem, SetOf(plant.Text()));
        var held = plant.States(usual);
        Note(WithLimits, plant.States(plant.Regulated(problem, (_, _) => true)), () => usual);
        Note(OneLimit, plant.States(plant.Regulated(problem, IsKept), size: 4), () => SetOf(plant.Text(IsKept)));
        Note("a limit dropped", held, () => SetOf(plant.Text((j, _) => j != plant.Dropped)));

        // Slow samples overlook a limit that is broken between them, and no faster controller can keep such a state.
        var fast = plant.Text(sample: 0.01);
        Note("sampled ten times as fast", [.. held.Where(plant.MayLast(Solving.Read(fast).Problem))], () => SetOf(fast));
        Note("the disturbance measured", held, () =>
        {
            var told = SetOf(plant.Text(disturbance: "measured"));
            return state => told([.. state, 1]) && told([.. state, -1]);
        });
        return shares;
    }
}
