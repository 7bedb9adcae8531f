using InvariantDsl.Emit.CSharp;
using InvariantDsl.Model;

namespace InvariantDsl.Tests.Quick;

/// <summary>IsSafe, TryFilter and GetSafeIntervals of a lifted set tell one story, above all at the set's edge.</summary>
public class LiftedAgreementTests
{
    private const int States = 60, Wishes = 14;

    /// <summary>In floats, the rows of this model are so nearly parallel that searches fail by their rounding.</summary>
    private const int IllConditioned = 30;

    public static TheoryData<int, bool> Models
    {
        get
        {
            var count = int.TryParse(Environment.GetEnvironmentVariable("INVARIANT_SWEEP"), out var wanted) ? wanted : 8;
            var models = new TheoryData<int, bool>();
            foreach (var seed in Enumerable.Range(0, count).Union([IllConditioned]))
            {
                models.Add(seed, false);
                models.Add(seed, true);
            }

            return models;
        }
    }

    [Fact]
    public void A_weak_input_that_is_safe_is_left_alone()
    {
        var runner = CompositionRunner.For(Solving.Solve("""
            state x[6]
            input u
            disturbance w
            next x = x + 0.001*([x[2:6]; u + w] - [1; 0.5; 0.5; 0.5; 0.5; 0.5].*x)
            require abs(x) <= 1 and abs(u) <= 1
            assume abs(w) <= 0.03
            solve quick
            precision single
            """).Controller);
        double[] x = [-0.3417562246, -0.7662281990, -0.7854009271, -0.2964182198, 0.3829016387, 0.5506108999], u = [0];
        double[] low = [0], high = [0];

        Assert.True(runner.IsSafe(x, [-0.5]) && runner.TryFilter(x, [-0.5], u));
        Assert.Equal(-0.5, u[0]);
        Assert.Equal(1, runner.GetSafeIntervals(x, low, high));
        Assert.InRange(-0.5, low[0], high[0]);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void The_three_queries_agree_on_random_lifted_sets(int seed, bool isSingle)
    {
        var controller = Solving.Solve(RandomLiftedModel.Text(seed, isSingle)).Controller;
        if (controller is null && isSingle && seed > 8 && seed != IllConditioned)
        {
            // A long sweep meets plants that are sampled too fast for floats.
            return;
        }

        Assert.True(controller.Blocks.Single() is LiftedSolution);
        var (runner, random, format) = (CompositionRunner.For(controller), new Random(seed), controller.Format);
        var (kept, hair, passed, corrected) = (new double[runner.PlanLength], isSingle ? 0.1 : 0.003, 0, 0);
        for (var state = 0; state < States; state++)
        {
            var x = format.Nearest(NearTheEdge(runner, controller.StateCount, random));
            var intervals = controller.InputCount == 1 ? Intervals(runner, x) : null;
            double Gap(double u) => intervals.Min(each => Math.Max(0, Math.Max(each.Low - u, u - each.High)));
            Assert.All(intervals ?? [], each => Assert.True(runner.IsSafe(x, [each.Low]) && runner.IsSafe(x, [each.High])));
            Assert.True(intervals is not [] || !runner.Contains(x));
            for (var turn = 0; turn < Wishes; turn++)
            {
                var wish = format.Nearest(Wish(runner, x, controller.InputCount, random));
                var isSafe = runner.IsSafe(x, wish);
                foreach (var plan in new[] { new double[runner.PlanLength], kept })
                {
                    var u = new double[wish.Length];
                    var found = runner.TryFilter(x, wish, u, plan);
                    Assert.Equal(isSafe, found && Bits(u).SequenceEqual(Bits(wish)));
                    Assert.True(found ? runner.IsSafe(x, u) : !runner.Contains(x));
                    if (found && intervals is [_, ..])
                    {
                        Assert.InRange(Gap(u[0]), 0, hair);
                        Assert.InRange(Math.Abs(u[0] - wish[0]), 0, Gap(wish[0]) + hair);
                    }

                    (passed, corrected) = (passed + (isSafe ? 1 : 0), corrected + (found && !isSafe ? 1 : 0));
                }

                Assert.True(isSafe || intervals?.Exists(each => each.Low + hair < wish[0] && wish[0] < each.High - hair) != true);
            }
        }

        Assert.InRange(Math.Min(passed, corrected), States, int.MaxValue);
    }

    private static IEnumerable<long> Bits(double[] values) => values.Select(BitConverter.DoubleToInt64Bits);

    private static List<(double Low, double High)> Intervals(IController runner, double[] x)
    {
        double[] low = new double[runner.MaxIntervalCount], high = new double[runner.MaxIntervalCount];
        return [.. low.Zip(high).Take(runner.GetSafeIntervals(x, low, high))];
    }

    /// <summary>On the set's edge, or a little to either side of it.</summary>
    private static double[] NearTheEdge(IController runner, int states, Random random)
    {
        double[] outside = [.. Enumerable.Range(0, states).Select(_ => 40 * (random.NextDouble() - 0.5))];
        var factor = 1 + (random.Next(-1, 2) * Math.Pow(10, -1.5 - (3 * random.NextDouble())));
        return Array.ConvertAll(Solving.Boundary(x => runner.Contains(x), new double[states], outside), value => factor * value);
    }

    /// <summary>Any input, a zero with a sign, or one just beyond what the filter makes of any.</summary>
    private static double[] Wish(IController runner, double[] x, int inputs, Random random)
    {
        double[] any = [.. Enumerable.Range(0, inputs).Select(_ => 2.2 * (random.NextDouble() - 0.5))], u = new double[inputs];
        runner.TryFilter(x, any, u);
        var share = Math.Pow(10, -8 * random.NextDouble());
        return random.Next(8) switch
        {
            0 => [-0.0, .. any[1..]],
            < 4 => any,
            < 7 => [.. u.Zip(any, (near, far) => near + (share * (far - near)))],
            _ => Array.ConvertAll(u, value => value * (1 - share)),
        };
    }
}
