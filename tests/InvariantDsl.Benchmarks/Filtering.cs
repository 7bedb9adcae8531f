using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using InvariantDsl.Model;

namespace InvariantDsl.Benchmarks;

/// <summary>The generated TryFilter, by BenchmarkDotNet and call by call, beside a linear program.</summary>
public class Filtering
{
    private Workload workload = null!;
    private double[] input = [];
    private int next;

    [Params("rotor_inner_p10", "cart_pole")]
    public string Case { get; set; } = "";

    public static void Print()
    {
        var config = ManualConfig
            .CreateEmpty()
            .AddJob(Job.Default.WithToolchain(InProcessEmitToolchain.Instance))
            .AddDiagnoser(MemoryDiagnoser.Default)
            .AddColumnProvider(DefaultColumnProviders.Instance)
            .AddLogger(NullLogger.Instance)
            .WithOptions(ConfigOptions.DisableLogFile)
            .WithArtifactsPath(Path.Combine(AppContext.BaseDirectory, "BenchmarkDotNet.Artifacts"));
        var reports = BenchmarkRunner.Run<Filtering>(config).Reports;

        Console.WriteLine(
            "| Case | Mean, ns | Median, ns | 99.9th percentile, ns | Allocated, bytes | GLOP median, ns | Median ratio |"
        );
        Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|");
        foreach (var report in reports)
        {
            var name = (string)report.BenchmarkCase.Parameters[nameof(Case)];

            // The two take turns, so that a change in the machine's speed meets both.
            var calls = Workload.Named[name].Value;
            var rounds = Enumerable.Range(0, 7).Select(_ => (Ours: calls.Nanoseconds(), Theirs: Glop(calls))).ToList();
            double Typical(Func<(double[] Ours, double[] Theirs), double> figure) => Timing.Median(rounds.Select(figure));
            Console.WriteLine(
                $"| {name} | {report.ResultStatistics!.Mean:N0} | {Typical(round => Timing.Median(round.Ours)):N0} "
                    + $"| {Typical(round => Timing.Quantile(round.Ours, 0.999)):N0} | {report.GcStats.GetBytesAllocatedPerOperation(report.BenchmarkCase)} "
                    + $"| {Typical(round => Timing.Median(round.Theirs)):N0} "
                    + $"| {Typical(round => Timing.Median(round.Theirs.Zip(round.Ours, (a, b) => a / b))):N0} |"
            );
        }
    }

    [GlobalSetup]
    public void Prepare()
    {
        workload = Workload.Named[Case].Value;
        input = new double[workload.Table.InputCount];
    }

    [Benchmark]
    public bool TryFilter()
    {
        next = next + 1 < workload.Pairs.Length ? next + 1 : 0;
        return workload.Filter(workload.Pairs[next].State, workload.Pairs[next].Desired, input);
    }

    /// <summary>GLOP is told which cell holds the answer, and gets all of a cell's calls in a row.</summary>
    private static double[] Glop(Workload workload)
    {
        var (table, times) = (workload.Table, new double[workload.Pairs.Length]);
        Cell CellOf(int call)
        {
            var (state, desired) = workload.Pairs[call];
            var pair = state.Concat(desired).ToArray();
            workload.Filter(state, desired, pair.AsSpan(state.Length));
            return table.Cells.First(cell =>
                cell.Planes.Select(i => table.CellPlanes[i])
                    .All(plane => plane.Normal.Zip(pair, (a, z) => a * z).Sum() <= plane.Offset)
            );
        }

        foreach (var calls in Enumerable.Range(0, times.Length).GroupBy(CellOf))
        {
            using var glop = new GlopFilter(table, calls.Key);
            foreach (var call in calls.TakeLast(1).Concat(calls))
            {
                times[call] = glop.Nanoseconds(workload.Pairs[call].State, workload.Pairs[call].Desired);
            }
        }

        return times;
    }
}
