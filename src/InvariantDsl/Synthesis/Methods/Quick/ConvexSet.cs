using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Reductions.Untrusted;
using InvariantDsl.Synthesis.Methods.Quick.Lifted;
using InvariantDsl.Synthesis.Methods.Quick.Split;
using InvariantDsl.Synthesis.Verdicts;

namespace InvariantDsl.Synthesis.Methods.Quick;

/// <summary>
/// Finds a convex invariant set in a convex X: as a polytope where that keeps enough, and else as a lifted set or, where the
/// inputs can be split, as a product of polytopes.
/// </summary>
internal static class ConvexSet
{
    /// <summary>
    /// A polytope gives the faster controller and the stronger promise, so a lifted set must beat it by this much.
    /// </summary>
    private const double LiftedHandicap = 1.02;

    /// <summary>Lifted rows are long, and in fewer bytes than this they do not beat a polytope.</summary>
    private const int FewestLiftedBytes = 16_000;

    public static Reason NoneFound { get; } = Reason.Undecided(
        "The quick method found no set, which does not show that there is none. Widen the limits or assume less disturbance, "
        + "or try 'solve inner', which searches more thoroughly and also finds sets in which the plant must keep moving.");

    /// <summary>One set, or for open sides several, each invariant by itself.</summary>
    public static Result<Block[]> Find(Problem problem, int bytes, Run run) =>
        run.IsUntold && Untold.Of(problem) is { } untold
            ? AsStated(untold.Searched(), bytes, run.Unwatched).Then<Block[]>(blocks =>
                blocks.Select(untold.Back).OfType<Block>().ToArray() is [_, ..] back ? back : NoneFound)
            : AsStated(problem, bytes, run);

    private static Result<Block[]> AsStated(Problem problem, int bytes, Run run) =>
        run.OverQuotient(problem, (smaller, watched) =>
        {
            var own = (int)((long)bytes * Size.PerFacet(smaller) / Size.PerFacet(problem));
            return smaller.HasOpenSides && new OpenSet(smaller, watched).Find(own) is [_, ..] open ? open
                : !SuitsPolytope(smaller) && Ladder.WithinLooseBounds(smaller) is { } window
                    && Bounded(window, own, watched, mayLift: true) is { } near ? new[] { near }
                : Bounded(smaller, own, watched, mayLift: true) is { } block ? new[] { block }
                : NoneFound;
        });

    /// <summary>Searches all of the problem's bounds that are needed. Null where it finds nothing.</summary>
    public static Block? Bounded(Problem problem, int bytes, Run run, bool mayLift)
    {
        var needed = Plant.NeededLimits(problem).Searched;
        return InputHulls.Of(needed)
            .Select(hull => mayLift
                ? Find(needed, hull, bytes, run)
                : CoarsePolytope.Rough(needed, hull, bytes, run)?.Refined().Build(hull))
            .FirstOrDefault(block => block is not null);
    }

    /// <summary>A scheduling state only doubles the vertices.</summary>
    public static bool SuitsPolytope(Problem problem) =>
        problem.States.Length - (problem.Uncertainty?.Scheduling.Length ?? 0) <= CoarsePolytope.MostStates
        && problem.Uncertainty?.CanBeListed != false;

    private static Block? Find(Problem problem, InputHull hull, int bytes, Run run)
    {
        var polytope = SuitsPolytope(problem) ? CoarsePolytope.Rough(problem, hull, bytes, run)?.Refined() : null;
        var lifted = polytope is not null && (polytope.IsFine || bytes < FewestLiftedBytes)
            ? null
            : LiftedSet.Find(problem, hull, bytes, run);

        // Sharing U out costs more than a mild disturbance costs a governor.
        var split = polytope is not null || lifted?.Governor.SetPoints.AreAmple == true
            ? null
            : SplitSet.Find(problem, hull, bytes, run);
        return lifted is not null && ((polytope?.Set.Facets ?? split?.Facets) is not { } facets || IsLarger(lifted, facets))
            ? lifted.Build()
            : polytope?.Build(hull) ?? split?.Build();
    }

    private static bool IsLarger(LiftedSet lifted, Plane[] polytope)
    {
        var rest = lifted.Governor.SetPoints.Rest.Slice(0, polytope[0].Normal.Length);
        return Tuner.Volume(lifted.Governor) > LiftedHandicap * Rays.Volume(rest, Rays.Few(rest.Length), polytope);
    }
}
