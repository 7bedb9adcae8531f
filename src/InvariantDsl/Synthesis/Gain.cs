using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Reductions.Untrusted;

namespace InvariantDsl.Synthesis;

/// <summary>Compares two sets of one problem by sampling X's box, or with open sides a few windows.</summary>
internal static class Gain
{
    private const int Samples = 2000, Enough = 200;

    /// <summary>About the share that a second set adds to the first, where it adds most.</summary>
    public static double Of(Problem problem, Func<double[], bool> isOld, Func<double[], bool> isAdded) =>
        (problem.HasOpenSides ? Enumerable.Range(0, 3).Select(new Ladder(problem).At) : [problem])
            .Max(window => Within(window, isOld, isAdded));

    private static double Within(Problem window, Func<double[], bool> isOld, Func<double[], bool> isAdded)
    {
        var (random, box, n) = (new Sequence(), Box.Around(window.StateBounds), window.States.Length);
        var rest = Homes.AtRest(window, Vectors.Of(n, box.Centre), Vectors.Of(n, box.Half));
        var (old, added) = (0, 0);

        // In many dimensions a set fills next to nothing of its box, so the box is drawn in until it is hit.
        for (var size = 1.0; old + added < Enough && size > 0.01; size /= 2)
        {
            for (var sample = 0; sample < Samples; sample++)
            {
                var state = Vectors.Of(n, j => rest[j] + (size * (box.Low[j] + (2 * random.Next() * box.Half(j)) - rest[j])));
                (old, added) = isOld(state) ? (old + 1, added) : (old, added + (isAdded(state) ? 1 : 0));
            }
        }

        return added / (old + 50.0);
    }
}
