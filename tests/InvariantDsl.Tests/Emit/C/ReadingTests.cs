using InvariantDsl.Build.Tests;
using InvariantDsl.Emit.CSharp;
using InvariantDsl.Model;
using InvariantDsl.Tests.Guarding;

namespace InvariantDsl.Tests.Emit.C;

/// <summary>The guard that carries an observer, on a cart whose readings now and then go wrong.</summary>
public sealed class ReadingTests : IDisposable
{
    private const string Cart = """
        state p, v
        input a
        disturbance drag, noise[2]
        require abs(p) <= 1 and abs(v) <= 1.5 and abs(a) <= 2
        assume abs(drag) <= 0.1 and abs(noise) <= 0.001
        next p = p + 0.05*v

        """;

    private const string Encoder = "sensor y = p + noise[1]\nstart abs(p) <= 0.5 and abs(v) <= 0.05\n";
    private const string Plain = "next v = v + 0.05*(a + drag)\n";

    private readonly Workbench bench = new();

    public void Dispose() => bench.Dispose();

    [NeedsTheory("gcc")]
    [InlineData(Plain + Encoder + "precision single")]
    [InlineData(Plain + "sensor y = [p; v] + noise\nsolve quick")]
    [InlineData(Encoder + "measured slope\nassume abs(slope) <= 0.2\n"
        + "next v = v + 0.05*(prev(a) + slope + drag)\nstart prev(a) == 0")]
    public void The_promise_comes_back_after_bad_readings_and_the_C_gives_the_same_bits(string rest)
    {
        var model = Solving.Read(Cart + rest);
        var controller = Compiler.Solve(model).Controller;
        var (calls, answers) = Fly(model, controller, isDelayed: rest.Contains("prev"));
        var isSingle = controller.Format.IsSingle;
        var (given, expected) = (Replay.Bytes(calls, isSingle), Replay.Bytes(answers, isSingle));
        File.Copy(Path.Combine(Repository.Root, "tests", "InvariantDsl.Tests", "Emit", "C", "readings.c"), bench["readings.c"]);

        bench.Emit(model, controller);
        bench.Succeeds($"gcc -std=c99 -O2 {Workbench.Warnings} -fsanitize=address,undefined plant.c readings.c -lm -o replay");

        Assert.Equal(expected, bench.Answers("./replay", given));
        Assert.Equal(expected, InCSharp(model, controller, given));
    }

    [Theory]
    [InlineData("reading.inv", "ReadingModel")]
    [InlineData("observer.inv", "Observer")]
    [InlineData("settling.inv", "Settling")]
    public void The_class_has_its_whole_API_solved_or_not_under_any_name(string file, string name)
    {
        static IEnumerable<string> Api(Type type) => type.GetMembers().Select(member => $"{type.Name}: {member}")
            .Concat(type.GetNestedTypes().SelectMany(Api)).Order();
        var model = Solving.Read(Cart + Plain + Encoder);

        var (solved, unsolved) =
            (new GeneratedClass(Compiler.Solve(model).Controller, model, file), new GeneratedClass(null, model, file));

        Assert.Equal([name, "Y"], [solved.Type.Name, .. solved.Properties("Reading")]);
        Assert.Equal(Api(solved.Type), Api(unsolved.Type));
    }

    /// <summary>Each spell starts with a fault: none, a glitch, a lost reading, a shove, or a run of awkward values.</summary>
    private static (double[] Calls, double[] Answers) Fly(SystemModel model, Composition controller, bool isDelayed)
    {
        var (runner, observer, random) = (CompositionRunner.For(controller, model), controller.Observer, new Random(1));
        double Within(double size) => size * ((2 * random.NextDouble()) - 1);
        List<double> calls = [], answers = [.. observer.Error.Select(controller.Format.Up)];
        double[] memory = new double[runner.GuardLength], u = [0];
        var (p, v, spell) = (0.3, 0.0, observer.Settling + 200);
        for (var step = 0; step < 5 * spell; step++)
        {
            var (fault, age, slope, last) = (step / spell, step % spell, isDelayed ? Within(0.2) : 0, u[0]);
            v -= fault == 3 && age == 0 ? Math.Sign(p) * 0.5 : 0;
            double[] reading = observer.SensorCount == 2 ? [p + Within(0.001), v + Within(0.001)]
                : isDelayed ? [p + Within(0.001), slope]
                : [p + Within(0.001)];
            reading[age % reading.Length] = (fault, age) switch
            {
                (1, 0) => p + 0.5,
                (2, < 2) => double.NaN,
                (4, < 16) => CheckedGuard.Awkward[age],
                _ => reading[age % reading.Length],
            };
            double[] desired = [step / 40 % 2 == 0 ? 2 : -2];
            var outcome = runner.Filter(reading, desired, u, memory);
            var estimate = memory.AsSpan(runner.EstimateStart, observer.StateCount).ToArray();
            calls.AddRange([.. reading, .. desired]);
            answers.AddRange([(int)outcome, .. u, .. estimate]);

            Assert.InRange(u[0], -2, 2);
            Assert.True(fault is 0 or 3 || age > 0 || outcome == Outcome.Recovering, $"The fault at step {step} went unnoticed.");
            Assert.True(fault == 4 || Math.Abs(p) <= 1, $"The cart left its track at step {step}.");
            if (fault == 0 || age >= spell - 20)
            {
                Assert.NotEqual(Outcome.Recovering, outcome);
                Assert.Equal(p, estimate[0], observer.Error[0]);
                Assert.Equal(v, estimate[1], observer.Error[1]);
            }

            (p, v) = (p + (0.05 * v), v + (0.05 * ((isDelayed ? last : u[0]) + slope + Within(0.1))));
        }

        return ([.. calls], [.. answers]);
    }

    private static byte[] InCSharp(SystemModel model, Composition controller, byte[] calls)
    {
        var generated = new GeneratedClass(controller, model, beside: $$"""
            using System;
            using System.Runtime.InteropServices;
            using static Tests.Plant;
            using Real = System.{{(controller.Format.IsSingle ? "Single" : "Double")}};

            static class Twin
            {
                public static void Run(byte[] calls, System.IO.Stream answers)
                {
                    Span<Real> answer = new Real[2 + StateCount];
                    EstimateError.CopyTo(answer.Slice(2));
                    answers.Write(MemoryMarshal.AsBytes(answer.Slice(2)));
                    Controller.Guard guard = default;
                    for (var rest = MemoryMarshal.Cast<byte, Real>(calls); rest.Length > 0; rest = rest.Slice(ReadingCount + 1))
                    {
                        var reading = new Reading(rest.Slice(0, ReadingCount));
                        answer[0] = (int)Controller.Filter(reading, new Input(rest[ReadingCount]), out var u, ref guard);
                        answer[1] = u.A;
                        guard.Estimate.CopyTo(answer.Slice(2));
                        answers.Write(MemoryMarshal.AsBytes(answer));
                    }
                }
            }
            """);
        using var answers = new MemoryStream();
        generated.Type.Assembly.GetType("Twin")!.GetMethod("Run")!.Invoke(null, [calls, answers]);
        return answers.ToArray();
    }
}
