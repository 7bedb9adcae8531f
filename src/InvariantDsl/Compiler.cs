using System.Diagnostics;
using InvariantDsl.Dynamics.Nonlinear;
using InvariantDsl.Model;
using InvariantDsl.Proof;
using InvariantDsl.Proof.Starts;
using InvariantDsl.Reductions.Untrusted;
using InvariantDsl.Synthesis;
using InvariantDsl.Synthesis.Methods.Quick;
using InvariantDsl.Synthesis.Places;
using InvariantDsl.Synthesis.Verdicts;
using Diagnostic = InvariantDsl.Model.Diagnostic;

namespace InvariantDsl;

/// <summary>
/// Takes a model to its verdict: closes it by a window, splits it into subsystems, makes the <see cref="Tries"/> for each, and
/// proves the assembled controller against the model as it was read.
/// </summary>
internal sealed class Compiler(Problem stated, SolveOptions options)
{
    private readonly Judge judge = new(stated);

    /// <exception cref="OperationCanceledException">The only way in which it fails.</exception>
    public static Verdict Solve(SystemModel model, SolveOptions? options = null)
    {
        if (model.Problem is not { } stated)
        {
            return new Verdict(Status.Invalid, null, new MethodFigures(0), model.Diagnostics);
        }

        var (clock, proving, given) = (Stopwatch.StartNew(), 0.0, options ?? new SolveOptions());
        Result<Composition> Handed(Problem problem, SolveOptions own, Window? window = null)
        {
            var compiler = new Compiler(problem, own);
            var result = compiler.Find(window).Then(compiler.Proved);
            proving += compiler.judge.Seconds;
            return result;
        }

        Result<Composition> Run(Problem problem, SolveOptions own) => problem.Sensors is null
            ? Handed(problem, own)
            : new SensorTries(problem, own).Solve((estimated, window) => Handed(estimated, own, window));
        Result<Composition> Whole(Problem read) =>
            read.TruePlant is null ? Run(read, given) : new FittingTries(read, given, Run).Solve();
        var (controller, why) = Whole(stated);
        why = why is not null && stated.Sensors is not null ? new SensorTries(stated, given).Explain(why, Whole) : why;
        var verdict = controller is null
            ? Diagnosis.Of(why!, model, given.Budget(stated.Limit)).VerdictOn(model)
            : Solved(model, controller);
        return verdict with { SolveSeconds = clock.Elapsed.TotalSeconds - proving, ProofSeconds = proving };
    }

    /// <summary>The verdict for a proved controller, with what the user should know of it.</summary>
    public static Verdict Solved(SystemModel model, Composition controller) =>
        new(Status.Solved, controller, controller.Figures, [.. model.Diagnostics, .. Warnings(model, controller.Figures)]);

    public static Diagnostic[] Warnings(SystemModel model, MethodFigures figures) =>
    [
        .. Remarks.On(figures.Window?.Close(model.Problem!) ?? model.Problem!, figures)
            .Select(remark => remark.Rule.At(model.MethodLocation, remark.Message)),
        .. TrueRemarks.On(model, figures),
    ];

    /// <summary>Proves a controller from anywhere, such as a cache, within the model's limits of work.</summary>
    public static bool Proves(Problem problem, Composition controller, SolveOptions? options = null)
    {
        var given = options ?? new SolveOptions();
        Result<Problem> Meant() => new(MeantFor(problem, controller.Figures, given.Cancellation).Problem, null);
        return new Compiler(problem, given).Within(0, Meant).Value is { } meant
            && new Compiler(meant, given).Proved(controller).Value is not null;
    }

    public static Flaw? Check(Problem problem, Composition controller) =>
        MeantFor(problem, controller.Figures, default) is var (meant, flaw) && meant is null
            ? flaw
            : new Judge(meant).Check(controller);

    /// <summary>The problem that a controller's tables answer: over its fitting, and for its observer's estimate.</summary>
    public static (Problem? Problem, Flaw? Flaw) MeantFor(Problem read, MethodFigures figures, CancellationToken cancellation) =>
        ObserverChecker.Check(TrueDynamics.Fitted(read, figures, cancellation), figures);

    public static Flaw? Check(Problem problem, Solution solution) => Check(problem, Composition.Of(problem, solution));

    private Result<Composition> Find(Window? given)
    {
        if (stated.Format.IsSingle && FloatRanges.Excess(stated) is { } unfit)
        {
            return unfit;
        }

        if (given is not null)
        {
            return Assemble(given.Close(stated), given);
        }

        // Rounding grows with the reach, so where floats cannot serve the usual one they may serve less.
        var usual = Find(Windows.UsualReach(stated.Format));
        var isTooCoarse = usual.Why?.Rule == Rules.FloatsTooCoarse || (stated.Format.IsSingle && usual.Value?.Figures.Loss >= 1);
        return isTooCoarse && !Array.TrueForAll(stated.StateBounds, range => range.IsBounded)
            ? Find(Windows.ShortReach).Or(usual)
            : usual;
    }

    private Result<Composition> Find(double reachInScales)
    {
        var window = default(Window);
        Result<Problem> Close() => (window = WindowTries.ForModel(stated, reachInScales))?.Close(stated) ?? stated;
        return Within(0, Close).Then(closed => Assemble(closed, window));
    }

    private Result<Composition> Assemble(Problem closed, Window? window)
    {
        var groups = Subsystems.Of(closed);
        var problems = judge.ProblemsOf(window, groups);
        var (tries, bytes) = (new Tries(stated.Limit, options.Budget, judge), Size.Share(Size.Allowed(closed), problems));
        var (solved, figures, failure) = (new List<Subsystem>(), new List<MethodFigures>(), default(Reason));

        // One subsystem without a safe state settles the whole, so an open question waits for the others.
        for (var k = 0; k < groups.Length && failure?.Status is null or Status.Undecided; k++)
        {
            var job = new Job(problems[k], bytes[k], Subsystems.Watch(options.Progress, closed, groups[k]));
            var (found, why) = tries.Solve(job with { Place = new Place(stated, groups[k], judge) });
            if (found is not null)
            {
                solved.Add(new Subsystem(groups[k], found.Set));
                figures.Add(found.Figures);
            }
            else if (failure is null || why!.Status != Status.Undecided)
            {
                failure = groups.Length == 1 ? why : why!.Concerning(problems[k].States);
            }
        }

        return failure is null
            ? new Composition([.. solved], Subsystems.Merge(closed, groups, figures) with { Window = window })
            : failure;
    }

    /// <summary>Every controller ends here. What the judge has proved during the tries, it does not prove again.</summary>
    private Result<Composition> Proved(Composition controller) =>
        Within<Composition>(controller.Figures.Iterations, () => judge.Check(controller) switch
        {
            null => controller,
            { Claim: StartIsContained.Claim, State: { } near } =>
                Shortfalls.StartLeftOut(stated, near, Judge.Membership(controller)),
            var flaw => Shortfalls.Unproved(flaw, stated, controller.Figures.Iterations),
        });

    private Result<T> Within<T>(int iterations, Func<Result<T>> work)
        where T : class =>
        Result.Of(options.Budget(stated.Limit), work, resource => Shortfalls.OutOf(resource, stated, iterations));
}
