using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using InvariantDsl.Dynamics.Nonlinear;
using InvariantDsl.Emit.C;
using InvariantDsl.Emit.CSharp;
using InvariantDsl.Model;
using InvariantDsl.Tests;

namespace InvariantDsl.Benchmarks;

/// <summary>The samples' controllers in C on an emulated Cortex-M4F: flash, stack and counted instructions.</summary>
internal static class Microcontroller
{
    private const int Calls = 10_000;

    private static readonly string[] Target = ["-mcpu=cortex-m4", "-mthumb", "-mfpu=fpv4-sp-d16", "-mfloat-abi=hard", "-O2"];

    public static void Print()
    {
        Console.WriteLine(
            "| Model | Precision | Flash, bytes | Of that, tables | Stack, bytes | Stated bound "
            + "| Search, median | Search, worst | Loop, median | Loop, worst | Guard, median | Guard, worst "
            + "| Fresh guard, worst |");
        Console.WriteLine("|---|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|");
        var folder = Directory.CreateTempSubdirectory("invariantdsl-").FullName;
        try
        {
            foreach (var sample in new[] { "CortexM", "Rotorcraft", "CartPole", "Quadrotor" })
            {
                Row(folder, sample, Sample.PathOf(sample), "single");
            }

            Row(folder, "Quadrotor, linearised", Repository.Field("large/quadrotor.inv"), "single");
            Row(folder, "Rotorcraft, at the samples", Repository.Case("rotor_inner_p10.inv"), "single");
            Row(folder, "Rotorcraft, at the samples", Repository.Case("rotor_inner_p10.inv"), "double");
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    private static void Row(string folder, string sample, string path, string precision)
    {
        string In(string name) => Path.Combine(folder, name);
        var (model, controller) = Sample.Solved(path, "precision " + precision);
        var files = CEmitter.Emit(model, controller, "plant.inv", "plant.h");
        File.WriteAllText(In("plant.h"), files.Header);
        File.WriteAllText(In("plant.c"), files.Source);

        Compile("-fcallgraph-info=su", "-c", In("plant.c"), "-o", In("plant.o"));
        Compile(In("plant.o"), "-nostartfiles", "-Wl,--entry=plant_contains", "--specs=nano.specs", "-lm", "-o", In("alone"));
        Compile(
            In("plant.o"), "-I", folder, Path.Combine(Peers.Folder, "target", "count.c"), "-lm", "-o", In("count"),
            Path.Combine(Repository.Root, "samples", "CortexM", "startup.c"), "--specs=rdimon.specs",
            "-Wl,--section-start=.vectors=0");
        var sizes = Regex.Matches(Peers.Run("arm-none-eabi-size", In("alone")), @"\d+");
        double Stated(string name) => Number(Regex.Match(files.Header, $@"PLANT_{name} (\d+)").Groups[1].Value);

        var (runner, problem) =
            (CompositionRunner.For(controller, model), TrueDynamics.Fitted(model.Problem!, controller.Figures));
        var search = Count(folder, controller.Format, Searches(problem, runner), "");
        var loop = Count(folder, controller.Format, LiftedFiltering.Trajectory(problem, runner.TryFilter, Calls), " plan");
        var memory = new double[runner.GuardLength];
        var flight = LiftedFiltering.Trajectory(
            problem, (x, desired, u) => runner.Filter(x, desired, u, memory) != Outcome.Recovering, Calls);
        var guard = Count(folder, controller.Format, flight, " guard");
        var fresh = Count(folder, controller.Format, Searches(problem, runner).Take(Calls / 10), " fresh");
        Console.WriteLine(
            $"| {sample} | {precision} | {Number(sizes[0].Value) + Number(sizes[1].Value):N0} | {Stated("TABLE_BYTES"):N0} "
            + $"| {CallGraph.DeepestStack(In("plant.ci")):N0} | {Stated("STACK_BYTES"):N0} "
            + $"| {Timing.Median(search):N0} | {search.Max():N0} | {Timing.Median(loop):N0} | {loop.Max():N0} "
            + $"| {Timing.Median(guard):N0} | {guard.Max():N0} | {fresh.Max():N0} |");
    }

    /// <summary>States spread evenly through the set, each with a desired input that is not safe there.</summary>
    private static IEnumerable<(double[] State, double[] Desired)> Searches(Problem problem, IController runner)
    {
        var (random, inputs) = (new Random(1), problem.InputBounds());
        return Enumerable.Range(0, int.MaxValue)
            .Select(_ => (State: Workload.Draw(problem.StateBounds, 1, random), Desired: Workload.Draw(inputs, 3, random)))
            .Where(call => runner.Contains(call.State) && !runner.IsSafe(call.State, call.Desired))
            .Take(Calls);
    }

    private static double[] Count(
        string folder, FloatFormat format, IEnumerable<(double[] State, double[] Desired)> calls, string mode)
    {
        double[] values = [.. calls.SelectMany(call => call.State.Concat(call.Desired))];
        var path = Path.Combine(folder, "calls.bin");
        File.WriteAllBytes(path, format.IsSingle
            ? MemoryMarshal.AsBytes<float>(Array.ConvertAll(values, value => (float)value))
            : MemoryMarshal.AsBytes<double>(values));
        var counts = Peers.Run(
            "qemu-system-arm", "-machine", "mps2-an386", "-display", "none", "-monitor", "none", "-serial", "none",
            "-semihosting", "-icount", "shift=10", "-kernel", Path.Combine(folder, "count"), "-append", path + mode);
        return Array.ConvertAll(counts.Split('\n', StringSplitOptions.RemoveEmptyEntries), Number);
    }

    private static void Compile(params string[] arguments) => Peers.Run("arm-none-eabi-gcc", [.. Target, .. arguments]);

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
