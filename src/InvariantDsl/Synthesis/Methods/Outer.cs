using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Reductions;
using InvariantDsl.Synthesis.Verdicts;

namespace InvariantDsl.Synthesis.Methods;

/// <summary><c>solve outer</c>: a set that holds every safe state, and is invariant under relaxed limits.</summary>
internal static class Outer
{
    public static Candidate? Run(Search search, Plant plant, Region safe, OuterMethod method)
    {
        Controllability.Require(plant.Problem, "horizon", method.Horizon);
        var sets = NullControllableSets.InUnitBall(plant.Problem, method.Horizon);
        var outer = sets[method.Horizon - 1].IsFlat ? throw BarelyControllable() : new OuterIteration(plant, sets);
        var steps = search.Begin("outer");
        var wanted = method.Delta?.ToDouble() / outer.C ?? method.Epsilon?.ToDouble();
        double Delta(double epsilon) => method.Delta?.RoundDown() ?? NumberText.Tidy(outer.C * epsilon);
        Plant Relaxed(double epsilon) =>
            new(Relaxation.Relax(plant.Problem, Rational.FromDouble(Delta(epsilon))), plant.Precision.Attempt, Delta(epsilon));

        // The reserve depends on the precision of the relaxed plant, which barely differs unless δ dwarfs X.
        var reserve = outer.Reserve(wanted is { } asked ? Relaxed(asked).Precision : plant.Precision);
        var least = (plant.Problem.Format.IsSingle ? 1.1 : 2) * reserve;
        if (wanted < least)
        {
            throw EpsilonTooSmall(plant, least, outer.C);
        }

        if (
            !outer.Run(safe, steps, () =>
                wanted is { } epsilon ? outer.IsWithin(epsilon - reserve) : steps.Count >= method.Iterations
            )
        )
        {
            return null;
        }

        var gap = wanted is null ? outer.Gap(1e-6) : 0;
        var spare = plant.Problem.Format.IsSingle ? 2 : 100;
        var reached = NumberText.Tidy(wanted ?? Math.Max(gap + outer.Reserve(Relaxed(gap + reserve).Precision), spare * reserve));
        var relaxed = Refusals.UnlessTooCoarse(Relaxed(reached));
        var grown = outer.IsLargeAndConvex
            ? outer.ConvexResult(relaxed, Delta(reached), search.BeginAuxiliary("making it invariant"))
            : outer.Result(Delta(reached), relaxed.Precision);
        return Region.Union(Array.ConvertAll(grown, term => term.Piece)) is { } set
            ? new Candidate(
                relaxed,
                set,
                Goal.Provable(relaxed),
                new MethodFigures(search.Iterations, null, reached, Delta(reached), outer.C),
                grown
            )
            : null;
    }

    private static NoCandidateException EpsilonTooSmall(Plant plant, double least, double c)
    {
        var advice =
            $"Use epsilon = {NumberText.Text(1.01 * least)} or more, which is delta = {NumberText.Text(1.01 * least * c)}, "
            + "or a shorter horizon";
        var widest = plant.Problem.States[Array.IndexOf(plant.States.Half, plant.States.Half.Max())];
        return plant.Problem.Format.IsSingle
            ? NoCandidateException.TooCoarseInFloats(widest, $"across its range they do not resolve this accuracy. {advice}")
            : NoCandidateException.Undecided($"The outer set cannot be proved at this accuracy. {advice}.");
    }

    private static NoCandidateException BarelyControllable() =>
        NoCandidateException.Unfit(
            "The system is so weakly controllable in these units that c is beyond doubles. Use a longer horizon, or 'solve inner'."
        );
}
