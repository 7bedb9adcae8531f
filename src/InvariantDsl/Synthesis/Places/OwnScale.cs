using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Synthesis.Places;

/// <summary>The ranges in which a model's own numbers lie, however far its limits or the lack of them let the plant go.</summary>
internal static class OwnScale
{
    private const int MostObstacles = 8;

    /// <summary>Whether some range is so small a share of the other's that the volume in it hardly counts.</summary>
    public static bool IsMuchNarrower(Interval[] these, Interval[] those) =>
        these.Zip(those, (own, other) => 8 * (own.High - own.Low) < other.High - other.Low).Contains(true);

    /// <summary>The states' and inputs' ranges, drawn in to the surroundings of the obstacles. They may lack sides.</summary>
    public static Interval[] NearObstacles(Problem stated)
    {
        var obstacles = stated.SafeStates.Conjuncts().OfType<AnyOf>().Where(union => union.Parts.All(part => part is HalfSpace));
        var all = obstacles.ToList();
        var boxes = all.Where((_, k) => k % (1 + (all.Count / MostObstacles)) == 0).Select(Around).ToList();
        Interval Near(Interval range, int j)
        {
            var own = boxes.Select(box => box[j]).Where(side => side.IsBounded).ToList();
            var width = own is [] ? 0 : 2 * own.Max(side => side.High - side.Low);
            return width.Sign <= 0 ? range
                : range.NarrowedTo(new Interval(own.Min(side => side.Low) - width, own.Max(side => side.High) + width));
        }

        return [.. stated.StateBounds.Select(Near), .. stated.InputBounds()];
    }

    /// <summary>The same ranges, with a side at its scale for each that they lack.</summary>
    public static Interval[] Closed(Interval[] ranges, double[] scales) =>
    [
        .. ranges.Select((range, j) => range.IsBounded ? range
            : Rational.FromDouble(scales[j]) is var scale && range.HasLow ? range with { High = range.Low + (2 * scale) }
            : range.HasHigh ? range with { Low = range.High - (2 * scale) }
            : new Interval(-scale, scale)),
    ];

    private static Interval[] Around(AnyOf union)
    {
        HalfSpace[] walls = [.. union.Rows().Select(row => row.Flipped())];
        var box = Array.ConvertAll(walls[0].Normal, _ => Interval.All);
        var involved = Indices.Where(box.Length, j => Array.Exists(walls, wall => !wall.Normal[j].IsZero));
        walls = Array.ConvertAll(walls, wall => wall with { Normal = involved.Pick(wall.Normal) });
        foreach (var j in involved)
        {
            Rational? End(int sign) => ExactLp.Maximize(walls, Array.ConvertAll(involved, k => (Rational)(k == j ? sign : 0)));
            box[j] = End(-1) is { } low && End(1) is { } high ? new Interval(-low, high) : box[j];
        }

        return box;
    }
}
