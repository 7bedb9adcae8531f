using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Reductions.Untrusted;

namespace InvariantDsl.Synthesis.Methods.Margins;

/// <summary>
/// Chooses rho. A margin is paid at every step, so what it costs depends on the plant: this takes a usual one, estimates the
/// volume that it has cost, and goes on to a smaller one only where that is too much.
/// </summary>
internal sealed class DefaultMargin(Search search, Plant plant, Region safe)
{
    /// <summary>Shares of the maximal volume: what may be lost, and what a smaller margin aims at.</summary>
    private const double Tolerated = 0.026,
        Aimed = 0.018;

    /// <summary>A loss that refining could not bring below this is reported.</summary>
    private const double Noticeable = 0.05;

    /// <summary>Likewise what may be lost only because a limit is looser than the set needs.</summary>
    private const double ToleratedForLooseness = 0.005;

    /// <summary>In half widths of the safe states' box: the margin that limits just around it would give, and the most.</summary>
    private const double Fitted = 1.1e-3,
        Coarsest = 4e-3;

    /// <summary>The work that a run at the fitted margin may be expected to take: about a tenth of a second.</summary>
    private const double MostWorkToFit = 1.5e8;

    private const int MostRefinements = 4;

    /// <summary>
    /// For the runs after the first that finds a set: about a tenth of the model's time, but counted, not timed.
    /// </summary>
    private long workLeft = (long)(1.5e8 * plant.Problem.Limit.Seconds);

    private bool IsConvex => safe.IsConvex && plant.Modes.Length == 1;

    /// <summary>Null where nothing is left, or where the plant should be searched within narrower limits.</summary>
    public Candidate? Run()
    {
        var margin = Usual(search.KnowsLimits ? search.Limits.Safe : null);
        var first = Solve(margin, search.Begin);
        var loss = first is null ? 1 : Loss(first, null);
        if (loss <= Tolerated && !IsWorthFitting(first!, loss))
        {
            return first!.Candidate;
        }

        if (!ReferenceEquals(search.Limits.Searched, plant.Problem))
        {
            return null;
        }

        var fitted = Usual(search.Limits.Safe, Fitted);
        var scaled = first is not null && IsCheap(first, fitted) ? fitted : loss > Tolerated ? Usual(search.Limits.Safe) : margin;
        if (!scaled.SequenceEqual(margin))
        {
            var second = first is null ? Solve(margin = scaled, search.Begin) : TrySolve(scaled);
            (first, loss) = second is null ? (first, loss) : (second, Loss(second, null));
        }

        if (first is not null && scaled != fitted && IsWorthFitting(first, loss) && IsCheap(first, fitted)
            && TrySolve(fitted) is { } third)
        {
            (first, loss) = (third, Loss(third, null));
        }

        while (first is null && !IsLeast(margin))
        {
            first = Solve(margin = margin.Times(0.1), search.Begin);
            loss = first is null ? 1 : Loss(first, null);
        }

        return first is null ? null : Refined(first, loss);
    }

    /// <summary>A thousandth of each half range, unless the limits are loose or the state could hardly make up for it.</summary>
    /// <param name="box">Holds the safe states and inputs, where that is known.</param>
    /// <param name="share">The most, in its half widths.</param>
    private double[] Usual(Box? box, double share = Coarsest)
    {
        var movement = plant.Movement(box);
        return Vectors.Of(plant.Dimension, j =>
            Math.Min(Math.Min(1e-3, 0.25 * movement[j]), box is null ? 1 : share * box.Half(j) / plant.States.Half[j])
        );
    }

    /// <summary>Whether the set leaves so much of some range unused that a margin in its own scale would gain.</summary>
    private bool IsWorthFitting(Trial trial, double loss)
    {
        var (low, high) = (trial.Set.Frame.Low, trial.Set.Frame.High);
        var fitted = Vectors.Of(low.Length, j => Fitted * (high[j] - low[j]) / 2);
        return loss * (1 - Shrinkage(trial, fitted)) > ToleratedForLooseness && IsCheap(trial, fitted);
    }

    private bool IsCheap(Trial trial, double[] margin) =>
        Shrinkage(trial, margin) is < 0.8 and var factor
        && trial.Work <= MostWorkToFit * (IsConvex ? Math.Max(factor * factor, 0.1) : 1);

    private double Shrinkage(Trial trial, double[] margin) =>
        margin.Select((each, j) => plant.Moves[j] * trial.Margin[j] > 0 ? each / trial.Margin[j] : 1).Min();

    private Candidate Refined(Trial first, double loss)
    {
        var (chosen, latest, growsSlowly) = (first, first, false);
        for (var round = 0; round < MostRefinements && loss > Tolerated && !IsLeast(latest.Margin); round++)
        {
            // While it is small, the loss is in proportion to the margin. A union's can also jump, where a gap closes.
            var factor = Math.Min(IsConvex ? 0.5 : 0.1, Aimed * (1 - Math.Min(loss, 0.9)) / loss);
            while (factor < 1 && !IsAffordable(latest.Work, factor, growsSlowly))
            {
                factor *= 1.1;
            }

            if (factor > 0.75 || TrySolve(latest.Margin.Times(factor)) is not { } finer)
            {
                break;
            }

            growsSlowly = finer.Work * factor <= latest.Work;
            (latest, loss) = (finer, Loss(finer, latest));

            // An estimate may have erred high, and then the smaller table stands.
            chosen = Gain(chosen, finer) + loss <= Tolerated ? chosen : finer;
        }

        // Where the margin barely changes the size of the table, there is no reason to give up even the last percent.
        var best = chosen != first
            && IsNoLarger(chosen, first)
            && IsAffordable(chosen.Work, 0.1, growsSlowly: true)
            && TrySolve(chosen.Margin.Times(0.1)) is { } finest
            && IsNoLarger(finest, chosen)
            ? finest
            : chosen;
        var isAvoidable = !IsLeast(best.Margin) || plant.Problem.Format.IsSingle;
        var figures = best.Candidate.Figures with { Loss = loss > Noticeable && isAvoidable ? loss : null };
        return best.Candidate with { Figures = figures };
    }

    private static bool IsNoLarger(Trial trial, Trial other) => trial.Set.PlaneCount <= 1.25 * other.Set.PlaneCount;

    /// <summary>
    /// The work of lazy cuts grows at most about as the margin to the power -2.5, and often less than its inverse. A union's
    /// depends little on the margin.
    /// </summary>
    private bool IsAffordable(long work, double factor, bool growsSlowly) =>
        work <= workLeft * (!IsConvex ? 0.5 : growsSlowly ? factor : factor * factor * Math.Sqrt(factor));

    /// <param name="trial">Whose loss is wanted.</param>
    /// <param name="coarser">One with a larger margin, where there is one.</param>
    private double Loss(Trial trial, Trial? coarser)
    {
        var atMost = IsConvex
            ? VolumeLoss.BySetbacks(trial.Set.Frame, safe.Frame, trial.Setbacks, 0.6 * Tolerated)
            : VolumeLoss.InShell(trial.Set, safe, Depth(trial));
        if (atMost <= Tolerated || coarser is null)
        {
            return atMost;
        }

        var gain = Math.Min(0.9, Gain(coarser, trial));
        return Math.Min(atMost, gain / (1 - gain) / ((coarser.Margin.Max() / trial.Margin.Max()) - 1));
    }

    /// <summary>About how far, per state, the margins of all steps can have moved the boundary.</summary>
    private double[] Depth(Trial trial)
    {
        var paid = trial.Margin.Times(trial.Candidate.Figures.Iterations);
        return Vectors.Of(paid.Length, j => plant.Moves[j] == 0 ? paid.Max() + trial.Setbacks.Greatest : paid[j]);
    }

    /// <summary>
    /// About the share of the finer set's volume that the other lacks. Lazy cuts leave neither within the other.
    /// </summary>
    private static double Gain(Trial coarser, Trial finer) =>
        Math.Max(0, VolumeLoss.Outside(finer.Set, coarser.Set) - VolumeLoss.Outside(coarser.Set, finer.Set));

    /// <summary>Null where nothing is left, or where it takes more work or more iterations than there are.</summary>
    private Trial? TrySolve(double[] margin)
    {
        Steps? steps = null;
        try
        {
            // Its own count bounds it. On the run's, it could cost the set that is already found.
            return Budget.Uncounted(() => Solve(margin, stage => steps = search.BeginOptional(stage, workLeft)));
        }
        catch (BudgetExceededException exceeded) when (exceeded.Resource == Resource.Iterations || steps?.Work > workLeft)
        {
            return null;
        }
        finally
        {
            workLeft -= steps?.Work ?? 0;
        }
    }

    private Trial? Solve(double[] margin, Func<string, Steps> begin)
    {
        var (setbacks, steps) = (new Setbacks(), default(Steps));
        return Inner.AtMargin(plant, safe, margin, stage => steps = begin(stage), setbacks) is { } found
            ? new Trial(found, margin, setbacks, steps!.Work)
            : null;
    }

    private bool IsLeast(double[] margin) => margin.Max() <= plant.Precision.LeastMargin;

    private sealed record Trial(Candidate Candidate, double[] Margin, Setbacks Setbacks, long Work)
    {
        public Region Set => Candidate.Emitted;
    }
}
