using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Synthesis.Verdicts;

/// <summary>The reasons for which a search ends without a set, each with what to change.</summary>
internal static class Refusals
{
    private const int MostPlanesForVerdict = 6000;
    private const int MostPlanesForAdvice = 2000,
        MostWorkForAdvice = 100_000;

    public static Plant UnlessTooCoarse(Plant plant) =>
        !plant.Precision.IsTooCoarse ? plant
        : plant.Problem.Format.IsSingle ? throw new NoCandidateException(FloatAdvice.Blame(plant.Problem))
        : throw NoCandidateException.Undecided(Advice.ForCoarseDoubles(plant.Problem));

    public static Reason TooManyCorners() =>
        new(
            Status.Undecided,
            Rules.OutOfBudget,
            $"The uncertain matrices have more than {Regime.MostCorners} corners. Use 'solve quick', which needs none, "
            + "or let fewer disturbances multiply.");

    public static Reason TooThin() =>
        Reason.Undecided("X is too thin to work with in doubles. Widen it, or choose states that run along and across it.");

    /// <summary>Finds out whether the method's margin is to blame, or the model.</summary>
    /// <param name="stated">The problem as it is stated.</param>
    /// <param name="narrowed">The same, or the same within a box that holds every safe state.</param>
    /// <param name="budget">The run's.</param>
    /// <param name="progress">Whoever watches.</param>
    public static Reason NothingFound(Problem stated, Problem narrowed, Budget budget, Action<Iterate>? progress)
    {
        if (stated.Enclosed is not null)
        {
            // What only stands for the true plant shows nothing of it.
            return Reason.Undecided(Advice.ForNothingLeft(stated));
        }

        Problem[] problems = ReferenceEquals(stated, narrowed) ? [stated] : [stated, narrowed];
        if (stated.Uncertainty?.Varies.Contains(true) == false)
        {
            problems = Array.ConvertAll(problems, each => each with { Uncertainty = null });
        }

        (stated, var finding) = (problems[0], "");

        // Only plants that the disturbance can really choose show that no controller exists.
        if (stated.Uncertainty is { } uncertainty && !(uncertainty.AreCornersPossible && stated.IsConvex))
        {
            problems = uncertainty.IsNominalPossible ? Array.ConvertAll(problems, each => each with { Uncertainty = null }) : [];
        }

        // What is said of a window need not allow for the rounding far beyond it, nor what is said of a plant for floats.
        static Plant PlantOf(Problem problem) =>
            new(problem with { TermSizes = problem.HasOpenSides ? null : problem.TermSizes, Format = default });
        foreach (var plant in problems.Select(PlantOf).Where(plant => !plant.Precision.IsTooCoarse))
        {
            var steps = new Steps(budget, progress, "plain, without a margin", MostPlanesForVerdict);
            var isEmpty = Unless(() => Emptiness.Holds(plant, steps));
            if (isEmpty == true && Advice.Window(plant.Problem) is { } window)
            {
                var remedy = Remedy(stated, plant, budget);
                var message = $"No safe controller keeps {window}, and none was found beyond that. {remedy}";
                return Reason.Undecided(message) with { IsDenial = true };
            }

            if (isEmpty == true)
            {
                // States outside the narrowed box are lost too, but may take longer. So may a first step whose measured
                // values are not the nominal ones.
                var count = steps.Count + (stated.Uncertainty?.Scheduling is [_, ..] ? 1 : 0);
                var when = !ReferenceEquals(plant.Problem.StateBounds, stated.StateBounds) || stated.Reach is not null ? ""
                    : count == 1 ? " within 1 step"
                    : $" within {count} steps";
                var message = $"No safe controller exists: from every state, safety can be lost{when}. "
                    + Remedy(stated, plant, budget);
                return new Reason(Status.Empty, Rules.Empty, message) { Iterations = steps.Count };
            }

            finding = stated.Uncertainty is not null && plant.Corners is [] ? ""
                : isEmpty is null
                ? " Whether any safe controller exists is open: without a margin, "
                    + $"some states last the {Math.Max(0, steps.Count - 1)} steps that were tried."
                : " Without a margin the iteration does not empty, so a safe controller may exist.";
        }

        return Reason.Undecided(Advice.ForNothingLeft(stated) + finding);
    }

    private static string Remedy(Problem stated, Plant plant, Budget budget)
    {
        if (stated.Uncertainty is not null)
        {
            return Advice.Sentence(Advice.MoreRoom(stated, lessDisturbance: true));
        }

        var (tolerated, fatal) = (-1, Advice.IsDisturbed(plant.Problem) ? 100 : 0);
        using var bisection = Emptiness
            .Percentages(plant, new Steps(budget, null, "", MostPlanesForAdvice, MostWorkForAdvice))
            .GetEnumerator();
        while (fatal > 0 && Unless(bisection.MoveNext) == true)
        {
            (tolerated, fatal) = bisection.Current;
        }

        return tolerated > 0
            ? $"{(fatal - tolerated > 1 ? "At least" : "About")} {tolerated}% of the disturbance could be tolerated; "
                + $"for all of it, {Advice.MoreRoom(plant.Problem, lessDisturbance: false)}."
            : Advice.Sentence(Advice.MoreRoom(plant.Problem, lessDisturbance: fatal > 1));
    }

    /// <summary>The answer to a side question, or null where it takes too much work.</summary>
    private static bool? Unless(Func<bool> question)
    {
        try
        {
            return question();
        }
        catch (BudgetExceededException)
        {
            return null;
        }
    }
}
