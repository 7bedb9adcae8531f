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

        // Polygons cost next to nothing, and a second lifted set would double the filter's time.
        var (ladder, blocks) = (new Ladder(problem), new List<Block>());
        var wanted = problem.States.Length <= 2 ? MostRungs : ConvexSet.SuitsPolytope(problem) && bytes >= Size.Ample ? 2 : 1;
        for (var rung = 1; rung <= MostRungs && blocks.Count < wanted; rung++)
        {
            var share = blocks.Count + 1 == wanted ? bytes : wanted == 2 ? bytes * 3 / 4 : bytes / 2;
            if (Within(ladder.At(rung), share, mayLift: blocks is []) is { } block)
            {
                blocks.Insert(0, block);
                bytes -= share;
            }
            else if (blocks is not [])
            {
                break;
            }
        }

        return [.. blocks];
    }

    private Block? Within(Problem window, int bytes, bool mayLift)
    {
        var surplus = new Surplus(problem, window);
        if (surplus.IsNone)
        {
            return ConvexSet.Bounded(window, bytes, run, mayLift);
        }

        var near = Plant.NeededLimits(surplus.Searched).Searched;
        Block? Lifted() => InputHulls.Of(near).Select(hull => LiftedSet.Find(near, hull, bytes, run)).OfType<LiftedSet>()
            .Select(set => surplus.Extend(set.Build())).FirstOrDefault();
        return (ConvexSet.SuitsPolytope(problem) ? Prism(surplus, bytes) : null) ?? (mayLift ? Lifted() : null);
    }

    /// <summary>A polytope that has stopped changing at the sides of the surplus, and so goes on to the reach.</summary>
    private Solution? Prism(Surplus surplus, int bytes)
    {
        for (var (round, factor) = (0, 1.0); round < MostWidenings; round++, factor *= 4)
        {
            var near = surplus.Opened(factor);
            var hull = InputHulls.Of(near).First();
            if (CoarsePolytope.Rough(near, hull, bytes, run) is not { } found)
            {
                return null;
            }

            if (WindowTries.IsPrism(found.Candidate) && WindowTries.IsPrism(found.Refined().Candidate))
            {
                return surplus.Extend(found.Build(hull), near);
            }
        }

        return null;
    }
}
