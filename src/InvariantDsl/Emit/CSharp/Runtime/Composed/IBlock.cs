namespace InvariantDsl.Emit.CSharp;

// The controller of some states and inputs.
internal interface IBlock
{
    // How many numbers it keeps from one step to the next.
    int PlanMemory { get; }

    bool Contains(ReadOnlySpan<double> x);

    // Its sign may be wrong on the edge.
    double RoughDepth(ReadOnlySpan<double> x);

    bool IsSafe(ReadOnlySpan<double> x, ReadOnlySpan<double> u);

    // The goal is finite, and no spans overlap. It takes the plan of the step before, or zeros, and leaves the next one.
    bool TryFilter(ReadOnlySpan<double> x, ReadOnlySpan<double> goal, Span<double> u, Span<double> plan);

    // The same for the guard, at a finite state. It adds the cost of u, which is admissible even where it is not safe.
    bool TryGuard(
        ReadOnlySpan<double> x, ReadOnlySpan<double> goal, Span<double> u, Span<double> plan, bool thorough, ref double cost);

    // Finds the admissible input nearest the goal, safe or not.
    void Admit(ReadOnlySpan<double> x, ReadOnlySpan<double> goal, Span<double> u);

    // For one input: merges the safe inputs into a list of intervals, and gives its new length.
    int AddSafeIntervals(ReadOnlySpan<double> x, Span<double> low, Span<double> high, int count);
}
