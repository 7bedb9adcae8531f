using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Reductions.Untrusted;
using InvariantDsl.Synthesis.Methods;
using InvariantDsl.Synthesis.Methods.Tubes;
using InvariantDsl.Synthesis.Verdicts;

namespace InvariantDsl.Synthesis;

/// <summary>One run of the problem's method, with what all methods share.</summary>
internal sealed class Search(Problem problem, int attempt, Budget budget, Action<Iterate>? progress)
{
    private readonly Problem bounded = problem.Method is OuterMethod ? problem : CopiedStates.WithBoundsPassedBack(problem);
    private Steps? latest;
    private Narrowing? limits;

    /// <summary>The index of the method's last iterate so far.</summary>
    public int Iterations => latest?.Count ?? 0;

    /// <summary>Worked out only on a sign that some limit is idle: for a small model that takes as long as the search.</summary>
    public Narrowing Limits => limits ??= Plant.NeededLimits(bounded);

    public bool KnowsLimits => limits is not null;

    /// <summary>Follows the method's own iteration, and may end it.</summary>
    public Forecast? Forecast { get; init; }

    public Result<Candidate> Run() => problem.Uncertainty?.CanBeListed == false ? Refusals.TooManyCorners() : Result.Of(Find);

    /// <summary>Begins the method's own iteration, whose steps are the ones reported.</summary>
    public Steps Begin(string stage)
    {
        Forecast?.End();
        return latest = new Steps(budget, progress, stage) { Forecast = Forecast };
    }

    /// <summary>Begins an iteration that is given up, as over budget, once it has done so much work.</summary>
    public Steps BeginOptional(string stage, long mostWork) => new(budget, progress, stage) { MostWork = mostWork };

    public Steps BeginAuxiliary(string stage) => new(budget, progress, stage);

    /// <summary>A search of another problem within the same limits of work.</summary>
    public Search Beside(Problem other) => new(other, attempt, budget, progress);

    public Candidate? RunMethod(Plant plant, Region? safe) =>
        Refusals.UnlessTooCoarse(plant).Problem.Method switch
        {
            _ when safe is null => throw new NoCandidateException(Refusals.TooThin()),
            InnerMethod method => Inner.Run(this, plant, safe, method),
            MaximalMethod => Maximal.Run(this, plant, safe),
            ContractiveMethod method => Contractive.Run(this, plant, safe, method),
            NullControllableMethod method => NullControllable.Run(this, plant, safe, method),
            ReachMethod method => Reach.Run(this, plant, safe, method),
            _ => Outer.Run(this, plant, safe, (OuterMethod)problem.Method),
        };

    private Result<Candidate> Find()
    {
        var stated = new Plant(bounded, attempt);
        var candidate = problem.Method switch
        {
            OuterMethod => RunMethod(stated, SafeStates.Of(stated)),
            MinimalMethod method => Minimal.Run(this, stated, method),
            _ => WindowTries.WithinNeededLimits(this, stated),
        };
        Forecast?.End();
        return candidate is null ? Refusals.NothingFound(problem, limits?.Narrowed ?? problem, budget, progress) : candidate;
    }
}
