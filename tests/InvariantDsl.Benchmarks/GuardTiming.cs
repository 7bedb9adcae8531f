using InvariantDsl.Language;
using InvariantDsl.Tests;

namespace InvariantDsl.Benchmarks;

/// <summary>The generated guard beside TryFilter with a kept plan, each along its own flight under the same pilot.</summary>
internal static class GuardTiming
{
    private const int Calls = 4000;

    private delegate TResult Keeping<TMemory, TResult>(
        ReadOnlySpan<double> x, ReadOnlySpan<double> desired, Span<double> u, ref TMemory memory);

    public static void Print()
    {
        Console.WriteLine("| Case | TryFilter, µs | Its 99.9th percentile | Guard, µs | Its 99.9th percentile | Median ratio |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|");
        Row<RotorInnerP10.Controller.Plan, RotorInnerP10.Controller.Guard, RotorInnerP10.Controller.Outcome>(
            Repository.Case("rotor_inner_p10.inv"), RotorInnerP10.Controller.TryFilter, RotorInnerP10.Controller.Filter);
        Row<CartPole.Controller.Plan, CartPole.Controller.Guard, CartPole.Controller.Outcome>(
            Repository.Case("cart_pole.inv"), CartPole.Controller.TryFilter, CartPole.Controller.Filter);
        Row<Quadrotor.Controller.Plan, Quadrotor.Controller.Guard, Quadrotor.Controller.Outcome>(
            Path.Combine(Peers.Folder, "Models", "quadrotor.inv"), Quadrotor.Controller.TryFilter, Quadrotor.Controller.Filter);
    }

    private static void Row<TPlan, TGuard, TOutcome>(string path, Keeping<TPlan, bool> filter, Keeping<TGuard, TOutcome> guard)
        where TPlan : struct
        where TGuard : struct
    {
        var problem = ModelReader.Read(File.ReadAllText(path)).Problem!;
        double[] Microseconds<TMemory, TResult>(Keeping<TMemory, TResult> call)
            where TMemory : struct
        {
            var memory = default(TMemory);
            bool Call(ReadOnlySpan<double> x, ReadOnlySpan<double> desired, Span<double> u) =>
                call(x, desired, u, ref memory) is not false;
            return LiftedFiltering.Microseconds(Call, LiftedFiltering.Trajectory(problem, Call, Calls), () => memory = default);
        }

        var (plain, guarded) = (Microseconds(filter), Microseconds(guard));
        Console.WriteLine(
            $"| {Path.GetFileNameWithoutExtension(path)} | {Timing.Median(plain):N2} | {Timing.Quantile(plain, 0.999):N1} "
            + $"| {Timing.Median(guarded):N2} | {Timing.Quantile(guarded, 0.999):N1} "
            + $"| {Timing.Median(guarded) / Timing.Median(plain):N1} |");
    }
}
