using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Synthesis.Places;
using InvariantDsl.Synthesis.Verdicts.Outlooks;

namespace InvariantDsl.Synthesis.Verdicts;

/// <summary>Looks for the limit that is to blame where a build has failed, whichever method ran.</summary>
internal static class Diagnosis
{
    /// <summary>In seconds of counted work.</summary>
    private const double MostWork = 0.5;

    /// <summary>In the model's own scale: room that is none but for rounding, and the room that is advised.</summary>
    private const double NoRoom = 1e-8, Advised = 0.01;

    private const int MostDisturbances = 16;

    public static Reason Of(Reason why, SystemModel model, Budget budget)
    {
        var (stated, limits) = (model.Problem!, new LimitText(model));
        if (why.Start is { } state)
        {
            return Outlook.Of(stated, state, budget) is { } outlook
                ? OfStart(why, stated, outlook, limits)
                : why with { Message = $"{why.Message} {Remedy(new LocalPlant(stated), state, limits)}" };
        }

        var needsRoom = stated.Method is InnerMethod or QuickMethod or MaximalMethod or ReachMethod;
        return needsRoom && why.Status != Status.Invalid && why.Rule != Rules.FloatsTooCoarse && stated.Admissible.Length == 1
            && stated.Enclosed is null && stated.Uncertainty?.IsNominalPossible != false
            ? Result.Of<Reason>(budget.Metered(MostWork), () => new(AtRest(why, new LocalPlant(stated), limits), null), _ => why)
                .Value ?? why
            : why;
    }

    private static Reason OfStart(Reason why, Problem stated, Outlook outlook, LimitText limits) => why with
    {
        Status = outlook.IsSure && stated.Method is not OuterMethod ? Status.Empty : Status.Undecided,
        Message = $"{why.Message} From there {limits.Of(outlook)}. Narrow 'start', {Advice.MoreRoom(stated, true)}.",
        IsDenial = outlook.IsSure,
    };

    /// <summary>For a start from which no limit was found to be lost.</summary>
    private static string Remedy(LocalPlant plant, double[] state, LimitText limits)
    {
        double[] pair = [.. plant.Scaled(state), .. new double[plant.InputCount]];
        var touched = plant.Problem.SafeStates.Conjuncts()
            .Where(limit => !Array.Exists(plant.Limits, each => ReferenceEquals(each.Stated, limit) && !each.NeedsRoom))
            .FirstOrDefault(limit => plant.Excess(limit, side => side.Excess(pair)) > -NoRoom);
        return plant.Problem.Method switch
        {
            InnerMethod { Rho: not null } => "Narrow 'start', or take a smaller rho.",
            ReachMethod => "Narrow 'start', widen the target, or allow more steps.",
            not (InnerMethod or QuickMethod or MaximalMethod) => "Narrow 'start', or use 'solve inner', whose set is larger.",
            _ when touched is not null => $"It lies on {limits.Of(touched)}, which leaves no room for rounding. Narrow 'start'.",
            _ when plant.Problem.Enclosed is not null => "It may be safe all the same. Narrow 'start'.",
            _ => "No limit was found to be lost from there, but no set was found that reaches it. Narrow 'start'.",
        };
    }

    /// <summary>
    /// The disturbance may stay as it is. Within convex limits, the mean of a safe course then comes to rest, or drifts towards
    /// no limit. So where no such course has room, no set has.
    /// </summary>
    private static Reason AtRest(Reason why, LocalPlant plant, LimitText limits)
    {
        var (problem, count) = (plant.Problem, plant.DisturbanceCount);
        var (room, tight, held) = HeldDisturbances(plant)
            .Select(each => (Best: new RestProgram(plant, each, mayDrift: true).MostRoom(), Held: each))
            .Select(each => (each.Best.Room, each.Best.Tight, each.Held))
            .OrderBy(each => Math.Round(each.Room / NoRoom))
            .First();
        if (room > NoRoom || double.IsInfinity(room) || tight is [])
        {
            return why;
        }

        var values = plant.Unscaled(held).Select((value, k) => $"{problem.Disturbances[k]} = {NumberText.Text(value)}");
        var when = count == 0 ? "" : $" while {string.Join(", ", values)}";
        if (room < -NoRoom)
        {
            var names = limits.Of(tight.Select(limit => limit.Stated), "and");
            var clause = $"No steady state keeps {names}{when}.";
            return why with { Message = why.Rule == Rules.OutOfBudget ? $"{clause} {why.Message}" : $"{why.Message} {clause}" };
        }

        var limit = tight.OrderBy(each => each.Plane.Normal.Skip(plant.StateCount).Any(weight => weight != 0)).First();
        var row = (HalfSpace)limit.Stated;
        var lead = Array.FindIndex(row.Normal, weight => !weight.IsZero);
        var slack = NumberText.Rounded(Advised * plant.Pairs.Half[lead] / Math.Abs(limit.Plane.Normal[lead]), 1);
        var remedy = $"{limits.Of(row)} leaves the plant no room at rest{when}, and a proved set needs some. Allow a little "
            + $"more, as in '{limits.Inequality(row, slack)}'.";
        return why.Status == Status.Empty
            ? why with { Message = $"{why.Message} Besides, {remedy}" }
            : why with { Rule = Rules.NothingAtMargin, Message = $"No set was found: {remedy}", IsDenial = false };
    }

    /// <summary>The calm ones, and then corners of W.</summary>
    private static IEnumerable<double[]> HeldDisturbances(LocalPlant plant)
    {
        var random = new Sequence();
        var corners = Enumerable.Range(0, plant.DisturbanceCount == 0 ? 0 : MostDisturbances / 2)
            .Select(_ => Vectors.Of(plant.DisturbanceCount, _ => random.Next() - 0.5))
            .SelectMany(direction => new[] { plant.Farthest(direction), plant.Farthest(direction.Times(-1)) });
        return plant.Calm().Concat(corners).GroupBy(each => string.Join(" ", each), (_, same) => same.First());
    }
}
