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

    /// <summary>In seconds of counted work, for each budget; null for no more than the model's own limits.</summary>
    public double? MostWork { get; init; }

    public Budget Budget(WorkLimit limit) =>
        new Budget(limit, Threads, Cancellation) is var budget && MostWork is { } most ? budget.Metered(most) : budget;
}
