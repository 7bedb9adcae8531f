using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Synthesis.Verdicts;

namespace InvariantDsl.Synthesis.Methods;

/// <summary>
/// <c>solve reach</c>: K_0 is the inner method's set within the target, and K_{j+1} = pre(K_j ⊖ ρB) ∩ X. Each holds the one
/// before but for the margin, so the last is invariant, or is made so by a few steps more.
/// </summary>
internal static class Reach
{
    /// <summary>In half ranges: what the margins of all steps together may come to, unless rho is stated.</summary>
    private const double TotalMargin = 3e-3;

    public static Candidate? Run(Search search, Plant plant, Region safe, ReachMethod method)
    {
        var kept = Kept(search, plant.Problem, method);
        var margin = Vectors.Of(plant.Dimension, j => plant.Moves[j] * Math.Max(
            plant.Precision.LeastMargin,
            Math.Min(kept.Figures.Rho![j] / plant.States.Half[j], method.Rho is null ? TotalMargin / method.Steps : 1)));
        var (aim, within) = (new Goal(margin), new CopiedStates(plant, margin).Widened() ?? safe);

        var (set, steps) = (Rescaled(kept, plant), search.Begin("reach"));
        while (set is not null && steps.Count < method.Steps)
        {
            steps.Begin();
            set = Pre(plant, set, within, aim);
            steps.End(plant, set, 1 - ((double)steps.Count / method.Steps));
        }

        var rho = Vectors.Of(margin.Length, j => NumberText.Tidy(margin[j] * plant.States.Half[j]));
        return set is not null
            && InnerIteration.Run(plant, safe, margin, search.BeginAuxiliary("pulling in"), within: set) is { } found
            ? found with { Figures = new MethodFigures(steps.Count, rho) { Loss = kept.Figures.Loss } }
            : null;
    }

    /// <summary>The states that can be kept in the target, found in its own scale.</summary>
    private static Candidate Kept(Search search, Problem problem, ReachMethod method)
    {
        Interval[] bounds = [.. problem.StateBounds.Zip(method.TargetBounds, (own, target) => own.NarrowedTo(target))];
        var (kept, why) = search.Beside(problem with
        {
            SafeStates = new AllOf([problem.SafeStates, method.Target]),
            StateBounds = bounds,
            Method = new InnerMethod(method.Rho),
        }).Run();
        return kept ?? throw new NoCandidateException(why!.Rule == Rules.OutOfBudget ? why : why with
        {
            Message = "No state was found that can be kept in the target, taken as a limit. " + why.Message,
            Iterations = null,
        });
    }

    private static Region? Pre(Plant plant, Region target, Region within, Goal aim)
    {
        if (target.IsConvex && within.IsConvex && plant.Modes.Length == 1)
        {
            return LazyCuts.Pre(plant, target.Frame, within.Frame, aim, Goal.Provable(plant)) is { } set
                ? new Region(set, [])
                : null;
        }

        return aim.Targets(plant, target)?.ToRegion() is { } core
            ? plant.Pre(core.Frame, core.Pieces(), within, plant.Precision.Room)
            : null;
    }

    /// <summary>A candidate's set, in the units of another plant.</summary>
    private static Region? Rescaled(Candidate candidate, Plant plant)
    {
        var (from, to) = (candidate.Plant.States, plant.States);
        Plane Moved(Plane plane)
        {
            var normal = from.Unscale(plane).Normal;
            var shift = normal.Dot(from.Centre.Plus(to.Centre, -1));
            return Planes.Normalized(Vectors.Of(normal.Length, j => normal[j] * to.Half[j]), plane.Offset + shift);
        }

        return Region.Of(
            Polytope.Of(plant.Domain.Times(-1), plant.Domain, Array.ConvertAll(candidate.Set.Frame.Facets, Moved)),
            Array.ConvertAll(candidate.Set.Holes, hole => Array.ConvertAll(hole.Walls, Moved)));
    }
}
