using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Synthesis.Methods.Quick;
using InvariantDsl.Synthesis.Places;
using InvariantDsl.Synthesis.Verdicts;

namespace InvariantDsl.Synthesis;

/// <remarks>This part has the tries for a set that misses its <see cref="Place"/>.</remarks>
internal sealed partial class Tries
{
    /// <summary>In seconds of counted work, for each try that no <c>start</c> line asks for.</summary>
    private const double UnaskedSeconds = 1;

    /// <summary>For a start, the quick method may take so many times its usual bytes.</summary>
    private const int MoreBytes = 4;

    /// <summary>The inner method is worth trying in the quick one's place up to so many states.</summary>
    private const int MostExactStates = 5;

    /// <summary>After so many tries of one model have used up their work, the others would too.</summary>
    private const int MostRunOut = 3;

    private static readonly double[] Zooms = [2, 8], LocalZooms = [8, 256, 8192];

    private int ranOut;

    /// <summary>The other methods and a stated margin define their sets. A range that is cut has its own notice.</summary>
    private static bool MayMissPlace(Problem problem, Result<Found> soFar) =>
        problem.Method is InnerMethod { Rho: null } or QuickMethod
        && soFar.Value is { Figures: var figures }
        && (problem.Start is not null || (figures.Reach is null && !HasMeasuredLoss(problem, figures)));

    /// <summary>The inner method's estimate goes by volume, which tells little of what lies near small obstacles.</summary>
    private static bool HasMeasuredLoss(Problem problem, MethodFigures figures) =>
        figures is { IsQuick: false, Loss: null } && !problem.HasOpenSides
        && (problem.SafeStates.IsConvex || !OwnScale.IsMuchNarrower(OwnScale.NearObstacles(problem), problem.StateBounds));

    private static bool MayServeStartAlone(Problem problem, Result<Found> soFar) =>
        problem is { Start: not null, Method: InnerMethod { Rho: null } or QuickMethod } && soFar.Why?.Status == Status.Undecided;

    /// <summary>Where no set was found for all of X, there may be one near the start.</summary>
    private Result<Found> NearStart(Job job, Result<Found> none)
    {
        var near = Zooms.Select(zoom => job.Problem with { Focus = new Focus([.. job.Place?.Outline() ?? []], zoom) })
            .Where(focused => !ReferenceEquals(Focusing.Zoomed(focused), focused));
        return near.Select(focused => Focused(job, focused)).FirstOrDefault(each => each.Value is not null) ?? none;
    }

    /// <summary>Each try's set joins the others, since a union of invariant sets is invariant.</summary>
    private Result<Found> Closer(Job job, Result<Found> first)
    {
        if (job.Place is not { } place || first.Value is not { } original
            || Missed(job, original.Set) is not { IsLarge: true } miss)
        {
            return first;
        }

        var (best, missed) = (original, miss.States.Take(8).ToList());
        foreach (var (method, zoom, isLocal) in CloserTries(job.Problem, original.Figures))
        {
            if (ranOut >= MostRunOut || place.IsHopeless(miss, newBudget(limit)))
            {
                break;
            }

            double[][] states = isLocal ? [.. miss.States.Take(1)] : [.. missed, .. place.Outline()];
            var focused = job.Problem with { Method = method, Focus = new Focus(states, zoom) };
            if ((zoom < double.PositiveInfinity && ReferenceEquals(Focusing.Zoomed(focused), focused))
                || Focused(job, focused).Value is not { } next)
            {
                continue;
            }

            // The inner method promises a size, which only its own set for all of X can take over.
            var mayReplace = next.Figures.IsQuick ? original.Figures.Rho is null : zoom == double.PositiveInfinity;
            var (pair, joined) = (Joined(original, next), Joined(best, next));
            if (Missed(job, next.Set) is null)
            {
                return mayReplace && !AddsMuch(job, next.Set, original.Set) ? next : pair;
            }

            if (Missed(job, joined.Set) is not { } rest)
            {
                return ReferenceEquals(best, original) || Missed(job, pair.Set) is not null ? joined : pair;
            }

            if (place.IsStart ? miss.States.Any(judge.Membership(job.Problem, next.Set)) : rest.Share < 0.8 * miss.Share)
            {
                (best, miss) = (joined, rest);
                missed.AddRange(rest.States.Take(1));
            }
        }

        var leftOut =
            place.IsStart || !miss.IsLarge ? null : new LeftOut(Group.All(job.Problem).States, miss.States[0], miss.Share);
        return best with { Figures = best.Figures with { LeftOut = leftOut } };
    }

    /// <summary>
    /// The method that found the set goes first: near the place, and then with more care. A start may span several scales, so
    /// some tries are <i>local</i>: around the one state that is then missed.
    /// </summary>
    private static IEnumerable<(Method Method, double Zoom, bool IsLocal)> CloserTries(Problem problem, MethodFigures figures)
    {
        const double All = double.PositiveInfinity;
        Method inner = new InnerMethod(null), quick = new QuickMethod();
        IEnumerable<(Method, double, bool)> Near(Method method) => Zooms.Select(zoom => (method, zoom, false));
        (Method, double, bool) Finer(double factor) =>
            (new InnerMethod([.. figures.Rho!.Select(rho => Rational.FromDouble(NumberText.Tidy(factor * rho)))]), All, false);
        var byQuick = problem.Method is InnerMethod { IsImplied: false } ? [] : Near(quick).Append((quick, All, false));
        var byInner = problem.States.Length > MostExactStates ? [] : Near(inner).Append((inner, All, false));
        var local = problem.Start is null ? [] : LocalZooms.Select(zoom => (figures.Rho is null ? quick : inner, zoom, true));
        return figures.Rho is null
            ? [.. byQuick, .. local, .. byInner]
            : [.. Near(inner), Finer(0.1), Finer(0.003), .. byQuick, .. local];
    }

    private static Found Joined(Found first, Found second) =>
        new(first.Set.With(second.Set), first.Figures with { IsQuick = first.Figures.IsQuick || second.Figures.IsQuick });

    /// <summary>A question that takes too much work stays open. The last proof asks about the start again.</summary>
    private Miss? Missed(Job job, Union set)
    {
        try
        {
            var seconds = job.Place!.IsStart ? double.PositiveInfinity : UnaskedSeconds;
            return newBudget(limit).Metered(seconds).Run(() => job.Place.MissedBy(job.Problem, set));
        }
        catch (Exception exception) when (Budget.Exhausted(exception) is not null)
        {
            return null;
        }
    }

    private Result<Found> Focused(Job job, Problem focused)
    {
        var budget = newBudget(limit).Metered(job.Place!.IsStart ? limit.Seconds / 12 : UnaskedSeconds);
        var result = Proved(job, budget, run => focused.Method is QuickMethod
            ? Quick.Run(focused, (job.Place.IsStart ? MoreBytes : 1) * job.Bytes, run).Then(QuickFound)
            : run.Solve(focused).Then<Found>(block => new Found(
                Union.Of(job.Problem, block), block.Figures with { IsQuick = job.Problem.Method is QuickMethod })));
        ranOut += result.Why?.Rule == Rules.OutOfBudget ? 1 : 0;
        return result;
    }
}
