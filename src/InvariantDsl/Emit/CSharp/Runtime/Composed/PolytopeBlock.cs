namespace InvariantDsl.Emit.CSharp;

internal sealed partial class TableRunner : IBlock
{
    // Every state of the set has a proved input in a cell, so there is nothing to keep.
    public int PlanMemory => 0;

    public bool TryFilter(ReadOnlySpan<double> x, ReadOnlySpan<double> goal, Span<double> u, Span<double> plan) =>
        TryFilter(x, goal, u);

    public bool TryGuard(
        ReadOnlySpan<double> x, ReadOnlySpan<double> goal, Span<double> u, Span<double> plan, bool thorough, ref double cost) =>
        TryGuard(x, goal, u, ref cost);

    public void Admit(ReadOnlySpan<double> x, ReadOnlySpan<double> goal, Span<double> u) =>
        Admit(FindLeaf(x), Extend(x, stackalloc double[KnownCount]), goal, u);
}
