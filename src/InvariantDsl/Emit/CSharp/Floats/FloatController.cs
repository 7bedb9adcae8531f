using InvariantDsl.Model;

namespace InvariantDsl.Emit.CSharp.Floats;

/// <summary>Hands doubles to the run-time code in floats, as the floats nearest them.</summary>
internal sealed class FloatController(Composition controller, SystemModel? model) : IController
{
    private readonly CompositionRunner runner = new(controller, model);

    public int PlanLength => runner.PlanLength;

    public int GuardLength => runner.GuardLength;

    public int EstimateStart => runner.EstimateStart;

    public int MaxIntervalCount => runner.MaxIntervalCount;

    public static float[] Narrow(ReadOnlySpan<double> values) => Array.ConvertAll(values.ToArray(), value => (float)value);

    public bool Contains(ReadOnlySpan<double> x) => runner.Contains(Narrow(x));

    public bool IsSafe(ReadOnlySpan<double> x, ReadOnlySpan<double> u) => runner.IsSafe(Narrow(x), Narrow(u));

    public bool TryFilter(ReadOnlySpan<double> x, ReadOnlySpan<double> desired, Span<double> u) =>
        TryFilter(x, desired, u, new double[PlanLength]);

    public bool TryFilter(ReadOnlySpan<double> x, ReadOnlySpan<double> desired, Span<double> u, Span<double> plan)
    {
        var (input, kept) = (new float[u.Length], Narrow(plan));
        var isSafe = runner.TryFilter(Narrow(x), Narrow(desired), input, kept);
        Widen(input, u);
        Widen(kept, plan);
        return isSafe;
    }

    public double Depth(ReadOnlySpan<double> x) => runner.Depth(Narrow(x));

    public Outcome Filter(ReadOnlySpan<double> x, ReadOnlySpan<double> desired, Span<double> u, Span<double> guard)
    {
        var (input, kept) = (new float[u.Length], Narrow(guard));
        var outcome = controller.Observer is null
            ? runner.Filter(Narrow(x), Narrow(desired), input, kept)
            : runner.FilterReading(Narrow(x), Narrow(desired), input, kept);
        Widen(input, u);
        Widen(kept, guard);
        return (Outcome)outcome;
    }

    public int GetSafeIntervals(ReadOnlySpan<double> x, Span<double> low, Span<double> high)
    {
        var (least, most) = (new float[low.Length], new float[high.Length]);
        var count = runner.GetSafeIntervals(Narrow(x), least, most);
        Widen(least, low);
        Widen(most, high);
        return count;
    }

    private static void Widen(float[] values, Span<double> to) => Array.ConvertAll(values, value => (double)value).CopyTo(to);
}
