using System.Diagnostics;
using InvariantDsl.Emit.CSharp;
using InvariantDsl.Language;
using InvariantDsl.Tests;

namespace InvariantDsl.Benchmarks;

/// <summary>
/// Nonlinear and switched plants, limits at every instant, and the pendulum beside dynamic programmes on a grid.
/// </summary>
internal static class TrueSolving
{
    /// <summary>As in the peer.</summary>
    private const int Lattice = 200;

    private const int FinestGrid = 800;

    public static void Print()
    {
        Console.WriteLine($"The unit, PPL on rotor_inner_p10: {1e3 * Peers.Yardstick:N0} ms\n");
        Console.WriteLine("| Case | Reading, ms | Search, ms | Proof, ms | Cold, ms | Cold, units | Table, bytes |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|");
        foreach (var path in Directory.GetFiles(Repository.Field("true"), "*.inv").Order(StringComparer.Ordinal))
        {
            var (ours, reading) = (Timing.Of(path), Reading(path));
            Console.WriteLine(
                $"| {Path.GetFileNameWithoutExtension(path)} | {1e3 * reading:N1} | {1e3 * ours.Search:N1} "
                + $"| {1e3 * ours.Proof:N1} | {1e3 * ours.Cold:N0} | {ours.Cold / Peers.Yardstick:N2} "
                + $"| {new CompositionRunner(ours.Controller).TableBytes:N0} |");
        }
    }

    public static void PrintGrid()
    {
        var path = Repository.Field("true/pendulum.inv");
        var (ours, viable) = (Timing.Of(path), Peers.Grid("values", FinestGrid).Holds);
        var (runner, warm) = (CompositionRunner.For(ours.Controller), Reading(path) + ours.Warm);
        static double Share(int index) => (((2.0 * index) + 1) / Lattice) - 1;
        bool[] own = [.. viable.Select((_, k) => runner.Contains([Share(k / Lattice), 3 * Share(k % Lattice)]))];
        double Wrongly(bool[] holds, bool isHeld) =>
            (double)holds.Where((each, k) => each == isHeld && viable[k] != isHeld).Count() / viable.Count(each => each);
        double Error(bool[] holds) => Wrongly(holds, true) + Wrongly(holds, false);
        void Row(string name, bool[] holds, double seconds) => Console.WriteLine(
            $"| {name} | {100 * Wrongly(holds, false):N2}% | {100 * Wrongly(holds, true):N2}% | {1e3 * seconds:N1} "
            + $"| {seconds / warm:N1} |");

        Console.WriteLine("| Pendulum | Viable, left out | Not viable, held | Time, ms | Ratio |");
        Console.WriteLine("|---|--:|--:|--:|--:|");
        Row("InvariantDsl", own, warm);
        foreach (var kind in new[] { "cells", "values" })
        {
            var size = 16;
            while (size < 5 * FinestGrid && Error(Peers.Grid(kind, size).Holds) > Error(own))
            {
                size += size / 4;
            }

            var runs = Enumerable.Range(0, 3).Select(_ => Peers.Grid(kind, size)).ToList();
            Row($"{size} by {size} {kind}", runs[0].Holds, Timing.Median(runs.Select(run => run.Seconds)));
        }
    }

    /// <summary>Warm, with the enclosure over the stated ranges.</summary>
    private static double Reading(string path)
    {
        var (text, clock, times) = (File.ReadAllText(path), Stopwatch.StartNew(), new List<double>());
        while (times.Count < 5 || clock.Elapsed.TotalSeconds < 2)
        {
            var start = clock.Elapsed;
            ModelReader.Read(text);
            times.Add((clock.Elapsed - start).TotalSeconds);
        }

        return Timing.Median(times.Skip(times.Count / 2));
    }
}
