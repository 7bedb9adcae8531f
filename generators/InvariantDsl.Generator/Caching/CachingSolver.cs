using System.Collections.Concurrent;
using InvariantDsl.Model;

namespace InvariantDsl.Generator.Caching;

/// <summary>
/// Solves a model unless the cache has its solution. The cache is not trusted: what comes from it is proved again.
/// Failures are not kept, since nothing could check them.
/// </summary>
internal static class CachingSolver
{
    /// <summary>A project's target frameworks compile at once in one server, and one of them can solve for all.</summary>
    private static readonly SemaphoreSlim[] Turns = [.. Enumerable.Range(0, 256).Select(_ => new SemaphoreSlim(1))];

    /// <summary>The checksums of what this process has recalled and proved, so that typing a comment proves nothing.</summary>
    private static readonly ConcurrentDictionary<string, bool> Recalled = new(StringComparer.Ordinal);

    public static Verdict Solve(SystemModel model, string? cacheDirectory, CancellationToken cancellation)
    {
        var options = new SolveOptions { Cancellation = cancellation };
        if (cacheDirectory is null || model.Problem is not { } problem)
        {
            return Compiler.Solve(model, options);
        }

        var entry = new CacheEntry(cacheDirectory, problem);
        var turn = Turns[entry.Key[0]];
        turn.Wait(cancellation);
        try
        {
            if (entry.Load() is { } cached && IsProved(problem, cached, options))
            {
                return Compiler.Solved(model, cached);
            }

            var verdict = Compiler.Solve(model, options);
            if (verdict.Controller is { } solution)
            {
                entry.Store(solution);
            }

            return verdict;
        }
        finally
        {
            turn.Release();
        }
    }

    /// <summary>What a build has left for the model, or null. It is proved like any other, since Hot Reload may run it.</summary>
    public static Verdict? Recall(SystemModel model, CacheEntry entry, CancellationToken cancellation)
    {
        if (model.Problem is not { } problem || entry.Load() is not { } cached)
        {
            return null;
        }

        var checksum = entry.Checksum(cached);
        if (!Recalled.ContainsKey(checksum) && !IsProved(problem, cached, new SolveOptions { Cancellation = cancellation }))
        {
            return null;
        }

        Recalled[checksum] = true;
        return Compiler.Solved(model, cached);
    }

    private static bool IsProved(Problem problem, Composition cached, SolveOptions options)
    {
        try
        {
            return Compiler.Proves(problem, cached, options);
        }
        catch (Exception) when (!options.Cancellation.IsCancellationRequested)
        {
            // Whole parts of it may be missing, which no solution made in this process would do to the proof.
            return false;
        }
    }
}
