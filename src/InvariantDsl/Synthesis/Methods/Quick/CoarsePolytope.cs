using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Reductions.Untrusted;
using InvariantDsl.Synthesis.Tables;

namespace InvariantDsl.Synthesis.Methods.Quick;

/// <summary>
/// The inner method's set at the strides and margin that give most for the size of its table. It starts coarse, and each round
/// refines whichever of the two gains more.
/// </summary>
internal sealed class CoarsePolytope
{
    private const double SecondsPerTrial = 0.5;
    private const int RayCount = 256;

    /// <summary>Margins are shares of how far a stride can move each state.</summary>
    private const double FirstMargin = 0.03, LeastMargin = 0.0005;

    /// <summary>A refinement that gains less than this share of the volume is not worth its facets.</summary>
    private const double LeastGain = 0.002;

    /// <summary>Where the last refinement gained less than this, the rest are taken to gain little too.</summary>
    private const double SmallGain = 0.01;

    private readonly Problem planned;
    private readonly InputHull hull;
    private readonly Plant plant;
    private readonly Region safe;
    private readonly Run run;
    private readonly double[] paces;
    private readonly int mostFacets;
    private Trial? best;

    private CoarsePolytope(Plant plant, Region safe, InputHull hull, int bytes, Run run)
    {
        (this.plant, this.safe, this.hull, this.run) = (plant, safe, hull, run);
        (planned, paces) = (InputHulls.Planned(plant.Problem, hull), CoarseSteps.Paces(plant.Matrix));
        mostFacets = Math.Max(3 * plant.Dimension * plant.Dimension, bytes / Size.PerFacet(plant.Problem));
    }

    public Polytope Set => best!.Set;

    /// <summary>Whether so little is lost that no other kind of set is worth trying.</summary>
    public bool IsFine { get; private set; }

    /// <summary>Null where it finds none.</summary>
    public static CoarsePolytope? Find(Problem problem, InputHull hull, int bytes, Run run)
    {
        var plant = new Plant(CopiedStates.WithBoundsPassedBack(problem), run.Attempt);
        plant = plant with { Precision = plant.Precision with { IsConvex = true } };
        if (plant.Precision.IsTooCoarse || SafeStates.Of(plant) is not { } safe)
        {
            return null;
        }

        var search = new CoarsePolytope(plant, safe, hull, bytes, run);
        search.Start();
        var hasGained = search.best is not null;
        while (hasGained)
        {
            hasGained = search.Refine(search.best!);
        }

        return search.best is null ? null : search;
    }

    public Solution Build() =>
        TableBuilder.Build(
            best!.Candidate! with { Plant = plant, Accept = Goal.Provable(plant), Hull = plant.Modes.Length > 1 ? hull : null });

    /// <summary>Goes finer in both ways until something is left, and coarser where that has too many facets.</summary>
    private void Start()
    {
        var (stride, margin) = (CoarseSteps.Stride(paces.Max(), 1), FirstMargin);
        var trial = Try(stride, margin);
        while (trial is { Candidate: null } && margin > 1e-5)
        {
            (stride, margin) = (Math.Max(1, stride / 4), margin / 8);
            trial = Try(stride, margin);
        }

        best = trial?.Candidate is null ? null : trial;
        if (best?.Set.Facets.Length > mostFacets && Try(stride, 2.5 * margin) is { Candidate: not null } coarser)
        {
            best = coarser;
        }
    }

    private bool Refine(Trial at)
    {
        var (stride, margin, start) = (at.Stride * 2 / 3, at.Margin / 2.5, at.Set.Centre);
        Trial?[] finer =
        [
            stride > 0 && 1.3 * at.Set.Facets.Length < mostFacets ? Try(stride, at.Margin) : null,
            margin > LeastMargin && 1.1 * at.Set.Facets.Length < mostFacets ? Try(at.Stride, margin) : null,
        ];
        var volume = Rays.Volume(start, RayCount, at.Set);
        var fitting = finer
            .Where(trial => trial?.Candidate is not null && trial.Set.Facets.Length <= mostFacets)
            .Select(trial => (Trial: trial!, Gain: (Rays.Volume(start, RayCount, trial!.Set) / volume) - 1))
            .ToList();
        var open = (stride > 0 ? 1 : 0) + (margin > LeastMargin ? 1 : 0);
        IsFine = fitting.Count == open ? fitting.TrueForAll(each => each.Gain < SmallGain) : IsFine;
        best = fitting
            .Where(each => each.Gain > LeastGain)
            .OrderByDescending(each => each.Gain / Math.Max(1, each.Trial.Set.Facets.Length - at.Set.Facets.Length))
            .Select(each => each.Trial)
            .FirstOrDefault() ?? at;
        return !ReferenceEquals(best, at);
    }

    /// <summary>Null where it takes too much work.</summary>
    private Trial? Try(int stride, double margin)
    {
        var coarse = new Plant(CoarseSteps.Of(planned, stride), run.Attempt);

        // The search's own rounding grows with the stride, but is nothing beside that of floats.
        var magnitude = Math.Max(planned.Format.IsSingle ? 0 : coarse.Precision.Magnitude, plant.Precision.Magnitude);
        coarse = coarse with { Precision = plant.Precision with { Magnitude = magnitude, Stride = stride } };
        var margins = Vectors.Of(plant.Dimension, j =>
            plant.Moves[j] * Math.Max(coarse.Precision.LeastMargin, margin * Math.Min(1, stride * paces[j])));
        var steps =
            run.Steps($"quick, strides of {stride}, margin {NumberText.Text(margin)}", mostPlanes: (2 * mostFacets) + 100);
        return run.Within(SecondsPerTrial, () =>
        {
            var found = InnerIteration.Run(coarse, safe, margins, steps);
            return new Trial(stride, margin, found is { Emitted.IsConvex: true } ? found : null);
        });
    }

    /// <summary>A search that came to an end, with or without a set.</summary>
    private sealed record Trial(int Stride, double Margin, Candidate? Candidate)
    {
        public Polytope Set => Candidate!.Emitted.Frame;
    }
}
