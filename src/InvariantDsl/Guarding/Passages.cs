using InvariantDsl.Model;

namespace InvariantDsl.Guarding;

/// <summary>
/// Finds the points that a reserve must leave open in a union of convex regions. A plant that moves slowly stays near its points
/// of rest, so it can go wherever the set lets it, if each region's middle of rest is open and so is one point of each door.
/// </summary>
internal static class Passages
{
    /// <summary>The pairs grow with the square of this, and the later regions are the smaller ones.</summary>
    private const int MostRegions = 96;

    /// <summary>A constant state is tried this share of its range from each end, where the set is often thinnest.</summary>
    private const double FromEnd = 0.02;

    /// <summary>Each point, with a region that must keep it open.</summary>
    public static IEnumerable<(double[] Point, int Region)> Of(Space space, Plane[][] regions, bool[] isConstant)
    {
        var extremes = Array.ConvertAll(regions, region => space.Extremes(region, atRest: true));
        var atRest = Array.Exists(extremes, points => points is not null);
        extremes = atRest ? extremes : Array.ConvertAll(regions, region => space.Extremes(region, atRest: false));

        // A sliver along another region's edge leads nowhere, and would only take that edge's reserve.
        List<int> rooms = [];
        foreach (var k in Indices.Where(regions.Length, k => extremes[k] is not null).OrderByDescending(k => space.Size(extremes[k]!)))
        {
            var isCovered = rooms.Exists(room => extremes[k]!.All(point => space.Holds(regions[room], point)));
            rooms.AddRange(isCovered || rooms.Count == MostRegions ? [] : [k]);
        }

        var middles =
            from room in rooms
            from pinned in Ends(extremes[room]!, isConstant).Append(null)
            let middle = space.MiddleOf(regions[room], atRest, pinned)
            where middle is not null
            select (middle.Point, room);
        var overlaps =
            from a in rooms
            from b in rooms
            where a < b && space.BoxesMeet(extremes[a]!, extremes[b]!)
            let middle = space.MiddleOf([.. regions[a], .. regions[b]], atRest)
            where middle is not null
            orderby middle.Freedom descending, middle.Narrowest descending
            select (middle.Point, a, b);

        // An overlap is no door if it lies in a third region that wider ones join to both.
        List<(double[] Point, int Region)> points = [.. middles];
        HashSet<(int, int)> joined = [];
        foreach (var (point, a, b) in overlaps)
        {
            var isBypassed = rooms.Exists(c => joined.Contains((a, c)) && joined.Contains((b, c)) && space.Holds(regions[c], point));
            points.AddRange(isBypassed ? [] : [(point, a), (point, b)]);
            joined.UnionWith([(a, b), (b, a)]);
        }

        return points;
    }

    private static IEnumerable<double[]?> Ends(double[][] extremes, bool[] isConstant) =>
        from j in Indices.Where(isConstant.Length, j => isConstant[j])
        from share in new[] { FromEnd, 1 - FromEnd }
        let value = ((1 - share) * extremes[2 * j][j]) + (share * extremes[(2 * j) + 1][j])
        select isConstant.Select((_, i) => i == j ? value : double.NaN).ToArray();
}
