using static InvariantDsl.Emit.CSharp.Routines;

namespace InvariantDsl.Emit.CSharp;

internal sealed partial class CompositionRunner
{
    // The guard on the estimate, which it keeps after its last input and its plan, and before the observer's flags.
    public int FilterReading(ReadOnlySpan<double> reading, ReadOnlySpan<double> desired, Span<double> u, Span<double> guard)
    {
        RequireLength(reading.Length, Observer.ReadingCount, nameof(reading));
        RequireLength(desired.Length, InputCount, nameof(desired));
        RequireLength(u.Length, InputCount, nameof(u));

        int start = guard.Length - StateCount - ObserverRunner.FlagCount;
        Span<double> estimate = guard.Slice(start, StateCount), flags = guard.Slice(start + StateCount);
        bool trusted = Observer.Observe(reading, guard.Slice(0, InputCount), estimate, flags);
        int outcome = Filter(estimate, desired, u, guard.Slice(0, start));
        flags[ObserverRunner.Recovered] = trusted && outcome != 2 ? 0 : 1;
        return trusted ? outcome : 2;
    }
}
