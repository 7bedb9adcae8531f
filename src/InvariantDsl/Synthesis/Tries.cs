using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Reductions.Untrusted;
using InvariantDsl.Synthesis.Methods.Quick;
using InvariantDsl.Synthesis.Places;
using InvariantDsl.Synthesis.Tables;
using InvariantDsl.Synthesis.Verdicts;

namespace InvariantDsl.Synthesis;

/// <summary>What is tried for a subsystem, in which order. The subsystems of one model share these limits of work.</summary>
internal sealed partial class Tries(WorkLimit limit, Func<WorkLimit, Budget> newBudget, IJudge judge)
{
    /// <summary>For the inner method where no <c>solve</c> line asks for it. Counted work is to end it, not the clock.</summary>
    private readonly Budget patience = newBudget(limit with { Seconds = 2 * limit.Seconds });
    private Budget? shared;
    private double workSeconds = limit.Seconds;
    private Search? search;

    private delegate bool Occasion(Problem problem, Result<Found> soFar);

    private delegate Result<Found> Try(Job job, Result<Found> soFar);

    /// <summary>After the model's own method. Each try is made where its occasion arises, and its result then stands.</summary>
    private (Occasion When, Try Then)[] Further =>
    [
        (InnerGaveUp, QuickInstead),
        (InnerLostMuch, QuickBeside),
        (QuickWasTold, UntoldBeside),
        (MayBeForRounding, InDoubles),
        (MayServeStartAlone, NearStart),
        (MayMissPlace, Closer),
    ];

    public Result<Found> Solve(Job job)
    {
        var result = AsAsked(job);
        foreach (var (when, then) in Further)
        {
            result = when(job.Problem, result) ? then(job, result) : result;
        }

        return result;
    }

    private static bool InnerGaveUp(Problem problem, Result<Found> soFar) =>
        problem.Method is InnerMethod { IsImplied: true }
        && (soFar.Why?.Rule == Rules.OutOfBudget || soFar.Why?.Rule == Rules.ProofFailed);

    private static bool InnerLostMuch(Problem problem, Result<Found> soFar) =>
        soFar.Value?.Figures is { Loss: not null, IsQuick: false }
        && (problem.Method is InnerMethod { IsImplied: true } || problem.HasOpenSides);

    /// <summary>Knowing more can only help, but each measured value is a further state for the quick method to lose.</summary>
    private static bool QuickWasTold(Problem problem, Result<Found> soFar) =>
        Untold.Of(problem) is not null
        && (soFar.Value?.Figures.IsQuick
            ?? (soFar.Why!.Status == Status.Undecided && problem.Method is QuickMethod or InnerMethod { IsImplied: true }));

    /// <summary>A slow state that cannot make up for the margin loses its range so slowly that the work runs out first.</summary>
    private static bool MayBeForRounding(Problem problem, Result<Found> soFar) =>
        problem.Format.IsSingle
        && soFar.Why?.Rule is { } rule
        && (rule == Rules.NothingAtMargin
            || rule == Rules.ProofFailed
            || (rule == Rules.OutOfBudget && FloatAdvice.HasSlowState(problem)));

    private Result<Found> AsAsked(Job job)
    {
        search = null;
        if (job.Problem.Method is not InnerMethod { IsImplied: true })
        {
            shared ??= newBudget(limit);
            return job.Problem.Method is QuickMethod ? Quickly(job, shared) : ByMethod(job, shared, () => null);
        }

        // What an abandoned iteration spent depends on the machine, so it counts as nearly all that was left.
        var allowed = WindowTries.GoesFar(job.Problem) ? Math.Min(workSeconds, limit.Seconds / 30) : workSeconds;
        var meter = patience.Metered(allowed);
        var result = ByMethod(job, meter, () => new Forecast(meter, allowed));
        var spent = result.Value is null ? allowed : meter.SecondsOfWork;
        workSeconds = Math.Max(Math.Min(workSeconds, limit.Seconds / 40), workSeconds - spent);
        return result;
    }

    private Result<Found> QuickInstead(Job job, Result<Found> inner) =>
        Quickly(job, newBudget(limit)) is { Why: not { Status: Status.Undecided } } decided
            ? decided
            : inner.Why! with { Message = inner.Why.Message + " The quick method found no set either." };

    private Result<Found> QuickBeside(Job job, Result<Found> inner) =>
        inner.Value is var (set, figures) && Quickly(job, newBudget(limit)).Value is var (quick, _) && AddsMuch(job, set, quick)
            ? new Found(set.With(quick), figures with { IsQuick = true, Loss = null })
            : inner;

    private Result<Found> UntoldBeside(Job job, Result<Found> told) =>
        Proved(job, newBudget(limit), run => Quick.Run(job.Problem, job.Bytes, run with { IsUntold = true }).Then(QuickFound))
            .Value is not { } untold ? told
        : told.Value is not var (set, figures) || Added(job, untold.Set, set) < 0.005 ? untold
        : Added(job, set, untold.Set) > 0.005 ? new Found(set.With(untold.Set), figures)
        : told;

    /// <summary>Floats are to blame where doubles serve the problem. Nothing short of solving it can tell.</summary>
    private Result<Found> InDoubles(Job job, Result<Found> inFloats) =>
        new Tries(limit, newBudget, judge).Solve(new Job(job.Problem with { Format = default }, job.Bytes, null)).Value is null
            ? inFloats
            : Result.Of<Found>(newBudget(limit), () => FloatAdvice.Blame(job.Problem), _ => inFloats.Why!);

    private Result<Found> ByMethod(Job job, Budget budget, Func<Forecast?> forecast) =>
        Proved(job, budget, run => run.Solve(job.Problem, latest => search = latest, forecast())
            .Then<Found>(block => new Found(Union.Of(job.Problem, block), block.Figures)));

    private Result<Found> Quickly(Job job, Budget budget) =>
        Proved(job, budget, run => Quick.Run(job.Problem, job.Bytes, run).Then(QuickFound));

    private static Result<Found> QuickFound(Union set) =>
        new Found(set, new MethodFigures(set.Blocks.Max(block => block.Figures.Iterations))
        {
            IsQuick = true,
            Loss = set.Blocks.Any(block => block.Figures.Loss >= 1) ? 1 : null,
        });

    /// <summary>Search, table and proof, and again with more room for rounding while the proof fails.</summary>
    private Result<Found> Proved(Job job, Budget budget, Func<Run, Result<Found>> find)
    {
        var (problem, unproved) = (job.Problem, default(Reason));
        Reason OutOf(Resource resource)
        {
            unproved = null;
            return Shortfalls.OutOf(resource, problem, search?.Iterations ?? 0);
        }

        for (var attempt = 0; attempt < RoundingRoom.Attempts; attempt++)
        {
            var (found, why) =
                Result.Of(budget, () => find(new Run(attempt, budget, job.Progress)), OutOf).Then(each => Stored(problem, each));
            if (found is null)
            {
                // Where more room left nothing, the failed proof is what there is to report.
                return unproved ?? why! with { Iterations = why.Iterations ?? search?.Iterations };
            }

            Result<Found> Judged() =>
                judge.Check(problem, found.Set) is { } flaw ? Shortfalls.Unproved(flaw, problem, search?.Iterations ?? 0) : found;
            var judged = Result.Of(budget, Judged, OutOf);
            if (judged.Why?.Rule != Rules.ProofFailed)
            {
                return judged;
            }

            unproved = judged.Why;
        }

        return unproved!;
    }

    private static Result<Found> Stored(Problem problem, Found found) =>
        problem.Format.IsSingle && FloatRanges.Excess(problem, found.Set) is { } why
            ? why
            : found with { Set = EnclosedDomains.Of(problem, new StoredTables(problem.Format).Of(found.Set)) };

    private bool AddsMuch(Job job, Union first, Union second) => Added(job, first, second) > 0.1;

    /// <summary>About the share that a second set adds to the first.</summary>
    private double Added(Job job, Union first, Union second) =>
        Gain.Of(job.Problem, judge.Membership(job.Problem, first), judge.Membership(job.Problem, second));
}

/// <param name="Problem">A subsystem.</param>
/// <param name="Bytes">For the quick method's tables.</param>
/// <param name="Progress">Whoever watches.</param>
internal sealed record Job(Problem Problem, int Bytes, Action<Iterate>? Progress)
{
    /// <summary>What its set should hold above all.</summary>
    public Place? Place { get; init; }
}

/// <summary>A subsystem's set, with what to report of it.</summary>
internal sealed record Found(Union Set, MethodFigures Figures);

/// <summary>What the tries ask of the stages after them.</summary>
internal interface IJudge
{
    /// <summary>Null where the set is proved.</summary>
    Flaw? Check(Problem problem, Union set);

    /// <summary>Null where the set is proved to hold its share of every start; else about one that it seems to miss.</summary>
    double[]? MissedStart(Subsystem subsystem);

    /// <summary>What the controller's <c>Contains</c> would answer.</summary>
    Func<double[], bool> Membership(Problem problem, Union set);
}
