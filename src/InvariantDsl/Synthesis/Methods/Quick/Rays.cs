using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Synthesis.Methods.Quick;

/// <summary>Compares the sizes of convex sets, along the same rays from a state to the edge of X's box.</summary>
internal static class Rays
{
    /// <summary>How many to take where each costs a linear program.</summary>
    public static int Few(int states) => states <= 6 ? 64 : 24;

    /// <summary>The mean of a power of the share of each ray that is safe.</summary>
    public static double Volume(double[] start, int count, Func<double[], double> safeShare)
    {
        var (random, sum) = (new Sequence(), 0.0);
        for (var ray = 0; ray < count; ray++)
        {
            var share = Math.Max(0, Math.Min(1, safeShare(ToSurface(start.Length, random).Plus(start, -1))));
            sum += share * share * share * share;
        }

        return sum / count;
    }

    public static double Volume(double[] start, int count, Plane[] facets)
    {
        var rooms = Array.ConvertAll(facets, facet => -facet.Excess(start));
        return Array.Exists(rooms, room => room <= 0)
            ? 0
            : Volume(start, count, direction => Math.Min(1, Length(facets, rooms, direction)));
    }

    /// <summary>About the share of the box that a polytope fills, however small that is.</summary>
    public static double Volume(Polytope set)
    {
        const int Count = 512;
        var (random, rooms) = (new Sequence(), Array.ConvertAll(set.Facets, facet => -facet.Excess(set.Centre)));
        return Enumerable.Range(0, Count)
            .Select(_ => Length(set.Facets, rooms, ToSurface(set.Dimension, random)))
            .Average(length => Enumerable.Repeat(length, set.Dimension).Aggregate((a, b) => a * b));
    }

    private static double[] ToSurface(int dimension, Sequence random)
    {
        var towards = Vectors.Of(dimension, _ => (2 * random.Next()) - 1);
        return towards.Times(1 / towards.Max(Math.Abs));
    }

    /// <summary>The multiple of a direction that takes up the room to some facet.</summary>
    private static double Length(Plane[] facets, double[] rooms, double[] direction)
    {
        var length = 2.0;
        for (var k = 0; k < rooms.Length; k++)
        {
            length = facets[k].Normal.Dot(direction) is var slope && length * slope > rooms[k] ? rooms[k] / slope : length;
        }

        return length;
    }
}
