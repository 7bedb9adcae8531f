using InvariantDsl.Emit.CSharp;
using InvariantDsl.Model;
using InvariantDsl.Tests.Emit;
using InvariantDsl.Tests.Emit.C;

namespace InvariantDsl.Tests.Guarding;

public class GuardTests
{
    private const string Cart = """
        state p, v
        input a
        next p = p + 0.05*v + 0.00125*a
        next v = v + 0.05*a
        require abs(p) <= 1 and abs(v) <= 1.5 and abs(a) <= 2

        """;

    private const string Rover = """
        state p[2]
        input v[2]
        next p = p + 0.1*v
        require abs(p) <= 5 and abs(v) <= 1

        """;

    [Theory]
    [InlineData("", 0.1)]
    [InlineData("precision single", 0.1)]
    [InlineData("guard reserve = 0.3", 0.3)]
    [InlineData("guard reserve = 0, easing = 0", 0)]
    public void A_pilot_who_presses_on_a_limit_is_held_at_the_reserve(string line, double reserve)
    {
        var runner = Runner(Cart + line);

        var flight = Fly(runner, [0, 0], _ => [2], Move(1), 300);

        Assert.Equal(reserve, runner.Depth(flight[^1].X), 0.02);
        Assert.Equal(1 - reserve, flight[^1].X[0], 0.02);
        Assert.All(flight, step => Assert.InRange(runner.Depth(step.X), reserve - 0.03, 1));
    }

    [Fact]
    public void Depth_is_one_in_the_middle_and_falls_evenly_through_zero_at_the_edge()
    {
        var runner = Runner(Cart);

        Assert.All([0, 0.25, -0.5, 1.5, -3], p => Assert.Equal(1 - Math.Abs(p), runner.Depth([p, 0]), 0.02));
        Assert.Equal(double.NegativeInfinity, runner.Depth([double.NaN, 0]));
    }

    [Fact]
    public void A_longer_easing_acts_sooner_and_more_gently()
    {
        (int First, double Jerk) With(int easing)
        {
            var flight = Fly(Runner(Cart + $"guard easing = {easing}"), [-0.8, 0], _ => [1], Move(1), 200);
            return (
                flight.FindIndex(step => step.Outcome != Outcome.Passed),
                flight.Zip(flight.Skip(1), (a, b) => Math.Pow(a.U[0] - b.U[0], 2)).Sum());
        }

        var (sharp, gentle) = (With(0), With(12));

        Assert.InRange(gentle.First, 1, sharp.First - 5);
        Assert.InRange(gentle.Jerk, 0, sharp.Jerk / 3);
    }

    [Fact]
    public void A_calm_pilot_is_left_alone() => Assert.All(
        Fly(Runner(Cart), [0.3, 0], x => [(-2 * x[0]) - x[1]], Move(1), 200), step => Assert.Equal(Outcome.Passed, step.Outcome));

    [Theory]
    [InlineData("")]
    [InlineData("precision single")]
    public void A_heavier_cart_with_noisy_sensors_keeps_its_limits_under_the_guard_and_not_under_the_plain_filter(string line)
    {
        var (runner, random) = (Runner(Cart + line), new Random(1));
        double Farthest(GeneratedClass.Filter filter)
        {
            double[] x = [0, 0], u = [0];
            return Enumerable.Range(0, 600).Max(step =>
            {
                filter(Array.ConvertAll(x, a => a + (0.004 * (random.NextDouble() - 0.5))), [step % 200 < 100 ? 2 : -2], u);
                x = Move(1.15)(x, u);
                return Math.Abs(x[0]);
            });
        }

        var memory = new double[runner.GuardLength];
        Assert.InRange(Farthest((x, desired, u) => runner.Filter(x, desired, u, memory) != Outcome.Recovering), 0.85, 1);
        Assert.InRange(Farthest(runner.TryFilter), 2, double.MaxValue);
    }

    [Theory]
    [InlineData(1.2, 1)]
    [InlineData(0.9, 1.5)]
    [InlineData(-30, -4)]
    public void From_outside_it_brakes_and_steers_back_against_the_pilot(double p, double v)
    {
        var runner = Runner(Cart);

        var flight = Fly(runner, [p, v], _ => [2 * Math.Sign(p)], Move(1), 1500);

        Assert.Equal((Outcome.Recovering, -2.0 * Math.Sign(p)), (flight[0].Outcome, Math.Round(flight[0].U[0], 6)));
        Assert.Equal(0.1, runner.Depth(flight[^1].X), 0.02);
    }

    [Fact]
    public void A_lost_reading_is_bridged_once_by_the_last_input_and_leaves_no_trace()
    {
        var runner = Runner(Cart);
        var (guard, u, fresh) = (new CheckedGuard(runner), new double[1], new double[1]);
        guard.Filter([0, 0], [0.7], u);

        Assert.Equal((Outcome.Recovering, 0.7), (guard.Filter([double.NaN, 0], [2], u), u[0]));
        Assert.Equal((Outcome.Recovering, 0), (guard.Filter([0, double.PositiveInfinity], [2], u), u[0]));
        Assert.Equal(new CheckedGuard(runner).Filter([0.6, 0.8], [2], fresh), guard.Filter([0.6, 0.8], [2], u));
        Assert.Equal(fresh[0], u[0], 1e-9);
    }

    /// <summary>The door is a fiftieth of the room's width, and so a fifth of the reserve.</summary>
    [Theory]
    [InlineData("")]
    [InlineData("solve quick")]
    public void A_narrow_door_stays_open(string line)
    {
        var runner = Runner(Rover + "avoid abs(p[1]) <= 1 and p[2] >= 2.1\navoid abs(p[1]) <= 1 and p[2] <= 1.9\n" + line);

        var flight = Fly(runner, [-4, 2], x => [1, 3 * (2 - x[1])], Roll, 400);

        Assert.InRange(flight[^1].X[0], 4, 5);
    }

    [Theory]
    [InlineData("")]
    [InlineData("solve quick")]
    public void A_corridor_can_be_followed_round_its_corner(string line)
    {
        var runner = Runner(Rover + "require p[2] <= -4.6 or p[1] >= 4.6\n" + line);

        var flight = Fly(runner, [-4, -4.8], x => x[0] < 4.7 ? [1, 3 * (-4.8 - x[1])] : [3 * (4.8 - x[0]), 1], Roll, 600);

        Assert.InRange(flight[^1].X[1], 3.5, 5);
    }

    [Fact]
    public void A_ring_has_no_middle_and_can_be_rounded()
    {
        var runner = Runner(Rover + "avoid abs(p) <= 4");

        var flight = Fly(runner, [4.5, 0], x => [-x[1] / 4, x[0] / 4], Roll, 800);

        Assert.Equal(4, flight.Select(step => (step.X[0] > 0, step.X[1] > 0)).Distinct().Count());
        Assert.All(flight, step => Assert.InRange(runner.Depth(step.X), 0.05, 1));
    }

    [Fact]
    public void An_unbounded_set_keeps_a_reserve_of_the_models_own_size()
    {
        var runner = Runner(Cart.Replace("abs(p) <= 1", "p <= 1"));

        Assert.InRange(Fly(runner, [-20, 0], _ => [2], Move(1), 800)[^1].X[0], 0, 0.99);
        Assert.InRange(Fly(runner, [0, 0], _ => [-2], Move(1), 800)[^1].X[0], -60, -45);
    }

    [Fact]
    public void An_input_without_a_limit_does_not_press_through_the_reserve()
    {
        var runner = Runner("state p, v\ninput a\nnext p = p + v/10\nnext v = v + a/1e6\nrequire abs([p; v]) <= 1");

        var flight = Fly(runner, [0, 0], _ => [1e6], (x, u) => [x[0] + (x[1] / 10), x[1] + (u[0] / 1e6)], 200);

        Assert.Equal(0.9, flight[^1].X[0], 0.02);
    }

    [Theory]
    [InlineData("require a in {-2, 0, 2}")]
    [InlineData("require a == 0 or abs(a) >= 1")]
    public void Gapped_inputs_keep_a_reserve_and_lead_back(string line)
    {
        var runner = Runner(Cart + line + "\nsolve quick");

        var flight = Fly(runner, [1.1, 1], _ => [2], Move(1), 400);

        Assert.All(flight, step => Assert.True(Math.Abs(step.U[0]) is 0 or (>= 1 and <= 2)));
        Assert.All(flight.Skip(200), step => Assert.InRange(step.X[0], 0.7, 0.97));
    }

    [Fact]
    public void A_limit_that_is_set_at_run_time_may_lie_at_the_end_of_its_range()
    {
        var runner = Runner(Cart + "state wall\nnext wall = wall\nrequire p <= wall and 0 <= wall <= 1");

        Assert.All([0, 0.5, 1], wall => Assert.InRange(
            wall - Fly(runner, [-0.5, 0, wall], _ => [2], (x, u) => [.. Move(1)(x, u), wall], 300)[^1].X[0], 0.02, 0.2));
    }

    [Theory]
    [InlineData("parts")]
    [InlineData("products in parts single")]
    [InlineData("lifted beside a table single")]
    [InlineData("everything")]
    public void The_generated_guard_allocates_nothing(string kind)
    {
        var specimen = Specimen.Of(kind);
        var real = specimen.IsSingle ? "float" : "double";
        var generated = new GeneratedClass(specimen.Controller, specimen.Model, beside: $$"""
            using System;
            using static Tests.Plant;

            static class Loop
            {
                public static long Allocated()
                {
                    Controller.Guard guard = default;
                    {{real}}[] x = new {{real}}[StateCount], u = new {{real}}[InputCount];
                    long before = 0;
                    for (int call = 0; call < 200; call++)
                    {
                        before = call == 100 ? GC.GetAllocatedBytesForCurrentThread() : before;
                        x[call % x.Length] = u[0] = (call % 100 - 50) / 10f;
                        Controller.Filter(new State(x), new Input(u), out _, ref guard);
                        SafeSet.Depth(new State(x));
                    }

                    return GC.GetAllocatedBytesForCurrentThread() - before;
                }
            }
            """);

        Assert.Equal(0L, generated.Type.Assembly.GetType("Loop")!.GetMethod("Allocated")!.Invoke(null, null));
    }

    [Theory]
    [InlineData("Guard")]
    [InlineData("Outcome")]
    [InlineData("Depth")]
    [InlineData("Filter")]
    [InlineData("GuardWork")]
    public void The_guards_words_are_free_for_a_class_and_its_states(string name)
    {
        var model = Solving.Read(
            $"system {name}\nstate {name}\ninput u\nnext {name} = {name} + u\nrequire abs([{name}; u]) <= 1");

        var generated = new GeneratedClass(Compiler.Solve(model).Controller, model);

        Assert.Equal([name, name], [generated.Type.Name, .. generated.Properties("State")]);
    }

    private static IController Runner(string text)
    {
        var model = Solving.Read(text);
        var verdict = Compiler.Solve(model);
        Assert.True(verdict.Controller is not null, verdict.Diagnostics.LastOrDefault()?.Message);
        return CompositionRunner.For(verdict.Controller, model);
    }

    private static Func<double[], double[], double[]> Move(double mass) =>
        (x, u) => [x[0] + (0.05 * x[1]) + (0.00125 * u[0] / mass), x[1] + (0.05 * u[0] / mass)];

    private static double[] Roll(double[] x, double[] u) => [x[0] + (0.1 * u[0]), x[1] + (0.1 * u[1])];

    private static List<(double[] X, double[] U, Outcome Outcome)> Fly(
        IController runner, double[] x, Func<double[], double[]> pilot, Func<double[], double[], double[]> plant, int steps)
    {
        var (guard, flight) = (new CheckedGuard(runner), new List<(double[], double[], Outcome)>());
        for (var step = 0; step < steps; step++)
        {
            var desired = pilot(x);
            var u = new double[desired.Length];
            flight.Add((x, u, guard.Filter(x, desired, u)));
            x = plant(x, u);
        }

        return flight;
    }
}
