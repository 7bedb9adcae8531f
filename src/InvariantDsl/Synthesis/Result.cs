using InvariantDsl.Numerics;
using InvariantDsl.Synthesis.Verdicts;

namespace InvariantDsl.Synthesis;

/// <summary>What a try has found, or why it has not. Just one of the two is null.</summary>
internal sealed record Result<T>(T? Value, Reason? Why)
    where T : class
{
    public static implicit operator Result<T>(T value) => new(value, null);

    public static implicit operator Result<T>(Reason why) => new(null, why);

    public Result<TNext> Then<TNext>(Func<T, Result<TNext>> next)
        where TNext : class => Value is null ? Why! : next(Value);

    public Result<T> Or(Result<T> other) => Value is null ? other : this;
}

internal static class Result
{
    /// <summary>Runs work that may give up with a <see cref="NoCandidateException"/>.</summary>
    public static Result<T> Of<T>(Func<Result<T>> work)
        where T : class
    {
        try
        {
            return work();
        }
        catch (NoCandidateException refusal)
        {
            return refusal.Reason;
        }
    }

    /// <summary>The same within a budget, whose end is a reason too.</summary>
    public static Result<T> Of<T>(Budget budget, Func<Result<T>> work, Func<Resource, Reason> outOf)
        where T : class
    {
        try
        {
            return budget.Run(() => Of(work), mayOverrun: result => result.Value is null);
        }
        catch (Exception exception) when (Budget.Exhausted(exception) is { } resource)
        {
            return outOf(resource);
        }
    }
}
