using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl;

internal sealed record SolveOptions
{
    public CancellationToken Cancellation { get; init; }

    /// <summary>Called after each step, on the calling thread.</summary>
    public Action<Iterate>? Progress { get; init; }

    /// <summary>The result does not depend on it.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    public Budget Budget(WorkLimit limit) => new(limit, Threads, Cancellation);
}
