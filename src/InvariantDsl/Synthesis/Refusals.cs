using InvariantDsl.Geometry;
using InvariantDsl.Model;

namespace InvariantDsl.Synthesis;

/// <summary>The reasons for which a search ends without a set, each with what to change.</summary>
internal static class Refusals
{
    private const int MostPlanesForVerdict = 6000;
    private const int MostPlanesForAdvice = 2000,
        MostWorkForAdvice = 100_000;

    public static Plant UnlessTooCoarse(Plant plant) =>
        plant.Precision.LeastMargin <= 0.01
            ? plant
            : throw Undecided(
                "Doubles are too coarse for this model: a state's range is tiny beside its value, the terms of its successor "
                    + "or delta. Measure the states from an operating point, tighten the limits on the inputs, or use a smaller delta."
            );

    public static NoCandidateException TooThin() =>
        Undecided("X is too thin to work with in doubles. Widen it, or choose states that run along and across it.");

    public static NoCandidateException EpsilonTooSmall(double least, double c) =>
        Undecided(
            $"The outer set cannot be proved at this accuracy. Use epsilon = {Figure.Text(1.01 * least)} or more, "
                + $"which is delta = {Figure.Text(1.01 * least * c)}, or a shorter horizon."
        );

    public static NoCandidateException NotStarShaped(bool isConvex) =>
        Unfit(
            $"The contractive method needs X to {(isConvex ? "have the origin inside" : "be convex")}. Use 'solve inner', which does not."
        );

    public static NoCandidateException CannotContract(string state) =>
        Unfit($"The state '{state}' is constant, so no set contracts. Use accept = 1, or 'solve inner'.");

    public static NoCandidateException NoRestAtOrigin() =>
        Unfit(
            "The nullcontrollable method needs the origin to be in X, with an admissible input that keeps the state there. "
                + "Measure the states from an equilibrium, or use 'solve inner'."
        );

    public static NoCandidateException BarelyControllable() =>
        Unfit(
            "The system is so weakly controllable in these units that c is beyond doubles. Use a longer horizon, or 'solve inner'."
        );

    public static void UnlessControllable(Problem problem, string option, int steps)
    {
        var needed = Controllability.StepsNeeded(problem)
            ?? throw Unfit(
                $"The {problem.Method.Name} method needs a controllable system, and here the inputs cannot take every state to the origin. "
                    + "Use 'solve inner' or 'solve maximal', which do not."
            );
        if (steps < needed)
        {
            throw Unfit(
                $"With {option} = {steps}, only a flat set of states can reach the origin. Use {option} = {needed} or more."
            );
        }
    }

    /// <summary>Finds out whether the method's margin is to blame, or the model.</summary>
    public static NoCandidateException NothingFound(Plant plant, Region safe, Budget budget, Action<Iterate>? progress)
    {
        var steps = new Steps(budget, progress, "plain, without a margin", MostPlanesForVerdict);
        var isEmpty = Unless(() => Emptiness.Holds(plant, safe, steps));
        if (isEmpty == true)
        {
            return new NoCandidateException(
                Status.Empty,
                Rules.Empty,
                $"No safe controller exists: from every state, safety can be lost within {steps.Count} step{(steps.Count == 1 ? "" : "s")}. "
                    + Remedy(plant, safe, budget)
            )
            {
                Iterations = steps.Count,
            };
        }

        var advice = plant.Problem.Method switch
        {
            InnerMethod { Rho: not null } =>
                "Nothing is left at this rho. Make it smaller, leave it out to have it chosen, or use 'solve outer'.",
            ContractiveMethod => "No set contracts by this lambda. Take it nearer to 1, or use 'solve inner'.",
            OuterMethod =>
                "The iterates lose their interior, which the outer method needs. Widen the limits, or assume less disturbance.",
            _ => "Nothing is left even at the least margin that can be proved. Widen the limits a little, or use 'solve outer'.",
        };
        return Undecided(
            advice
                + (
                    isEmpty is null
                        ? $" Whether any safe controller exists is open: without a margin, some states last the {Math.Max(0, steps.Count - 1)} steps that were tried."
                        : " Without a margin the iteration does not empty, so a safe controller may exist."
                )
        );
    }

    private static string Remedy(Plant plant, Region safe, Budget budget)
    {
        var (tolerated, fatal) = (-1, Array.TrueForAll(plant.Disturbance, body => body.Reach == 0) ? 0 : 100);
        using var bisection = Emptiness
            .Percentages(plant, safe, new Steps(budget, null, "", MostPlanesForAdvice, MostWorkForAdvice))
            .GetEnumerator();
        while (fatal > 0 && Unless(bisection.MoveNext) == true)
        {
            (tolerated, fatal) = bisection.Current;
        }

        return tolerated > 0
                ? $"{(fatal - tolerated > 1 ? "At least" : "About")} {tolerated}% of the disturbance could be tolerated; "
                    + "for all of it, allow larger inputs or widen the limits on the states."
            : fatal > 1 ? "Allow larger inputs, widen the limits on the states, or assume less disturbance."
            : "Allow larger inputs, or widen the limits on the states.";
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

    private static NoCandidateException Undecided(string message) => new(Status.Undecided, Rules.NothingAtMargin, message);

    private static NoCandidateException Unfit(string message) => new(Status.Invalid, Rules.MethodUnfit, message);
}
