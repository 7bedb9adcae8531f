using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Synthesis.Places;

namespace InvariantDsl.Synthesis.Verdicts.Outlooks;

/// <summary>What becomes of a state: under some disturbances, no inputs keep all of these limits for so many steps.</summary>
/// <param name="Limits">Parts of X or rows of U. The first is lost in the end, if the others are kept.</param>
/// <param name="Steps">Zero where the state itself breaks it. A cleverer disturbance may need fewer.</param>
internal sealed record Outlook(Formula[] Limits, int Steps)
{
    private const int MostSteps = 1 << 13, MostVariables = 128, MostRounds = 4, MostBranches = 1500, MostSides = 64;
    private const int MostCorners = 8;

    /// <summary>Beyond this the programs' tolerances would decide.</summary>
    private const double MostGrowth = 1e7;

    /// <summary>In seconds of counted work.</summary>
    private const double MostWork = 1;

    /// <summary>Whether it holds of a plant that the disturbance can really choose.</summary>
    public bool IsSure { get; init; } = true;

    /// <summary>Null where no loss is found, so that the state may be safe.</summary>
    public static Outlook? Of(Problem stated, double[] state, Budget budget)
    {
        // The course of a problem that only stands for the plant shows nothing, but a limit that is broken already does.
        if (stated.Enclosed is not null)
        {
            Interval[] point = [.. state.Select(Rational.FromDouble).Select(value => new Interval(value, value))];
            bool Holds(Formula limit) => limit is HalfSpace row ? row.Greatest(point) <= row.Offset
                : (limit as AllOf)?.Parts.All(Holds) ?? ((AnyOf)limit).Parts.Any(Holds);
            return stated.TruePlant?.Limits.SafeStates.Conjuncts().FirstOrDefault(limit => !Holds(limit)) is { } broken
                ? new Outlook([broken], 0)
                : null;
        }

        Outlook? found = null;
        try
        {
            return budget.Metered(MostWork).Run(() =>
            {
                var plants = Plants(stated).TakeWhile(_ => found is null);
                foreach (var each in plants.SelectMany(plant => EverSooner(new(plant), state)))
                {
                    found = each with { IsSure = stated.Uncertainty is null || each.Steps == 0 };
                }

                return found;
            });
        }
        catch (BudgetExceededException)
        {
            return found;
        }
    }

    /// <summary>The nominal one, and then a few corners of uncertain matrices.</summary>
    private static IEnumerable<Problem> Plants(Problem stated)
    {
        var (n, m, d) = (stated.States.Length, stated.Inputs.Length, stated.Disturbances.Length);
        var corners = stated.Uncertainty is { Scheduling: [], Regimes: [{ Patches: var patches }] }
            ? patches.SelectMany(patch => patch.Corners()).Take(MostCorners)
            : [];
        Rational[][] Columns(Rational[][] rows, int first, int count) =>
            Array.ConvertAll(rows, row => row.AsSpan(first, count).ToArray());
        return corners.Select(rows => stated with
        {
            A = Columns(rows, 0, n),
            B = Columns(rows, n, m),
            E = Columns(rows, n + m, d),
            Drift = Array.ConvertAll(rows, row => row[n + m + d]),
        }).Prepend(stated);
    }

    /// <summary>Looks twice as far ahead until it finds a loss, and then halves the doubt about when.</summary>
    private static IEnumerable<Outlook> EverSooner(LocalPlant plant, double[] state)
    {
        var start = plant.Scaled(state);
        double[] pair = [.. start, .. new double[plant.InputCount]];
        if (plant.Problem.SafeStates.Conjuncts().FirstOrDefault(limit => plant.Excess(limit, side => side.Excess(pair)) > 1e-14)
            is { } broken)
        {
            yield return new Outlook([broken], 0);
            yield break;
        }

        var stages = Math.Max(6, Math.Min(plant.Unions is [] ? 32 : 16, MostVariables / Math.Max(1, plant.InputCount)));
        var (kept, lost) = (0, 0);
        while (lost == 0 ? kept < MostSteps : lost - kept > 1 + (lost / 50))
        {
            var course = new Course(plant, start, lost == 0 ? Math.Max(1, 2 * kept) : (kept + lost) / 2, stages);
            if (!(course.Growth < MostGrowth))
            {
                yield break;
            }

            if (Lost(plant, course) is { } limits)
            {
                yield return new Outlook(limits, lost = course.Steps);
            }
            else
            {
                kept = course.Steps;
            }
        }
    }

    /// <summary>Each answer of the inputs tells the next disturbances to try.</summary>
    private static Formula[]? Lost(LocalPlant plant, Course course)
    {
        // The programs' box stands for the limits on a single input.
        List<Duty> duties =
        [
            .. from limit in plant.Limits
               where limit.Plane.Normal.SoleAxis() < plant.StateCount
               from k in Enumerable.Range(course.HasInputs(limit) ? 0 : 1, course.Stages)
               select new Duty(limit, k),
        ];
        double[][] calm = [.. Enumerable.Repeat(plant.Calm().Last(), course.Steps)];
        var disturbances = calm;
        for (var round = 0; round < (plant.DisturbanceCount == 0 ? 1 : MostRounds) && duties.Count > 0; round++)
        {
            var tight = course.Steer(duties, course.Coast(disturbances)).Tight;
            (var least, disturbances) = course.Shortfall(tight, null);
            if (least > 0)
            {
                return Named(tight.OrderByDescending(each => each.Duty.Checkpoint), course);
            }
        }

        // A single limit may be what a long push can break, though the inputs can answer any of the pushes tried so far.
        foreach (var duty in duties.Where(duty => duty.Checkpoint == course.Stages && plant.DisturbanceCount > 0))
        {
            if (course.Shortfall([(duty, 1)], null).Least > 0)
            {
                return [duty.Limit.Stated];
            }
        }

        return plant.Unions is [] ? null : IntoObstacle(plant, course, duties, calm);
    }

    /// <summary>The disturbances push across the side that the state has of the obstacle in its way, and go on so.</summary>
    private static Formula[]? IntoObstacle(LocalPlant plant, Course course, List<Duty> duties, double[][] calm)
    {
        double[][] coasting = [.. course.Coast(calm).Select(state => (double[])[.. state, .. new double[plant.InputCount]])];
        var (union, checkpoint, _) = Deepest(plant, coasting);
        var side = union.Rows().Select(plant.Side).OrderBy(plane => plane.Excess(coasting[0])).First();
        var duty = new Duty(new Limit(side, union), checkpoint);
        var pushes = course.Shortfall([(duty, 1)], null).Disturbances;
        pushes = [.. pushes.Select((push, step) => pushes[Math.Min(step, course.StepOf(duty) - 1)])];

        var (pushed, branches, met) = (course.Coast(pushes), 0, new List<(Duty Duty, double Weight)>());
        bool IsLost(List<Duty> chosen)
        {
            var (excess, states, tight) = course.Steer(chosen, pushed);
            if (excess > 0)
            {
                met.AddRange(tight);
                return course.Shortfall(tight, pushes).Least > 0;
            }

            var (hit, at, depth) = Deepest(plant, states);
            IEnumerable<Duty> Duties(Formula part) =>
                part.Conjuncts().OfType<HalfSpace>().Select(row => new Duty(new Limit(plant.Side(row), hit), at));
            return depth > 1e-9 && chosen.Count < duties.Count + MostSides
                && Array.TrueForAll(hit.Parts, part =>
                    branches++ < MostBranches && Duties(part).Any() && IsLost([.. chosen, .. Duties(part)]));
        }

        return IsLost(duties) ? Named(met.OrderBy(each => each.Duty.Limit.Stated is not AnyOf), course) : null;
    }

    private static (AnyOf Union, int Checkpoint, double Depth) Deepest(LocalPlant plant, double[][] states) =>
        plant.Unions
            .SelectMany(union => states.Skip(1).Select((state, k) =>
            {
                Budget.Spend(50 * union.Parts.Length);
                return (union, k + 1, Depth: plant.Excess(union, side => side.Excess(state)));
            }))
            .Aggregate((deepest, each) => each.Depth > deepest.Depth ? each : deepest);

    /// <summary>Limits on the inputs alone are kept in any case.</summary>
    private static Formula[] Named(IEnumerable<(Duty Duty, double Weight)> tight, Course course) =>
    [
        .. tight.Where(each => each.Weight > 1e-9).Select(each => each.Duty.Limit).OrderBy(course.HasInputs)
            .Select(limit => limit.Stated).Distinct(),
    ];
}
