using InvariantDsl.Diagnostics;
using InvariantDsl.Dynamics.Nonlinear;
using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Synthesis;
using InvariantDsl.Synthesis.Verdicts;

namespace InvariantDsl;

/// <summary>
/// What is tried for a true plant: one fit over the stated ranges, those ranges cut into modes, and narrower ones. Each try gives
/// a whole proved controller, and a later one stands only if it is clearly larger.
/// </summary>
/// <param name="read">The problem as it was read, with its true plant.</param>
/// <param name="options">The run's.</param>
/// <param name="solve">Takes a problem to its proved controller.</param>
internal sealed class FittingTries(Problem read, SolveOptions options, Func<Problem, SolveOptions, Result<Composition>> solve)
{
    /// <summary>In the shares of <see cref="Bending"/>: less than this costs a few percent of a set at most.</summary>
    private const double Slight = 0.05;

    /// <summary>Likewise: a set that is found despite less than this is seldom beaten by one in narrower ranges.</summary>
    private const double Costly = 0.2;

    /// <summary>Likewise: where the states are many, more than this leaves no set, and it is slow to find that out.</summary>
    private const double Hopeless = 0.42;

    /// <summary>
    /// Of the volume: what modes must add to be worth their larger table, and narrower ranges their lost limits.
    /// </summary>
    private const double LeastGain = 0.03;

    private const int Samples = 4000;

    /// <summary>
    /// Of the model's time, as counted work: for a try that could enlarge a fair set, and for one that may be needed.
    /// </summary>
    private const double OptionalWork = 1.0 / 80, NeededWork = 1.0 / 20;

    private static readonly int[] ModeCounts = [4, 12];

    private readonly TruePlant plant = read.TruePlant!;
    private readonly Fitting whole = Fitting.Whole(read.TruePlant!);
    private readonly Dictionary<Subsystem[], int> volumes = [];
    private Result<Composition>? best;

    /// <summary>Whether the last try ran out of work.</summary>
    private bool isSpent;

    private Bending Bending => field ??= new(plant, options.Cancellation);

    private bool HasSet => best?.Value is not null;

    private bool HasFairSet => best?.Value is { } controller && Volume(controller) >= Samples / 2;

    public Result<Composition> Solve()
    {
        var share = plant.IsAffine ? 0 : Bending.Shares(whole.Ranges).Max();
        var isLarge = read.States.Length > Fitting.MostStatesForModes;
        var bends = share >= Slight && (read.Uncertainty is null || read.Enclosed!.Any(range => range.IsBounded));
        best = bends && isLarge && share > Hopeless ? null : solve(read, options);
        if (best?.Why?.Rule is { } rule ? rule == Rules.NothingAtMargin || rule == Rules.StartLeftOut : bends)
        {
            // Beyond the plane, modes seldom finish. One observer serves all modes, so it would gain nothing by them.
            if (!plant.IsAffine && !isLarge && read.Sensors is null
                && plant.Sources.Count(source => source < 0) <= (HasSet ? 2 : 3))
            {
                Cut();
            }

            if (!plant.IsAffine && (!HasSet || (share >= Costly && !HasFairSet)))
            {
                Narrow(isLarge);
            }
        }

        best ??= solve(read, options);
        return best.Why is { } why ? Explained(why, share) : best;
    }

    /// <summary>Each further cut goes to the variable that then gains most. A gain falls with the square of the parts.</summary>
    private void Cut()
    {
        var (low, high) = whole.Ranges;
        double[] gains = [.. Bending.Reliefs(whole.Ranges).Take(whole.Cuts.Length)];
        var parts = Array.ConvertAll(gains, _ => 1);
        foreach (var count in ModeCounts.TakeWhile(most => gains.Max() > 0 && most * read.Admissible.Length <= Modes.Most))
        {
            while (Enumerable.Range(0, parts.Length).OrderByDescending(j => gains[j] / (parts[j] * parts[j])).First() is var next
                && parts.Aggregate(1, (product, each) => product * each) / parts[next] * (parts[next] + 1) <= count)
            {
                parts[next]++;
            }

            double[] Cuts(int own, int j) =>
                [.. Enumerable.Range(1, own - 1).Select(k => low[j] + (k * (high[j] - low[j]) / own))];
            if (!Improves(whole with { Cuts = [.. parts.Select(Cuts)] }, HasFairSet ? OptionalWork : NeededWork)
                && (HasFairSet || isSpent))
            {
                return;
            }
        }
    }

    private void Narrow(bool isLarge)
    {
        var skipped = default(Fitting);
        foreach (var ranges in Bending.Narrowings(whole.Ranges, Kept()))
        {
            var fitting = whole with { Ranges = Tidy(ranges) };
            skipped = isLarge && Bending.Shares(ranges, isDisturbed: true).Max() > Hopeless ? fitting : null;
            if (skipped is null && (Improves(fitting, HasSet ? OptionalWork : null) ? isLarge : HasSet))
            {
                return;
            }
        }

        if (skipped is not null && !HasSet)
        {
            Improves(skipped, null);
        }
    }

    /// <summary>
    /// What narrowing closes in on: the start, or else zero or the middle. Inputs that switch, and ranges without ends, stay
    /// whole.
    /// </summary>
    private Box Kept()
    {
        var (n, (low, high), start) = (read.States.Length, whole.Ranges, read.Start is { } own ? Box.Around(own.Bounds()) : null);
        double Side(int j, double[] stated, double[]? starts) =>
            high[j] - low[j] > 1e60 || (j >= n && plant.Limits.Admissible.Length > 1) || (j < n && plant.Sources[j] >= 0)
                ? stated[j]
            : j < n && starts is not null ? starts[j]
            : low[j] < 0 && high[j] > 0 ? 0
            : (low[j] + high[j]) / 2;
        return new(
            Vectors.Of(low.Length, j => Side(j, low, start?.Low)), Vectors.Of(low.Length, j => Side(j, high, start?.High)));
    }

    /// <summary>People read these.</summary>
    private Box Tidy(Box ranges)
    {
        double[] Sides(double[] own, double[] stated) => Vectors.Of(own.Length, j =>
            own[j] != stated[j] && NumberText.Rounded(own[j], 3) is var tidy
                && Math.Abs(tidy - own[j]) < 0.02 * (ranges.High[j] - ranges.Low[j])
                ? tidy
                : own[j]);
        return new(Sides(ranges.Low, whole.Ranges.Low), Sides(ranges.High, whole.Ranges.High));
    }

    private bool Improves(Fitting fitting, double? shareOfWork)
    {
        Result<Composition> result;
        try
        {
            var problem = TrueDynamics.Enclose(plant, fitting, options.Cancellation);

            // The quick method has no use for modes.
            var isCut = problem.Method is InnerMethod && Array.Exists(fitting.Cuts, cuts => cuts.Length > 0);
            problem = isCut ? problem with { Method = new InnerMethod(((InnerMethod)problem.Method).Rho) } : problem;
            result = solve(problem, options with { MostWork = shareOfWork * read.Limit.Seconds });
        }
        catch (ModelError)
        {
            return false;
        }

        isSpent = result.Why?.Rule == Rules.OutOfBudget;
        var isBetter =
            result.Value is { } found && (best?.Value is not { } known || Volume(found) > (1 + LeastGain) * Volume(known));
        best = isBetter ? result.Value! with { Figures = result.Value.Figures with { Fitting = fitting } } : best ?? result;
        return isBetter;
    }

    /// <summary>How many of the same samples it holds. The best set is asked again at every try.</summary>
    private int Volume(Composition controller) =>
        volumes.TryGetValue(controller.Subsystems, out var known) ? known : volumes[controller.Subsystems] = Sampled(controller);

    private int Sampled(Composition controller)
    {
        var window = controller.Figures.Window;
        var (low, high) = Box.Around((window is null ? read : Window.Near(window.Close(read))).StateBounds);
        var (random, contains) = (new Sequence(), Judge.Membership(controller));
        return Enumerable.Range(0, Samples)
            .Count(_ => contains(Vectors.Of(low.Length, j => low[j] + (random.Next() * (high[j] - low[j])))));
    }

    /// <summary>Whatever was found of the problem that stands for the plant, the plant itself may have a controller.</summary>
    private Reason Explained(Reason why, double share)
    {
        if (why.Status == Status.Invalid
            || !(why.IsDenial || why.Rule == Rules.NothingAtMargin || why.Rule == Rules.StartLeftOut))
        {
            return why;
        }

        var (term, place, variable) = share >= Slight / 4 ? Bending.Costliest(whole.Ranges) : ("", default, -1);
        var blame = variable < 0 ? ""
            : $" The term that costs most is {term}, on line {place.Line}, and narrowing the range of "
                + $"'{plant.Wording.Names[variable]}' helps it most.";
        var remedy = Advice.MoreRoom(read, lessDisturbance: true);
        remedy = plant.IsAlways ? "sample faster, " + remedy : remedy;
        remedy = read.Method is InnerMethod { Rho: not null } ? "take a smaller rho, " + remedy : remedy;
        var sought = plant.IsAlways ? "that keeps the limits at every instant" : "for these equations";
        var message = $"No set was found {sought}, which does not show that there is none.{blame} "
            + (variable < 0 ? Advice.Sentence(remedy) : $"Or {remedy}.");
        return why.Rule == Rules.StartLeftOut
            ? why with { Message = why.Message + blame }
            : Reason.Undecided(message) with { Iterations = why.Iterations };
    }
}
