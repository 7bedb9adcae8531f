using System.Runtime.InteropServices;
using InvariantDsl.Emit.C;
using InvariantDsl.Emit.CSharp;
using InvariantDsl.Emit.Python;
using InvariantDsl.Language;
using InvariantDsl.Tests;

namespace InvariantDsl.Benchmarks;

/// <summary>The Python module beside a C program, on the calls of one guarded flight.</summary>
internal static class PythonTiming
{
    private const int Steps = 2000;

    public static void Print()
    {
        Console.WriteLine("| Case | `try_filter` in C, µs | In Python | In a batch | The guard in C, µs | In Python |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|");
        var folder = Directory.CreateTempSubdirectory("invariantdsl-").FullName;
        try
        {
            Row(folder, Repository.Case("rotor_inner_p10.inv"));
            Row(folder, Repository.Case("cart_pole.inv"));
            Row(folder, Path.Combine(Peers.Folder, "Models", "quadrotor.inv"));
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    private static void Row(string folder, string path)
    {
        string In(string name) => Path.Combine(folder, name);
        var model = ModelReader.Read(File.ReadAllText(path));
        var controller = Compiler.Solve(model).Controller ?? throw new PeerException(path + " was not solved.");
        var files = CEmitter.Emit(model, controller, "plant.inv", "plant.h");
        File.WriteAllText(In("plant.h"), files.Header);
        File.WriteAllText(In("plant.c"), files.Source);
        File.WriteAllText(In("plant.py"), PythonEmitter.Emit(model, controller, "plant.inv"));

        var runner = CompositionRunner.For(controller, model);
        var memory = new double[runner.GuardLength];
        var flight = LiftedFiltering.Trajectory(
            model.Problem!, (x, desired, u) => runner.Filter(x, desired, u, memory) != Outcome.Recovering, Steps);
        double[] calls = [.. flight.SelectMany(call => call.State.Concat(call.Desired))];
        File.WriteAllBytes(In("calls.bin"), MemoryMarshal.AsBytes<double>(calls));

        var target = Path.Combine(Peers.Folder, "target");
        Peers.Run("cc", "-std=c99", "-O2", "-I", folder, In("plant.c"), Path.Combine(target, "time.c"), "-lm", "-o", In("time"));
        var times = Peers.Run(Peers.Python, "-B", Path.Combine(target, "time_module.py"), folder);
        Console.WriteLine($"| {Path.GetFileNameWithoutExtension(path)} | {times.Trim()} |");
    }
}
