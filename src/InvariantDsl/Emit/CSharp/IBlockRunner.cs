namespace InvariantDsl.Emit.CSharp;

/// <summary>What the compiler asks of a block, beyond what generated code does.</summary>
internal interface IBlockRunner : IBlock
{
    int MaxIntervalCount { get; }

    /// <summary>The most planes that one call can evaluate.</summary>
    int WorstCaseWork { get; }

    /// <summary>The most that the guard can evaluate while a kept plan holds.</summary>
    int GuardWork { get; }

    /// <summary>Whether the filter's last resort, which is the same search in every call, finds an admissible input.</summary>
    bool HasLastResort { get; }
}
