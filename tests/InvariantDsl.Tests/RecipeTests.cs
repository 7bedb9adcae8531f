using System.Text.RegularExpressions;
using InvariantDsl.Build.Tests;
using InvariantDsl.Emit.CSharp;
using InvariantDsl.Model;
using InvariantDsl.Tests.Emit;
using InvariantDsl.Tests.Emit.C;
using InvariantDsl.Tests.Guarding;

namespace InvariantDsl.Tests;

/// <summary>Solves the models of docs/recipes.md, and checks what the page says of each on plants written out here.</summary>
public class RecipeTests
{
    private const int Steps = 3000;

    /// <summary>The gain of the recipes' regulator, by Riccati's iteration in NumPy.</summary>
    private static readonly double[] Gain = [0.651401649487309, 1.314202194462254];

    private static readonly string Page = File.ReadAllText(Path.Combine(Repository.Root, "docs", "recipes.md")).Replace("\r", "");

    private readonly Random random = new(1);

    [Fact]
    public void The_guard_keeps_a_pilot_off_the_pillar_and_leaves_calm_commands_alone()
    {
        var controller = Solve(Block("A safety filter"));
        double[] x = [-4, 3, 0, 0];
        var nearest = double.MaxValue;
        Assert.Equal([0.3, -0.2], Filter(controller, [-3, 3, 0, 0], 0.3, -0.2));
        for (var step = 0; step < Steps; step++)
        {
            var a = Filter(controller, x, -x[0], -x[1]);
            (x[0], x[2]) = Cart(x[0], x[2], a[0] + Either(0.1));
            (x[1], x[3]) = Cart(x[1], x[3], a[1] + Either(0.1));
            Assert.True(Within([.. x, .. a], 5, 5, 2, 2, 1, 1));
            nearest = Math.Min(nearest, Math.Max(Math.Abs(x[0]), Math.Abs(x[1])));
        }

        Assert.InRange(nearest, 1, 1.4);
    }

    [Fact]
    public void The_terminal_set_is_one_polytope_of_the_states_from_which_the_regulator_keeps_the_limits()
    {
        var set = Assert.Single(Solving.Solved(Block("A terminal set")).Table.Set());
        static bool IsKept(double p, double v)
        {
            for (var step = 0; step < 100; step++)
            {
                var u = -(Gain[0] * p) - (Gain[1] * v);
                if (!Within([p, v, u], 6, 3, 1))
                {
                    return false;
                }

                (p, v) = Cart(p, v, u);
            }

            return true;
        }

        for (var angle = 0.0; angle < 2 * Math.PI; angle += 0.01)
        {
            var edge = Solving.Boundary(x => Solving.Holds([set], x), [0, 0], [10 * Math.Cos(angle), 10 * Math.Sin(angle)]);
            Assert.True(IsKept(edge[0], edge[1]));
            Assert.False(IsKept(1.0001 * edge[0], 1.0001 * edge[1]));
        }
    }

    [Fact]
    public void The_tube_holds_every_error_and_leaves_the_plan_what_the_page_says()
    {
        var tube = Solve(Block("A tube"));
        var (p, v) = (0.0, 0.0);
        for (var step = 0; step < Steps; step++)
        {
            (p, v) = Cart(p, v, -(Gain[0] * p) - (Gain[1] * v));
            (p, v) = (p + Either(0.05), v + Either(0.05));
            Assert.True(tube.Contains([p, v]));
        }

        var edges = Enumerable.Range(0, 2000)
            .Select(k => Solving.Boundary(x => tube.Contains(x), [0, 0], [Math.Cos(k / 300.0), Math.Sin(k / 300.0)])).ToList();
        Assert.Contains("`abs(x) <= [5.6; 2.7]` and `abs(u) <= 0.7`", Page);
        Assert.InRange(6 - edges.Max(e => Math.Abs(e[0])), 5.6, 5.7);
        Assert.InRange(3 - edges.Max(e => Math.Abs(e[1])), 2.7, 2.8);
        Assert.InRange(1 - edges.Max(e => Math.Abs((Gain[0] * e[0]) + (Gain[1] * e[1]))), 0.7, 0.8);
    }

    [Fact]
    public void A_fence_and_a_crate_hold_wherever_they_are_put_and_can_be_moved_in_flight()
    {
        var controller = Solve(Block("Limits set at run time"));
        var (guard, u, outcomes) = (new CheckedGuard(controller), new double[2], new List<Outcome>());
        double[] x = [-4, 0, 4, -1, 0];
        void Fly(Action check)
        {
            for (var step = 0; step < 200; step++)
            {
                outcomes.Add(guard.Filter(x, [1, 0], u));
                (x[0], x[1]) = (x[0] + (0.1 * u[0]), x[1] + (0.1 * u[1]));
                check();
            }
        }

        Fly(() => Assert.True(Math.Abs(x[0] + 1) >= 1 || Math.Abs(x[1]) >= 1));
        x[4] = 3;
        Assert.True(controller.Contains(x));
        Fly(() => Assert.True(x[0] <= 4));
        Assert.InRange(x[0], 3.3, 4);
        Assert.DoesNotContain(Outcome.Recovering, outcomes);

        x[2] = 2;
        Assert.False(controller.Contains(x));
        Fly(() => { });
        Assert.InRange(outcomes.Count(outcome => outcome == Outcome.Recovering), 10, 30);
        Assert.InRange(x[0], 1.3, 2);
    }

    [Fact]
    public void The_governed_loop_keeps_its_limits_and_settles()
    {
        var model = Solving.Read(Block("A reference governor"));
        var code = $"static class Governor {{ public {Block("A reference governor", "csharp")} }}";
        var generated = new GeneratedClass(Compiler.Solve(model).Controller, model, "governed.inv", null, code);
        var govern = generated.Type.Assembly.GetType("Governor")!.GetMethod("Govern")!
            .CreateDelegate<Func<double, double, double, double, double>>();
        var (p, v, r) = (-5.0, 0.0, -5.0);
        for (var step = 0; step < 100; step++)
        {
            r = govern(p, v, r, 5);
            var a = (0.5 * (r - p)) - v;
            (p, v) = Cart(p, v, a);
            Assert.True(Within([p, v, a], 6, 2, 1));
        }

        Assert.Equal(5, p, 1e-6);
    }

    /// <summary>With the set point as a filter's input, this loop swings for ever.</summary>
    [Fact]
    public void The_same_governor_settles_a_quadrotors_loop_with_an_integrator()
    {
        const string Loop = """
            state vx, x, q, pitch, e, r
            let torque = 5.964422*vx + 6.908134*x - 3.218698*q - 19.632005*pitch - 3.162278*e
            sample 0.1
            der [vx; x; q; pitch; e; r] = [-9.81*pitch; vx; torque/0.011904; q; r - x; 0]
            require abs(torque) <= 0.005 and abs(r) <= 5
            """;
        var (set, problem, x) = (Solve(Loop), Solving.Read(Loop).Problem, new double[6]);
        for (var step = 0; step < 300; step++)
        {
            x[5] = Enumerable.Range(0, 14).Select(k => x[5] + Math.ScaleB(3 - x[5], -k))
                .FirstOrDefault(r => set.Contains([.. x[..5], r]), x[5]);
            Assert.True(set.Contains(x));
            Assert.InRange(x[1], step < 100 ? -0.1 : 2.95, 3.1);
            x = [.. x.Select((_, i) => AwkwardCells.Dot(problem.RoundedDynamics(i), [.. x, 1]))];
        }
    }

    [Fact]
    public void The_rate_limit_is_kept_and_decides_which_states_are_safe()
    {
        var controller = Solve(Block("A rate limit"));
        Assert.True(controller.Contains([3, 2, -1]));
        Assert.False(controller.Contains([3, 2, 0]));
        var (p, v, last) = (0.0, 0.0, 0.0);
        for (var step = 0; step < Steps; step++)
        {
            var a = Filter(controller, [p, v, last], Reckless(step))[0];
            (p, v) = Cart(p, v, a);
            Assert.True(Within([p, v, a, a - last], 6, 3, 1, 0.25));
            last = a;
        }
    }

    [Fact]
    public void A_cart_whose_commands_are_two_steps_late_keeps_its_limits()
    {
        var controller = Solve(Block("Delay"));
        var (p, v, last, before, farthest) = (0.0, 0.0, 0.0, 0.0, 0.0);
        for (var step = 0; step < Steps; step++)
        {
            var a = Filter(controller, [p, v, last, before], Reckless(step))[0];
            (p, v) = Cart(p, v, before);
            (last, before, farthest) = (a, last, Math.Max(farthest, p));
            Assert.True(Within([p, v, a], 6, 3, 1));
        }

        Assert.InRange(farthest, 5.3, 6);
    }

    [Fact]
    public void One_filter_serves_a_mass_that_keeps_changing()
    {
        var controller = Solve(Block("An uncertain mass"));
        var (p, v) = (0.0, 0.0);
        for (var step = 0; step < Steps; step++)
        {
            var force = Filter(controller, [p, v], 2 * Reckless(step))[0];
            double[] masses = [1, 2, 1 + random.NextDouble(), 1.5 + Either(0.5)];
            (p, v) = Cart(p, v, force / masses[step / 120 % masses.Length]);
            Assert.True(Within([p, v, force], 6, 3, 2));
        }
    }

    [Fact]
    public void The_true_state_keeps_its_limits_behind_a_noisy_encoder_without_any_reserve()
    {
        var controller = Solve(Block("Sensor noise") + "guard reserve = 0, easing = 0");
        double[] memory = new double[controller.GuardLength], a = [0];
        var (p, v, farthest) = (1.0, 0.1, 0.0);
        for (var step = 0; step < Steps; step++)
        {
            Assert.NotEqual(Outcome.Recovering, controller.Filter([p + Either(0.02)], [Reckless(step)], a, memory));
            (p, v) = Cart(p, v, a[0] + Either(0.1));
            Assert.True(Within([p, v, a[0]], 6, 3, 1));
            farthest = Math.Max(farthest, p);
        }

        Assert.InRange(farthest, 5.7, 6);
    }

    [NeedsFact("gcc")]
    public void The_firmware_holds_the_servo_against_full_torque()
    {
        using var bench = new Workbench();
        var model = Solving.Read(Block("Firmware in C"));
        bench.Emit(model, Compiler.Solve(model, null).Controller, "servo");
        File.WriteAllText(bench["guard.c"], Block("Firmware in C", "c"));
        File.WriteAllText(bench["main.c"], """
            #include <math.h>
            #include <stdbool.h>
            #include <stdio.h>
            bool guard(float angle, float rate, float *torque);
            int main(void)
            {
                double angle = 0, rate = 0, farthest = 0;
                for (int step = 0; step < 3000; step++)
                {
                    float torque = step / 100 % 2 ? 2.0f : -2.0f;
                    if (!guard((float)angle, (float)rate, &torque)) return 1;
                    double push = 50 * ((double)torque + (step / 70 % 2 ? 0.2 : -0.2));
                    angle += 0.01 * rate + 0.00005 * push;
                    rate += 0.01 * push;
                    if (fabs(angle) > 1 || fabs(rate) > 8 || fabsf(torque) > 2) return 2;
                    farthest = fmax(farthest, angle);
                }
                printf("%.2f", farthest);
            }
            """);

        bench.Succeeds($"gcc -std=c99 {Workbench.Warnings} main.c guard.c servo.c -lm -o servo");

        Assert.Matches(@"^0\.(89|9\d)$", bench.Succeeds("./servo"));
    }

    [Fact]
    public void The_lines_that_stand_for_MPT3s_make_models()
    {
        const string Constants =
            "const A = [1 0.5; 0 0.9]; const B = [0; 1]; const E = eye(2)/100; const lo = -1; const hi = 1\n";
        string Lines(params string[] lines)
        {
            Assert.All(lines, line => Assert.Contains($"`{line}`", Page));
            return string.Join('\n', lines) + "\n";
        }

        Solve(Constants + Lines("state x[2]", "input u", "next x = A*x + B*u").TrimEnd()
            + Lines("+ E*d", "disturbance d[2]", "assume lo <= d <= hi", "require lo <= x <= hi")
            + Lines("require lo <= u - prev(u) <= hi", "solve maximal") + "require abs(u) <= 1");
        Solve("const A1 = [0.5 0.2; 0 0.9]; const A2 = A1'; const H = [eye(2); -eye(2)]; const h = 1\n"
            + Lines("state x[2]", "disturbance t", "next x = (t*A1 + (1 - t)*A2)*x", "assume t in [0, 1]", "require H*x <= h"));
        Solve("const A1 = [0.5 0.2; 0 0.9]; const A2 = A1'; const B = [0; 1]; const H = [1 0]; const h = 0\n"
            + Lines("state x[2]", "input u", "next x = if H*x <= h then A1*x + B*u else A2*x + B*u")
            + "require abs([x; u]) <= 1");
    }

    private static string Block(string heading, string language = "inv") =>
        Regex.Match(Page.Split($"\n## {heading}\n")[1], $"(?s)```{language}\n(.*?)```").Groups[1].Value;

    private static IController Solve(string text)
    {
        var model = Solving.Read(text);
        var verdict = Compiler.Solve(model);
        Assert.Equal(Status.Solved, verdict.Status);
        return CompositionRunner.For(verdict.Controller, model);
    }

    private static double[] Filter(IController controller, double[] x, params double[] desired)
    {
        Assert.True(controller.Contains(x));
        var u = new double[desired.Length];
        Assert.True(new CheckedGuard(controller).TryFilter(x, desired, u));
        return u;
    }

    private static (double P, double V) Cart(double p, double v, double a) => (p + (0.5 * v) + (0.125 * a), v + (0.5 * a));

    private static bool Within(double[] values, params double[] limits) =>
        values.Zip(limits).All(pair => Math.Abs(pair.First) <= pair.Second);

    /// <summary>Full throttle at one end of the track, and then at the other.</summary>
    private static double Reckless(int step) => step / 30 % 2 == 0 ? 1 : -1;

    private double Either(double size) => random.Next(2) == 0 ? -size : size;
}
