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
                Diagnostic[] warnings = [.. model.Diagnostics, .. Compiler.Warnings(model, cached.Figures)];
                return new(Status.Solved, cached, cached.Figures, warnings);
            }

            var verdict = Compiler.Solve(model, options);
            if (verdict.Solution is { } solution)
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

    private static bool IsProved(Problem problem, Solution cached, SolveOptions options)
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
