using static InvariantDsl.Emit.CSharp.Routines;

namespace InvariantDsl.Emit.CSharp;

internal sealed partial class CompositionRunner
{
    // Gives the outcome's number. The guard holds its last input, and then the plan.
    public int Filter(ReadOnlySpan<double> x, ReadOnlySpan<double> desired, Span<double> u, Span<double> guard)
    {
        RequireLength(x.Length, StateCount, nameof(x));
        RequireLength(desired.Length, InputCount, nameof(desired));
        RequireLength(u.Length, InputCount, nameof(u));

        // The work is done on copies, so that u may be the same memory as another argument.
        Span<double> goal = stackalloc double[InputCount];
        Span<double> last = stackalloc double[InputCount];
        Span<double> chosen = Zeros(stackalloc double[InputCount]);
        SetGoal(desired, goal);
        SetGoal(guard.Slice(0, InputCount), last);
        bool safe = TryGuardAll(x, goal, last, chosen, guard.Slice(InputCount)), passed = safe, seen = IsFinite(x);
        for (int j = 0; j < InputCount; j++)
        {
            // A lost reading is bridged by the last input once, and then by zero.
            guard[j] = seen ? chosen[j] : 0;
            passed &= chosen[j] == desired[j];
        }

        (passed ? desired : chosen).CopyTo(u);
        return passed ? 0 : safe ? 1 : 2;
    }
}
