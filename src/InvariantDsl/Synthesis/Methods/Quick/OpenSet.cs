using InvariantDsl.Model;
using InvariantDsl.Reductions.Untrusted;
using InvariantDsl.Synthesis.Methods.Quick.Lifted;

namespace InvariantDsl.Synthesis.Methods.Quick;

/// <summary>
/// Finds convex sets for a convex problem with open sides: first where the plant lives, and then up the <see cref="Ladder"/>
/// while the tables have room.
/// </summary>
internal sealed class OpenSet(Problem problem, Run run)
{
    /// <summary>Of this problem's counted work: what the inner method may take.</summary>
    private const double ExactShare = 1 / 6.0;

    private const double Blurring = 0.03;

    private const int MostRungs = 4, MostWidenings = 5;

    /// <summary>The widest first; none where it finds none.</summary>
    public Block[] Find(int bytes)
    {
        var isFree = !problem.Limits().Any(row => row.Normal.Take(problem.States.Length).Any(a => !a.IsZero));
        if (ConvexSet.SuitsPolytope(problem) && (isFree || !WindowTries.GoesFar(problem))
            && run.Exactly(problem, ExactShare * run.Seconds)?.Value is Solution { Figures.Loss: null or < 1 } exact
            && Size.Of(exact) <= bytes)
        {
            return [exact];
        }

        var (ladder, blocks, served, wanted) = (new Ladder(problem), new List<Block>(), 0, RungsFor(bytes));
        for (var rung = 1; rung <= MostRungs && served < wanted; rung++)
        {
            var window = ladder.At(rung);
            wanted = HoldsAll(window) ? served + 1 : wanted;
            var share = served + 1 == wanted ? bytes : wanted == 2 ? bytes * 3 / 4 : bytes / 2;
            if (Within(window, share, mayLift: blocks is []) is [_, ..] found)
            {
                blocks.InsertRange(0, found);
                (served, bytes) = (served + 1, bytes - share);
            }
            else if (blocks is not [])
            {
                break;
            }
        }

        var loss = problem.Format.IsSingle && IsBlurred(ladder.At(1)) ? 1 : (double?)null;
        return [.. blocks.Select(block => block with { Figures = block.Figures with { Loss = loss } })];
    }

    /// <summary>Whether the rounding of states as large as their reach takes much of what a step can do at home.</summary>
    private bool IsBlurred(Problem window)
    {
        var plant = CoarsePolytope.PlantOf(window with { TermSizes = new Surplus(problem, window).TermSizes }, run);
        var paces = CoarseSteps.Paces(plant.Matrix);
        return plant.Precision.IsFarOut && paces.Any(pace => pace > 0 && plant.Precision.LeastMargin > Blurring * pace);
    }

    /// <summary>Polygons cost next to nothing, and a second lifted set would double the filter's time.</summary>
    private int RungsFor(int bytes) => problem.States.Length switch
    {
        <= 2 => MostRungs,
        _ when bytes < Size.Ample || !ConvexSet.SuitsPolytope(problem) => 1,
        3 => MostRungs,
        _ => 2,
    };

    /// <summary>Whether the limits keep the safe states off all the sides that the window has brought in.</summary>
    private bool HoldsAll(Problem window)
    {
        var (safe, own) = (SafeBox.Of(window), Box.Around(window.StateBounds));
        return problem.StateBounds.Zip(window.StateBounds, (whole, cut) => (whole, cut)).Select((range, j) =>
            (range.whole.Low == range.cut.Low || safe.Low[j] > own.Low[j] + (own.Half(j) / 4))
            && (range.whole.High == range.cut.High || safe.High[j] < own.High[j] - (own.Half(j) / 4))).All(holds => holds);
    }

    private Block[] Within(Problem window, int bytes, bool mayLift)
    {
        var surplus = new Surplus(problem, window);
        if (surplus.IsNone)
        {
            return ConvexSet.Bounded(window, bytes, run, mayLift) is { } block ? [block] : [];
        }

        // The two are searched within different sides, so neither can be shown to be the better.
        var (prism, isFine) = ConvexSet.SuitsPolytope(problem) ? Prism(surplus, bytes) : default;
        var isEnough = prism is not null && (isFine || problem.States.Length <= 3 || bytes < Size.Ample);
        return [.. new Block?[] { prism, mayLift && !isEnough ? Lifted(surplus, bytes) : null }.OfType<Block>()];
    }

    private LiftedSolution? Lifted(Surplus surplus, int bytes)
    {
        var near = Plant.NeededLimits(surplus.Searched).Searched;
        return InputHulls.Of(near).Select(hull => LiftedSet.Find(near, hull, bytes, run)).OfType<LiftedSet>()
            .Select(set => surplus.Extend(set.Build())).FirstOrDefault();
    }

    /// <summary>A polytope that has stopped changing at the sides of the surplus, and so goes on to the reach.</summary>
    private (Solution? Set, bool IsFine) Prism(Surplus surplus, int bytes)
    {
        for (var (round, factor) = (0, 1.0); round < MostWidenings; round++, factor *= 4)
        {
            var near = surplus.Opened(factor);
            var hull = InputHulls.Of(near).First();
            if (CoarsePolytope.Rough(near, hull, bytes, run) is not { } found)
            {
                break;
            }

            if (WindowTries.IsPrism(found.Candidate) && WindowTries.IsPrism(found.Refined().Candidate))
            {
                return (surplus.Extend(found.Build(hull), near), found.IsFine);
            }
        }

        return default;
    }
}
