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

    /// <summary>A governor with this much room at rest loses less to the disturbance than sharing U out would cost.</summary>
    private const double AmpleDepth = 0.5;

    private const double ExactSeconds = 0.5;

    public static Reason NoneFound { get; } = Reason.Undecided(
        "The quick method found no set, which does not show that there is none. Widen the limits or assume less disturbance, "
        + "or try 'solve inner', which searches more thoroughly and also finds sets in which the plant must keep moving.");

    public static Result<Block> Find(Problem problem, int bytes, Run run) =>
        run.OverQuotient(problem, (smaller, watched) =>
            FindWithinNeededLimits(smaller, bytes, watched) is { } block ? block : NoneFound);

    private static Block? FindWithinNeededLimits(Problem problem, int bytes, Run run)
    {
        if (problem.HasOpenSides && FindOpen(problem, bytes, run) is { } open)
        {
            return open;
        }

        var limits = Plant.NeededLimits(problem);
        var blocks = InputHulls.Of(limits.Searched).Select(hull => Find(limits.Searched, hull, bytes, run));
        return blocks.FirstOrDefault(block => block is not null);
    }

    /// <summary>A coarse margin is a share of a range, and an open side's range would make it vast beside the limits.</summary>
    private static Block? FindOpen(Problem problem, int bytes, Run run)
    {
        if (SuitsPolytope(problem) && run.Exactly(problem, ExactSeconds)?.Value is Solution exact && Size.Of(exact) <= bytes)
        {
            return exact;
        }

        var surplus = new Surplus(problem);
        var near = Plant.NeededLimits(surplus.Searched).Searched;
        var sets = InputHulls.Of(near).Select(hull => LiftedSet.Find(near, hull, bytes, run));
        return sets.FirstOrDefault(set => set is not null) is { } lifted ? surplus.Extend(lifted.Build()) : null;
    }

    /// <summary>A scheduling state only doubles the vertices.</summary>
    private static bool SuitsPolytope(Problem problem) =>
        problem.States.Length - (problem.Uncertainty?.Scheduling.Length ?? 0) <= CoarsePolytope.MostStates
        && problem.Uncertainty?.CanBeListed != false;

    private static Block? Find(Problem problem, InputHull hull, int bytes, Run run)
    {
        var polytope = SuitsPolytope(problem) ? CoarsePolytope.Find(problem, hull, bytes, run) : null;
        var lifted = polytope is not null && (polytope.IsFine || bytes < FewestLiftedBytes)
            ? null
            : LiftedSet.Find(problem, hull, bytes, run);
        var split = polytope is not null || lifted?.Governor.SetPoints.Depth > AmpleDepth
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
