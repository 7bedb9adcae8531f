using System.Runtime.InteropServices;
using InvariantDsl.Emit.CSharp;
using InvariantDsl.Model;
using InvariantDsl.Tests.Guarding;

namespace InvariantDsl.Tests.Emit.C;

/// <summary>Calls to a controller, and what its C# class answers, in the form in which replay.c reads and writes them.</summary>
internal static class Replay
{
    /// <summary>
    /// A reckless pilot's flights, which end up along the set's edge, each followed by states around it and beyond it. Some
    /// arguments are vast or no numbers.
    /// </summary>
    public static byte[] Calls(Problem problem, Composition controller, int count, bool isSingle)
    {
        var (random, runner) = (new Random(1), CompositionRunner.For(controller));
        problem = controller.Figures.Window?.Close(problem) ?? problem;
        var (states, inputs) = (Box.Around(problem.StateBounds), Box.Around(problem.InputBounds()));
        double[] Draw(Box box, double factor) =>
            [.. box.Low.Zip(box.High, (low, high) => ((low + high) / 2) + (factor * (high - low) * (random.NextDouble() - 0.5)))];
        double[] Round(double[] v) => isSingle ? Array.ConvertAll(v, a => (double)(float)a) : v;
        double[] Spoil(double[] v) =>
            Array.ConvertAll(v, a => random.Next(v.Length + 1) < 2 ? random.GetItems(CheckedGuard.Awkward, 1)[0] : a);
        double Some() => Math.Pow(random.NextDouble(), 1 + random.Next(6));

        var dynamics = problem.States.Select((_, i) => problem.RoundedDynamics(i)).ToArray();
        var (calls, u) = (new List<double>(), new double[problem.Inputs.Length]);
        double[] x = [], wish = [];
        for (var call = 0; call < count; call++)
        {
            if (call % 50 == 0)
            {
                x = Enumerable.Range(0, 1000).Select(_ => Round(Draw(states, Some())))
                    .FirstOrDefault(start => runner.Contains(start), Draw(states, 1));
            }

            wish = call % 10 == 0 || call % 50 >= 30 ? Round(Draw(inputs, random.Next(3) == 0 ? Some() : 3)) : wish;
            calls.AddRange((call % 50) switch
            {
                < 30 => [.. x, .. wish],
                < 36 => [.. Solving.Boundary(at => runner.Contains(Round(at)), x, Draw(states, 4)), .. wish],
                < 42 => [.. Draw(states, 2 * random.NextDouble()), .. wish],
                < 47 => [.. x, .. Spoil(wish)],
                _ => (double[])[.. Spoil(x), .. Spoil(wish)],
            });
            if (call % 50 < 29 && (u.Length == 0 || runner.TryFilter(x, wish, u)))
            {
                // A measured value has no dynamics, and stays as it is.
                x = Round([.. dynamics.Select((row, i) =>
                    row[..^1].All(a => a == 0) ? x[i] : AwkwardCells.Dot(row, [.. x, .. u, 1]))]);
            }
        }

        return Bytes([.. calls], isSingle);
    }

    public static byte[] Bytes(double[] values, bool isSingle) => isSingle
        ? MemoryMarshal.AsBytes<float>(Array.ConvertAll(values, value => (float)value)).ToArray()
        : MemoryMarshal.AsBytes<double>(values).ToArray();

    /// <summary>The answers of the generated class, and at how many of the states it said that they are in the set.</summary>
    public static (byte[] Answers, int Contained) InCSharp(SystemModel model, Composition controller, byte[] calls, bool isSingle)
    {
        var inputs = controller.InputCount;
        var twin = $$"""
            #define INPUTS_{{Math.Min(inputs, 2)}}
            using System;
            using System.Runtime.InteropServices;
            using static Tests.Plant;
            using Real = System.{{(isSingle ? "Single" : "Double")}};

            static class Twin
            {
                public static int Run(byte[] calls, System.IO.Stream answers)
                {
                    void PutAll(Span<Real> values) => answers.Write(MemoryMarshal.AsBytes(values));
                    void Put(bool value) => PutAll(new Real[] { value ? 1 : 0 });
                    var vectors = new Real[2 * StateCount];
                    Margin.CopyTo(vectors.AsSpan(0, StateCount));
                    Reach.CopyTo(vectors.AsSpan(StateCount));
                    PutAll(vectors);
                    int contained = 0;
            #if !INPUTS_0
                    Controller.Plan plan = default;
                    Controller.Guard guard = default;
            #endif
                    var rest = MemoryMarshal.Cast<byte, Real>(calls);
                    for (; rest.Length > 0; rest = rest.Slice(StateCount + InputCount))
                    {
                        var x = rest.Slice(0, StateCount);
                        contained += SafeSet.Contains(x) ? 1 : 0;
                        Put(SafeSet.Contains(x));
                        PutAll(new Real[] { SafeSet.Depth(x) });
            #if !INPUTS_0
                        Span<Real> desired = rest.Slice(StateCount, InputCount), u = new Real[InputCount];
                        Put(Controller.IsSafe(x, desired));
                        Put(Controller.TryFilter(x, desired, u));
                        PutAll(u);
                        Put(Controller.IsSafe(x, u));
                        Put(Controller.TryGetInput(x, u));
                        PutAll(u);
                        Put(Controller.TryFilter(x, desired, u, ref plan));
                        PutAll(u);
                        PutAll(new Real[] { (int)Controller.Filter(x, desired, u, ref guard) });
                        PutAll(u);
            #endif
            #if INPUTS_1
                        Span<Real> low = new Real[MaxIntervalCount], high = new Real[MaxIntervalCount];
                        int count = Controller.GetSafeIntervals(x, low, high);
                        PutAll(new Real[] { count });
                        PutAll(low.Slice(0, count));
                        PutAll(high.Slice(0, count));
            #endif
                    }

                    return contained;
                }
            }
            """;
        var generated = new GeneratedClass(controller, model, beside: twin);
        using var answers = new MemoryStream();
        var contained = (int)generated.Type.Assembly.GetType("Twin")!.GetMethod("Run")!.Invoke(null, [calls, answers])!;
        return (answers.ToArray(), contained);
    }
}
