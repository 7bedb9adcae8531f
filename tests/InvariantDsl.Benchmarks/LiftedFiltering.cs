using System.Diagnostics;
using InvariantDsl.Language;
using InvariantDsl.Model;

namespace InvariantDsl.Benchmarks;

/// <summary>The generated TryFilter of a lifted set, beside GLOP on the same constraints.</summary>
internal static class LiftedFiltering
{
    private const int Calls = 2000, Passes = 7;

    /// <summary>A pilot holds a wish of up to three times the limits for this many steps.</summary>
    private const int Patience = 20;

    public static void Print()
    {
        var (flight, chain) = (default(Quadrotor.Controller.Plan), default(Masses6.Controller.Plan));
        (string Name, Filter Stateless, Filter Kept)[] cases =
        [
            ("quadrotor", Quadrotor.Controller.TryFilter, (x, desired, u) =>
                Quadrotor.Controller.TryFilter(x, desired, u, ref flight)),
            ("masses_6", Masses6.Controller.TryFilter, (x, desired, u) => Masses6.Controller.TryFilter(x, desired, u, ref chain)),
        ];
        Console.WriteLine("| Case | Calls | Median, µs | 99.9th percentile, µs | GLOP median, µs | Median ratio |");
        Console.WriteLine("|---|---|--:|--:|--:|--:|");
        foreach (var (name, stateless, kept) in cases)
        {
            var model = ModelReader.Read(File.ReadAllText(Path.Combine(Peers.Folder, "Models", name + ".inv")));
            var table = ((LiftedSolution)Compiler.Solve(model).Controller!.Blocks.Single()).Table;
            var trajectory = Trajectory(model.Problem!, stateless, Calls);
            var shuffled = trajectory.ToArray();
            new Random(2).Shuffle(shuffled);
            Row(name, "Stateless, in any order", table, stateless, shuffled);
            Row(name, "With a plan, along the trajectory", table, kept, trajectory);
        }
    }

    private static void Row(
        string name, string kind, LiftedTable table, Filter filter, (double[] State, double[] Desired)[] calls)
    {
        using var glop = new GlopFilter(table);
        var ours = Microseconds(filter, calls, () => { });
        var theirs = Array.ConvertAll(calls, call => glop.Nanoseconds(call.State, call.Desired) / 1e3);
        Console.WriteLine(
            $"| {name} | {kind} | {Timing.Median(ours):N1} | {Timing.Quantile(ours, 0.999):N0} | {Timing.Median(theirs):N0} "
            + $"| {Timing.Median(theirs.Zip(ours, (a, b) => a / b)):N0} |");
    }

    /// <summary>Per call, the median over several passes, before each of which the filter is restarted.</summary>
    public static double[] Microseconds(Filter filter, (double[] State, double[] Desired)[] calls, Action restart)
    {
        var (u, warming) = (new double[calls[0].Desired.Length], Stopwatch.StartNew());
        var times = Array.ConvertAll(calls, _ => new double[Passes]);
        for (var pass = 0; pass < Passes; pass += warming.Elapsed.TotalSeconds > 1 ? 1 : 0)
        {
            restart();
            for (var i = 0; i < calls.Length; i++)
            {
                var start = Stopwatch.GetTimestamp();
                times[i][pass] = filter(calls[i].State, calls[i].Desired, u)
                    ? (Stopwatch.GetTimestamp() - start) * 1e6 / Stopwatch.Frequency
                    : throw new PeerException("A call was refused.");
            }
        }

        return Array.ConvertAll(times, Timing.Median);
    }

    /// <summary>The undisturbed plant from the origin, under a pilot who by turns holds a wish and pushes outwards.</summary>
    public static (double[] State, double[] Desired)[] Trajectory(Problem problem, Filter filter, int steps)
    {
        var (random, calls) = (new Random(1), new (double[], double[])[steps]);
        var rows = problem.States.Select((_, i) => problem.RoundedDynamics(i)).ToArray();
        double[] x = new double[rows.Length], u = new double[problem.Inputs.Length], desired = [];
        double Outward(int input) => 3 * problem.InputBounds()[input].High.ToDouble() * Math.Sign(rows
            .Select((row, i) => row[x.Length + input] * x[i] / Math.Pow(problem.StateBounds[i].High.ToDouble(), 2))
            .Sum());
        for (var step = 0; step < steps; step++)
        {
            desired = step / Patience % 2 == 1 ? [.. u.Select((_, j) => Outward(j))]
                : step % Patience == 0 ? Workload.Draw(problem.InputBounds(), 3, random)
                : desired;
            calls[step] = (x, desired);
            filter(x, desired, u);
            x = Array.ConvertAll(rows, row => row.Zip([.. x, .. u, 1], (a, b) => a * b).Sum());
        }

        return calls;
    }
}
