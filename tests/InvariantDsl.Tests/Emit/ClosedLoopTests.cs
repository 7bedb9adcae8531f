namespace InvariantDsl.Tests.Emit;

/// <summary>Compiled generated code, against plants written separately.</summary>
public class ClosedLoopTests
{
    private const int Runs = 2000, StepsPerRun = 500;

    private static readonly double[] Monsters =
        [double.NaN, double.PositiveInfinity, double.MinValue, 1e300, -1e18, double.Epsilon];

    [Theory]
    [InlineData("rotor_inner_p10")]
    [InlineData("rotor_outer_p10_w1")]
    [InlineData("rotor_slanted")]
    [InlineData("dead_zone")]
    [InlineData("joint_limit")]
    [InlineData("hexagon")]
    [InlineData("paper_inner")]
    [InlineData("far_and_small")]
    [InlineData("cart_pole")]
    public void A_million_hostile_steps_bring_no_violation_no_refusal_and_no_allocation(string name)
    {
        var (solved, plant, random) = (SolvedCase.Of(name), Plant.Of(name), new Random(1));
        var loop = new Loop(solved.Code, plant, solved.Table.StateCount);
        double[] inside = solved.Sample(random, contained: true);
        long allocated = 0;
        for (var run = 0; run < Runs; run++)
        {
            inside = run % 20 == 0 ? solved.Sample(random, contained: true) : inside;
            var start = run % 4 == 0 ? inside : Boundary(solved.Code, inside, solved.Sample(random, contained: false));

            // Setting up, and other threads' collections, can move the counter once. An allocation would come again.
            allocated += loop.Run(start, run) == 0 ? 0 : loop.Run(start, run);
        }

        Assert.Equal(0, allocated);
        Assert.True(loop.Corrections > Runs * StepsPerRun / 10);
    }

    [Theory]
    [InlineData("rotor_inner_p10")]
    [InlineData("cart_pole")]
    public void The_tables_fit_a_small_device(string name) =>
        Assert.InRange((int)SolvedCase.Of(name).Code.Constant("TableBytes")!, 1000, 100_000);

    /// <summary>A state in the set that is but a last digit from one that is not.</summary>
    private static double[] Boundary(GeneratedClass code, double[] inside, double[] outside)
    {
        for (var halving = 0; halving < 64; halving++)
        {
            double[] middle = [.. inside.Zip(outside, (a, b) => (a + b) / 2)];
            (inside, outside) = code.Contains(middle) ? (middle, outside) : (inside, middle);
        }

        return inside;
    }

    private sealed class Loop(GeneratedClass code, Plant plant, int states)
    {
        private readonly double[] x = new double[states], next = new double[states];
        private readonly double[] desired = new double[plant.Inputs], u = new double[plant.Inputs];
        private int gust;

        public int Corrections { get; private set; }

        /// <returns>The bytes allocated.</returns>
        public long Run(double[] start, int seed)
        {
            var random = new Random(seed);
            var before = GC.GetAllocatedBytesForCurrentThread();
            start.CopyTo(x, 0);
            for (var step = 0; step < StepsPerRun; step++)
            {
                // Pushing one way for a while drives the state to the boundary, and holds it there.
                if (step == 0 || random.Next(20) == 0)
                {
                    ChangeMind(random);
                }

                Require(code.TryFilter(x, desired, u), "The filter refused");
                Require(plant.Allows(x, u), "A limit was broken");
                Require(code.IsSafe(x, u), "The input is not safe");
                Corrections += u.AsSpan().SequenceEqual(desired) ? 0 : 1;

                // The worst disturbance is among the corners. The step takes one, and now and then all are tried.
                for (var other = step % 8 == 0 ? plant.Extremes.Length - 1 : 0; other >= 0; other--)
                {
                    plant.Step(x, u, plant.Extremes[(gust + other) % plant.Extremes.Length], next);
                    Require(code.Contains(next), "The successor left the set");
                }

                next.CopyTo(x, 0);
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        private void ChangeMind(Random random)
        {
            gust = random.Next(plant.Extremes.Length);
            for (var j = 0; j < desired.Length; j++)
            {
                desired[j] = random.Next(10) == 0
                    ? Monsters[random.Next(Monsters.Length)]
                    : (2 * random.NextDouble() - 1) * Math.Pow(10, random.Next(-2, 4));
            }
        }

        private void Require(bool condition, string otherwise)
        {
            if (!condition)
            {
                Assert.Fail($"{otherwise} at x, desired, u = {string.Join(", ", x.Concat(desired).Concat(u))}");
            }
        }
    }
}
