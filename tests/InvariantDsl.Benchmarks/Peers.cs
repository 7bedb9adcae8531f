using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using InvariantDsl.Tests;

namespace InvariantDsl.Benchmarks;

internal sealed class PeerException(string message) : Exception(message);

/// <summary>Runs other processes: the baselines, and the tool from a cold start.</summary>
internal static class Peers
{
    public const string Python = "/usr/bin/python3";

    public static readonly string Folder = Path.Combine(Repository.Root, "tests", "InvariantDsl.Benchmarks");

    private static readonly Lazy<string> PplProgram = new(() =>
    {
        var program = Path.Combine(AppContext.BaseDirectory, "ppl_peer");
        Run("g++", "-std=c++17", "-O2", Peer("ppl_peer.cpp"), "-o", program, "-lppl", "-lgmpxx", "-lgmp");
        return program;
    });

    private static readonly Lazy<string> GridProgram = new(() =>
    {
        var program = Path.Combine(AppContext.BaseDirectory, "grid_peer");
        Run("g++", "-std=c++17", "-O2", Peer("grid_peer.cpp"), "-o", program);
        return program;
    });

    private static readonly Lazy<double> RotorcraftOnPpl = new(() =>
        Timing.Median(Enumerable.Range(0, 3).Select(_ => Ppl("rotor_inner_p10", "1/100"))));

    /// <summary>The unit of time for cases that no peer finishes.</summary>
    public static double Yardstick => RotorcraftOnPpl.Value;

    /// <summary>A lifted set by linear programs on HiGHS, in seconds, without the start of Python.</summary>
    public static double Lifted(string name) =>
        Number(Run(Python, Peer("lifted_peer.py"), Repository.Field($"large/{name}.json")).Split(':', ',')[1]);

    /// <summary>The exact inner iteration on the Parma Polyhedra Library, in seconds.</summary>
    public static double Ppl(string name, string rho) =>
        Measure(Repository.Case(name + ".peer.txt"), PplProgram.Value, "inner", rho).Seconds;

    /// <summary>The inner iteration on Qhull, in seconds, without the start of Python.</summary>
    public static double Qhull(string name) => QhullOn(Repository.Case(name + ".qhull.json"));

    /// <summary>The same with the corners of a measured speed and a measured curve.</summary>
    public static double QhullOnLane() => QhullOn(Peer("lane_by_speed.qhull.json"));

    /// <summary>The pendulum's viable states by a dynamic programme, at the states of a lattice.</summary>
    public static (double Seconds, bool[] Holds) Grid(string kind, int size)
    {
        var printed = Run(GridProgram.Value, kind, size.ToString(CultureInfo.InvariantCulture)).Split(' ');
        return (Number(printed[0]), [.. printed[1].Select(digit => digit == '1')]);
    }

    public static (double Seconds, double Megabytes) ColdSolve(string model) =>
        Measure("/dev/null", "dotnet", Path.Combine(AppContext.BaseDirectory, "invc.dll"), "solve", model, "--json");

    private static double QhullOn(string path) => Number(Run(Python, Peer("qhull_peer.py"), path).Split("seconds=")[1]);

    private static (double Seconds, double Megabytes) Measure(string input, params string[] command)
    {
        var figures = Run(Python, [Peer("measure.py"), input, .. command]).Split(' ');
        return (Number(figures[0]), Number(figures[1]) / 1024);
    }

    private static string Peer(string file) => Path.Combine(Folder, "peer", file);

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    public static string Run(string program, params string[] arguments)
    {
        var failure = new PeerException(
            $"'{program} {string.Join(' ', arguments)}' failed. docs/performance.md lists the Linux packages that it needs."
        );
        try
        {
            using var process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true })
                ?? throw failure;
            var output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return process.ExitCode == 0 ? output : throw failure;
        }
        catch (Win32Exception)
        {
            throw failure;
        }
    }
}
