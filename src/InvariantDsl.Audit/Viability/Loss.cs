using InvariantDsl.Audit.Solvers;
using InvariantDsl.Audit.Uncertain;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Audit.Viability;

/// <summary>A subsystem's safe set, as far as sampling needs it, over its own states and in the model's units.</summary>
internal sealed record SampledSet(Group Variables, Predicate<double[]> Contains, double[] Member);

/// <summary>
/// The share of the possibly safe states that a set leaves out, by volume. A state is possibly safe unless an
/// <see cref="Adversary"/> rules it out, so the share of the truly safe ones is no greater.
/// </summary>
/// <param name="Share">Among the samples.</param>
/// <param name="Error">What chance may have taken off it, at 95% confidence.</param>
internal sealed record Loss(double Share, double Error)
{
    private const int MostSamples = 10_000, MostDraws = 100_000, FewestSamples = 20;

    /// <summary>Both are counted, so that every run says the same. Each is a second or two.</summary>
    private const long MostSolverWork = 8_000_000, MostWalkingWork = 100_000_000;

    public double Bound => Math.Min(1, Share + Error);

    /// <summary>Null where hardly any sample was possibly safe.</summary>
    /// <param name="problem">The whole.</param>
    /// <param name="subsystems">Independent, so that the shares that they keep multiply.</param>
    /// <param name="deadline">When to give up.</param>
    /// <param name="within">The states to sample, where those are not all of X.</param>
    public static Loss? Of(Problem problem, SampledSet[] subsystems, Deadline deadline, Interval[]? within = null)
    {
        var isScheduled = new StatedPlant(problem).Scheduling.Length > 0;
        var losses = Array.ConvertAll(subsystems, set =>
            Sample(
                Split.Restrict(problem, set.Variables), isScheduled, set, subsystems.Length, deadline,
                within is null ? null : Box.Around(set.Variables.States.Pick(within))));
        if (losses.Contains(null))
        {
            return null;
        }

        double Kept(int but) => losses.Where((_, k) => k != but).Aggregate(1.0, (kept, loss) => kept * (1 - loss!.Share));
        return new(1 - Kept(-1), Math.Sqrt(losses.Select((loss, k) => Math.Pow(loss!.Error * Kept(k), 2)).Sum()));
    }

    private static Loss? Sample(Problem problem, bool isScheduled, SampledSet set, int sharers, Deadline deadline, Box? within)
    {
        var plant =
            new ScaledProblem(problem with { StateBounds = [.. problem.StateBounds.Select((range, j) => Unit(range, j, set))] });
        using var test = new Adversary(plant, isScheduled, deadline, problem.StateBounds);
        test.Cuts.AddRange(plant.States.Rows(within?.Sides() ?? []));

        // A set may have nothing in view, and a walk from its member would then measure somewhere else.
        var member = plant.States.Rescale(set.Member);
        double[] Start() => test.Cuts.TrueForAll(cut => cut.Excess(member) <= 0)
            ? member
            : LinearProgram.Deepest(member.Length, test.Cuts, [], deadline)!.Value.Point;
        var (walk, formula) = (new HitAndRun(test.Cuts, Start), new ScaledFormula(plant.States));
        var (kept, lost, draws, walked) = (0, 0, 0, 0L);
        bool HasTime() => test.Work * sharers < MostSolverWork && walked * sharers < MostWalkingWork;
        while (kept + lost < MostSamples && draws < MostDraws && HasTime())
        {
            deadline.Check();
            foreach (var point in walk.Draw().TakeWhile(_ => HasTime()))
            {
                (draws, walked) = (draws + 1, walked + (point.Length * test.Cuts.Count));
                if (!formula.Holds(problem.SafeStates, point))
                {
                    continue;
                }

                if (set.Contains(plant.States.Unscale(point)))
                {
                    kept++;
                }
                else if (!test.RulesOut(point))
                {
                    lost++;
                }
            }
        }

        return kept + lost < FewestSamples ? null : Wilson(lost, kept + lost);
    }

    /// <summary>The range to scale a state by: its own, unless that is so vast that the set's width says more.</summary>
    private static Interval Unit(Interval range, int axis, SampledSet set)
    {
        var (width, at) = ((range.High - range.Low).ToDouble(), set.Member[axis]);
        bool Holds(double step) => set.Contains([.. set.Member.Select((value, j) => j == axis ? value + step : value)]);
        var reach = Enumerable.Range(0, 200).Select(k => Math.ScaleB(width, -k))
            .FirstOrDefault(step => at + step > at && (Holds(step) || Holds(-step)));
        return reach > 0 && reach < width / 1000
            ? new(Rational.FromDouble(at - (2 * reach)), Rational.FromDouble(at + (2 * reach)))
            : range;
    }

    /// <summary>By the upper end of Wilson's score interval, which holds for a count of zero too.</summary>
    private static Loss Wilson(int lost, double count)
    {
        const double Z = 1.96;
        var upper = (lost + (Z * Z / 2) + (Z * Math.Sqrt((lost * (1 - (lost / count))) + (Z * Z / 4)))) / (count + (Z * Z));
        return new(lost / count, upper - (lost / count));
    }
}
