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
        }).Then<Block>(solution => solution));

    /// <summary>Finds a problem's table by way of its quotient, if it has one.</summary>
    public Result<Block> OverQuotient(Problem problem, Func<Problem, Run, Result<Block>> search)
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
        return search(smaller with { Focus = null }, watched).Then<Block>(block => pullback.Of(block));
    }

    /// <summary>The inner method; null where it takes more than so many seconds' worth of work.</summary>
    public Result<Block>? Exactly(Problem problem, double seconds) =>
        Within(seconds, () => Solve(problem with { Method = new InnerMethod(null) }), result => result.Value is null);

    /// <summary>Null where the work takes more than so many seconds' worth, or too many iterations or planes.</summary>
    public T? Within<T>(double seconds, Func<T> work, Func<T, bool>? mayOverrun = null)
        where T : class
    {
        try
        {
            return Budget.Metered(seconds).Run(work, mayOverrun);
        }
        catch (BudgetExceededException exceeded) when (exceeded.Resource != Resource.Time)
        {
            return null;
        }
    }
}
