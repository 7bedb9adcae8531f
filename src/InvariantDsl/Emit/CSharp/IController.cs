namespace InvariantDsl.Emit.CSharp;

/// <summary>What the guard did. Generated code has the same values.</summary>
internal enum Outcome
{
    Passed,
    Corrected,
    Recovering,
}

/// <summary>
/// A whole controller on the very code that is emitted, in its own precision. One in floats is handed the floats nearest the
/// arguments. It is thread-safe.
/// </summary>
internal interface IController
{
    int PlanLength { get; }

    /// <summary>How many numbers the guard keeps between steps. They start as zeros.</summary>
    int GuardLength { get; }

    /// <summary>With sensors, where the estimate stands among them.</summary>
    int EstimateStart { get; }

    int MaxIntervalCount { get; }

    bool Contains(ReadOnlySpan<double> x);

    double Depth(ReadOnlySpan<double> x);

    /// <summary>With sensors, x is a reading.</summary>
    Outcome Filter(ReadOnlySpan<double> x, ReadOnlySpan<double> desired, Span<double> u, Span<double> guard);

    bool IsSafe(ReadOnlySpan<double> x, ReadOnlySpan<double> u);

    bool TryFilter(ReadOnlySpan<double> x, ReadOnlySpan<double> desired, Span<double> u);

    bool TryFilter(ReadOnlySpan<double> x, ReadOnlySpan<double> desired, Span<double> u, Span<double> plan);

    int GetSafeIntervals(ReadOnlySpan<double> x, Span<double> low, Span<double> high);
}
