using InvariantDsl.Model;
using InvariantDsl.Proof;
using InvariantDsl.Reductions.Estimates;
using InvariantDsl.Reductions.Untrusted;
using InvariantDsl.Synthesis;
using InvariantDsl.Synthesis.Observers;
using InvariantDsl.Synthesis.Verdicts;

namespace InvariantDsl;

/// <summary>What is tried for a plant with sensors: the observers that cost least, until the estimate of one has a set.</summary>
/// <param name="stated">Has sensors.</param>
/// <param name="options">The run's.</param>
internal sealed class SensorTries(Problem stated, SolveOptions options)
{
    /// <summary>In the model's own scale: only a state that the controller would not look at has a longer reach.</summary>
    private const double Ignored = 1e10;

    /// <param name="solve">Takes the problem for an estimate, within a window, to its proved controller.</param>
    public Result<Composition> Solve(Func<Problem, Window?, Result<Composition>> solve)
    {
        var window = default(Window);
        return Within(() => Choose(stated, window = WindowOf(stated)).Then<Observer[]>(choice => choice.Best().ToArray()))
            .Then(observers => First(observers, window, solve));
    }

    /// <summary>The sensors are to blame for a missing set only if there is one where the state is known.</summary>
    public Reason Explain(Reason why, Func<Problem, Result<Composition>> solve)
    {
        var plant = stated.TruePlant is { } own ? own with { Limits = own.Limits with { Sensors = null } } : null;
        return !IsMissingSet(why) ? why
            : solve(stated with { Sensors = null, TruePlant = plant }).Why
                ?? Within<Reason>(() => new(SensorFaults.NoSet(why, stated, WindowOf(stated)), null)).Value
                ?? why;
    }

    private static bool IsMissingSet(Reason why) => why.Rule == Rules.NothingAtMargin || why.Rule == Rules.StartLeftOut;

    /// <summary>A state that no limit involves is estimated all the same, so its size does cost precision.</summary>
    private static Window? WindowOf(Problem stated)
    {
        if (WindowTries.ForModel(stated, Windows.UsualReach(stated.Format)) is not { } window)
        {
            return null;
        }

        var start = stated.Start?.Bounds();
        double[] reach =
        [
            .. window.Reach.Select((far, j) =>
                j >= stated.States.Length || double.IsInfinity(far) || far < Ignored * window.Scales[j] ? far
                : stated.Format.Up(window.ReachInScales * Math.Max(window.Scales[j], start?[j].Size.ToDouble() ?? 0))),
        ];
        double[] Cut(double[] sides) => [.. sides.Zip(reach, (side, far) => Math.Max(-far, Math.Min(far, side)))];
        return window with { Reach = reach, Bounds = new(Cut(window.Bounds.Low), Cut(window.Bounds.High)) };
    }

    private static Result<GainChoice> Choose(Problem stated, Window? window)
    {
        if (stated.Format.IsSingle && FloatRanges.Excess(stated) is { } unfit)
        {
            return unfit;
        }

        if (SensedPlant.Of(stated, window) is not { } plant)
        {
            return Reason.Unfit("With sensors, a measured value that multiplies needs a range. Give it one on an 'assume' line.");
        }

        var choice = new GainChoice(plant);
        return SensorFaults.Of(choice) is { } fault ? fault : choice;
    }

    private Result<Composition> First(Observer[] observers, Window? window, Func<Problem, Window?, Result<Composition>> solve)
    {
        var first = default(Result<Composition>);
        foreach (var observer in observers)
        {
            var figures = new MethodFigures(0) { Window = window, Observer = observer };
            var result = Within<Problem>(() => ObserverChecker.Check(stated, figures) switch
            {
                ({ } problem, _) => problem,
                (_, { Claim: ObserverChecker.LeavesRoom }) => Reason.Undecided("The estimate's error leaves no room."),
                var (_, flaw) => SensorFaults.Unproved(flaw!, stated),
            }).Then(problem => solve(problem, window));
            if (result.Value is { } found)
            {
                return found with { Figures = found.Figures with { Observer = observer } };
            }

            // That the estimate has no set says nothing of the plant.
            var why = result.Why!.IsDenial ? Reason.Undecided(result.Why.Message) : result.Why with { Start = null };
            first ??= why;
            if (!IsMissingSet(why))
            {
                break;
            }
        }

        return first ?? Reason.Undecided("No observer has a bounded error.");
    }

    private Result<T> Within<T>(Func<Result<T>> work)
        where T : class =>
        Result.Of(options.Budget(stated.Limit), work, resource => Shortfalls.OutOf(resource, stated, 0));
}
