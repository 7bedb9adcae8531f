using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Synthesis.Methods.Quick.Split;

/// <summary>
/// Shares U out so that the product of the groups' volumes is large. Each group first gets the least that gives it a set. Then
/// more goes to whichever gains most for the room that it takes.
/// </summary>
/// <param name="felt">What there is to share.</param>
/// <param name="volume">Of a group's set, if all its moves get a share; zero where it has none.</param>
internal sealed class Allocation(FeltInputs felt, Func<int, double, double> volume)
{
    private static readonly double[] Levels =
        [0.02, 0.04, 0.07, 0.1, 0.13, 0.16, 0.2, 0.24, 0.28, 0.33, 0.39, 0.46, 0.54, 0.64, 0.78, 0.99];

    private readonly double?[][] known = Array.ConvertAll(felt.Groups, _ => new double?[Levels.Length]);

    /// <summary>The share of each move; null where the groups need more than there is.</summary>
    public double[]? Shares()
    {
        var levels = Budget.Map(felt.Groups.Length, Least);
        if (levels.Contains(Levels.Length) || felt.Taken(SharesAt(levels)).Max() > 1)
        {
            return null;
        }

        for (var worths = Worths(levels); worths.Max() >= 0; worths = Worths(levels))
        {
            levels[Array.IndexOf(worths, worths.Max())]++;
        }

        return Filled(SharesAt(levels));
    }

    private double[] SharesAt(int[] levels) => Array.ConvertAll(felt.Owners, group => Levels[levels[group]]);

    private double Volume(int group, int level) => known[group][level] ??= volume(group, Levels[level]);

    private int Least(int group)
    {
        var (low, high) = (0, Levels.Length);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = Volume(group, middle) > 0 ? (low, middle) : (middle + 1, high);
        }

        return low;
    }

    /// <summary>Per group, what its next level gains for its price, or -1 where that does not fit. Scarce room is dear.</summary>
    private double[] Worths(int[] levels)
    {
        var before = felt.Taken(SharesAt(levels));
        return Budget.Map(levels.Length, group =>
        {
            if (levels[group] + 1 == Levels.Length
                || felt.Taken(SharesAt([.. levels.Select((level, k) => k == group ? level + 1 : level)])) is var after
                    && after.Max() > 1)
            {
                return -1;
            }

            var price = after.Zip(before, (then, now) => (then - now) / (1.05 - now)).Sum();
            var (had, gets) = (Volume(group, levels[group]), Volume(group, levels[group] + 1));

            // A coarse set can shrink by chance as its share grows, which must not end that group's turns.
            return Math.Max(0.01, gets > 0 ? 1 - (had / gets) : 0) / price;
        });
    }

    /// <summary>Hands out what is left, a little at a time, to every move that the limits still let grow.</summary>
    private double[] Filled(double[] shares)
    {
        for (var rounds = 4 * shares.Length; rounds > 0; rounds--)
        {
            for (var move = 0; move < shares.Length; move++)
            {
                var taken = felt.Taken(shares);
                var most = Indices.Where(taken.Length, k => felt.Loads[k][move] > 0)
                    .Min(k => (1 - taken[k]) / felt.Loads[k][move]);
                shares[move] += Math.Max(0, most) / Math.Min(rounds, shares.Length);
            }
        }

        return shares;
    }
}
