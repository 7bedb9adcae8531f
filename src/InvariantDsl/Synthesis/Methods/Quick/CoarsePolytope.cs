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
    /// <summary>Beyond this, even a coarse polytope has too many vertices.</summary>
    public const int MostStates = 5;

    private const double SecondsPerTrial = 0.5;
    private const int RayCount = 256;

    /// <summary>Margins are shares of how far a stride can move each state.</summary>
    private const double FirstMargin = 0.03, LeastMargin = 0.0005;

    /// <summary>A refinement that gains less than this share of the volume is not worth its facets.</summary>
    private const double LeastGain = 0.002;

    /// <summary>The same in a window, only a little of which is where the plant lives.</summary>
    private const double LeastGainInWindow = 0.0003;

    /// <summary>Where the last refinement gained less than this, the rest are taken to gain little too.</summary>
    private const double SmallGain = 0.01;

    /// <summary>A table is made to fit only while the set keeps this share of its volume.</summary>
    private const double LeastKept = 0.85;

    private readonly Problem planned;
    private readonly Plant plant;
    private readonly Region safe;
    private readonly Run run;
    private readonly double[] paces;
    private readonly int mostFacets;
    private Trial? best;

    /// <summary>Seconds of counted work.</summary>
    private double spent;

    private CoarsePolytope(Plant plant, Problem planned, Region safe, int facets, Run run)
    {
        (this.plant, this.planned, this.safe, this.run) = (plant, planned, safe, run);
        paces = CoarseSteps.Paces((planned.Inputs == plant.Problem.Inputs ? plant : new Plant(planned)).Matrix);
        mostFacets = Math.Max(3 * plant.Dimension * plant.Dimension, facets);
    }

    public Candidate Candidate => best!.Candidate!;

    public Polytope Set => best!.Set;

    /// <summary>Whether so little is lost that no other kind of set is worth trying.</summary>
    public bool IsFine { get; private set; }

    public static Plant PlantOf(Problem problem, Run run)
    {
        var plant = new Plant(CopiedStates.WithBoundsPassedBack(problem), run.Attempt);
        return plant with { Precision = plant.Precision with { IsConvex = true } };
    }

    /// <summary>The first set that it finds under a hull of U, or null.</summary>
    public static CoarsePolytope? Rough(Problem problem, InputHull hull, int bytes, Run run)
    {
        var plant = PlantOf(problem, run);
        return Rough(plant, InputHulls.Planned(plant.Problem, hull), bytes / Size.PerFacet(plant.Problem), run);
    }

    /// <summary>The first set that it finds, or null.</summary>
    /// <param name="plant">Whose table it is to be.</param>
    /// <param name="planned">The same with the convex inputs that the search may count on.</param>
    /// <param name="facets">About the most that the set may have.</param>
    /// <param name="run">What all searches of this run share.</param>
    public static CoarsePolytope? Rough(Plant plant, Problem planned, int facets, Run run)
    {
        if (plant.Precision.IsTooCoarse || SafeStates.Of(plant) is not { } safe)
        {
            return null;
        }

        var search = new CoarsePolytope(plant, planned, safe, facets, run);
        search.Start();
        return search.best is null ? null : search;
    }

    /// <summary>As fine as its facets allow, or coarser where it has too many.</summary>
    public CoarsePolytope Refined()
    {
        Coarsen(best!);
        for (var hasGained = true; hasGained && spent < run.Seconds;)
        {
            hasGained = Refine(best!);
        }

        return this;
    }

    /// <param name="hull">What stood in for U, if that has gaps.</param>
    public Solution Build(InputHull? hull = null) =>
        TableBuilder.Build(
            best!.Candidate! with { Plant = plant, Accept = Goal.Provable(plant), Hull = plant.Modes.Length > 1 ? hull : null });

    /// <summary>Goes finer in both ways until something is left.</summary>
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
    }

    private void Coarsen(Trial at)
    {
        if (at.Set.Facets.Length > mostFacets && Try(at.Stride, 2.5 * at.Margin) is { Candidate: not null } coarser
            && Rays.Volume(coarser.Set) > LeastKept * Rays.Volume(at.Set))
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
        var volume = Rays.Volume(start, RayCount, at.Set.Facets);
        var fitting = finer
            .Where(trial => trial?.Candidate is not null && trial.Set.Facets.Length <= mostFacets)
            .Select(trial => (Trial: trial!, Gain: (Rays.Volume(start, RayCount, trial!.Set.Facets) / volume) - 1))
            .ToList();
        var open = (stride > 0 ? 1 : 0) + (margin > LeastMargin ? 1 : 0);
        IsFine = fitting.Count == open ? fitting.TrueForAll(each => each.Gain < SmallGain) : IsFine;
        best = fitting
            .Where(each => each.Gain > (plant.Problem.Home is null ? LeastGain : LeastGainInWindow))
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
            run.Steps($"quick, strides of {stride}, margin {NumberText.Text(margin)}", mostPlanes: (3 * mostFacets) + 100);
        var meter = run.Budget.Metered(SecondsPerTrial);
        var trial = Run.Within(meter, () =>
        {
            var found = InnerIteration.Run(coarse, safe, margins, steps);
            if (found is { CutBack: null, Set.IsConvex: true } && 2 * found.Set.PlaneCount > mostFacets)
            {
                found = found with { Set = new Region(LazyCuts.Thinned(coarse, safe.Frame, found.Set.Frame, found.Accept), []) };
            }

            return new Trial(stride, margin, found is { Emitted.IsConvex: true } ? found : null);
        });

        // What an abandoned trial spent depends on the threads.
        spent += trial is null ? SecondsPerTrial : meter.SecondsOfWork;
        return trial;
    }

    /// <summary>A search that came to an end, with or without a set.</summary>
    private sealed record Trial(int Stride, double Margin, Candidate? Candidate)
    {
        public Polytope Set => Candidate!.Emitted.Frame;
    }
}
