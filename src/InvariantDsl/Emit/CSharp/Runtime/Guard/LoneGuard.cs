using static InvariantDsl.Emit.CSharp.Routines;

namespace InvariantDsl.Emit.CSharp;

// Stands for ComposedGuard.cs where one table is the whole controller.
internal sealed partial class TableRunner
{
    public bool TryGuardAll(
        ReadOnlySpan<double> x, ReadOnlySpan<double> goal, ReadOnlySpan<double> last, Span<double> u, Span<double> plan)
    {
        double cost = 0;
        if (IsFinite(x))
        {
            last.CopyTo(u);
            return TryGuard(x, goal, u, ref cost);
        }

        Admit(-1, x, last, u);
        return false;
    }
}
