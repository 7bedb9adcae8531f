using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Reductions.Untrusted;
using InvariantDsl.Synthesis.Places;
using InvariantDsl.Synthesis.Verdicts;

namespace InvariantDsl.Synthesis;

/// <summary>What the searches of one attempt share.</summary>
/// <param name="Attempt">How many proofs have failed so far.</param>
/// <param name="Budget">The limits.</param>
/// <param name="Progress">Whoever watches.</param>
internal sealed record Run(int Attempt, Budget Budget, Action<Iterate>? Progress)
{
    /// <summary>The counted work after which the quick method stops refining a polytope.</summary>
    public double Seconds { get; init; } = 3;

    /// <summary>Whether the quick method searches as if the controller were not told the measured values that only add.</summary>
    public bool IsUntold { get; init; }

    public Run Unwatched => this with { Progress = null };

    public Steps Steps(string stage, int mostPlanes = int.MaxValue) => new(Budget, Progress, stage, mostPlanes);

    /// <summary>Runs the problem's own method, which is not the quick one.</summary>
    /// <param name="problem">What to solve.</param>
    /// <param name="follow">Is handed each search before it runs.</param>
    /// <param name="forecast">May end a search that cannot finish.</param>
    public Result<Block> Solve(Problem problem, Action<Search>? follow = null, Forecast? forecast = null) =>
        OverQuotient(problem, (smaller, run) => WindowTries.FromNearToFar(smaller, each =>
        {
            var search = new Search(each, Attempt, Budget, run.Progress) { Forecast = forecast };
            follow?.Invoke(search);
            return search.Run();
        }).Then<Block[]>(solution => new[] { solution })).Then<Block>(only => only[0]);

    /// <summary>Finds a problem's tables by way of its quotient, if it has one.</summary>
    public Result<Block[]> OverQuotient(Problem problem, Func<Problem, Run, Result<Block[]>> search)
    {
        problem = problem.Focus is null ? problem : Focusing.Zoomed(problem);
        if (Quotient.Of(problem) is not { } quotient)
        {
            return search(problem, this);
        }

        if (quotient.Searched() is not { } smaller)
        {
            return Refusals.TooThin();
        }

        var pullback = new Pullback(problem, smaller, quotient);
        var watched = Progress is null ? this : this with { Progress = step => Progress(pullback.Of(step)) };
        return search(smaller with { Focus = null }, watched).Then<Block[]>(blocks => Array.ConvertAll(blocks, pullback.Of));
    }

    /// <summary>The inner method; null where it takes more than so many seconds' worth of work.</summary>
    public Result<Block>? Exactly(Problem problem, double seconds)
    {
        // The search for a finer margin has a count of its own, which follows the limit.
        var limit = problem.Limit with { Seconds = Math.Min(problem.Limit.Seconds, 20 * seconds) };
        var exact = problem with { Method = new InnerMethod(null), Limit = limit };
        return Within(Budget.Metered(seconds), () => Solve(exact), result => result.Value is null);
    }

    /// <summary>Null where the work takes more than the meter allows, or too many iterations or planes.</summary>
    public static T? Within<T>(Budget meter, Func<T> work, Func<T, bool>? mayOverrun = null)
        where T : class
    {
        try
        {
            return meter.Run(work, mayOverrun);
        }
        catch (BudgetExceededException exceeded) when (exceeded.Resource != Resource.Time)
        {
            return null;
        }
    }
}
