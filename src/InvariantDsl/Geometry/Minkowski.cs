using System.Runtime.CompilerServices;
using InvariantDsl.Model;

namespace InvariantDsl.Geometry;

/// <summary>
/// Sums and projections of a polytope. Results are planes, some of them redundant: callers cut them into a frame anyway.
/// </summary>
internal static class Minkowski
{
    public static IReadOnlyList<Plane> Sum(Polytope polytope, Body body)
    {
        IReadOnlyList<Plane> planes = body.Corners is null ? polytope.Facets : Hull.Of(polytope.Vertices, body.Corners).Planes;
        var reach = body.Corners is null ? 0 : (body with { Centre = new double[polytope.Dimension] }).Reach;
        foreach (var segment in body.Segments)
        {
            if (ReferenceEquals(planes, polytope.Facets))
            {
                planes = Sweep(polytope, 0, segment);
            }
            else if (SweepAllPairs(planes, segment) is { } swept)
            {
                planes = swept;
            }
            else
            {
                // A sum has an interior unless the polytope itself was at the limit of the tolerance.
                planes = Sweep(polytope.Near(planes, reach) ?? polytope, 0, segment);
            }

            reach += segment.Norm1();
        }

        return body.Centre.Norm1() == 0 ? planes : planes.ToArray().MovedOut(body.Centre.Dot);
    }

    /// <summary>Drops the last coordinate.</summary>
    public static List<Plane> Project(Polytope polytope)
    {
        var last = polytope.Dimension - 1;
        return Sweep(polytope, 0, Vectors.Axis(last + 1, last))
            .Where(plane => Math.Abs(plane.Normal[last]) <= Tolerance.Noise)
            .Select(plane => Planes.Normalized(plane.Normal.Slice(0, last), plane.Offset))
            .ToList();
    }

    /// <summary>
    /// The sum with a segment, as far as it comes from the facets numbered <paramref name="first"/> and up: those move
    /// out, and each ridge between one that faces along the segment and one that faces against it becomes a facet.
    /// </summary>
    [MethodImpl(PointCloud.Hot)]
    public static List<Plane> Sweep(Polytope polytope, int first, double[] segment)
    {
        var facets = polytope.Facets;
        var planes = new List<Plane>(2 * facets.Length);
        var slopes = new double[facets.Length];
        for (var f = first; f < facets.Length; f++)
        {
            slopes[f] = Slope(facets[f], segment);
            planes.Add(slopes[f] == 0 ? facets[f] : facets[f].MovedOut(Math.Abs(slopes[f])));
        }

        var seen = new PairSet(facets.Length);
        for (var v = 0; v < polytope.Vertices.Count; v++)
        {
            var here = polytope.Skeleton.FacetsAt(v);
            foreach (var p in here)
            {
                for (var k = 0; k < here.Length && slopes[p] > 0; k++)
                {
                    if (
                        here[k] is var q
                        && slopes[q] < 0
                        && seen.Add(p, q)
                        && Ridge(facets[p], slopes[p], facets[q], slopes[q]) is { } ridge
                    )
                    {
                        planes.Add(ridge);
                    }
                }
            }
        }

        return planes;
    }

    /// <summary>The sum with a segment without knowing the ridges; null where there are too many pairs to try all.</summary>
    [MethodImpl(PointCloud.Hot)]
    public static List<Plane>? SweepAllPairs(IReadOnlyList<Plane> planes, double[] segment)
    {
        const int MostPairs = 6;
        var slopes = new double[planes.Count];
        long along = 0,
            against = 0;
        for (var i = 0; i < slopes.Length; i++)
        {
            slopes[i] = Slope(planes[i], segment);
            along += slopes[i] > 0 ? 1 : 0;
            against += slopes[i] < 0 ? 1 : 0;
        }

        if (along * against > MostPairs)
        {
            return null;
        }

        var swept = new List<Plane>(slopes.Length + MostPairs);
        for (var i = 0; i < slopes.Length; i++)
        {
            swept.Add(slopes[i] == 0 ? planes[i] : planes[i].MovedOut(Math.Abs(slopes[i])));
        }

        for (var p = 0; p < slopes.Length; p++)
        {
            for (var q = 0; q < slopes.Length && slopes[p] > 0; q++)
            {
                if (slopes[q] < 0 && Ridge(planes[p], slopes[p], planes[q], slopes[q]) is { } ridge)
                {
                    swept.Add(ridge);
                }
            }
        }

        return swept;
    }

    private static double Slope(Plane plane, double[] segment) =>
        plane.Normal.Dot(segment) is var slope && Math.Abs(slope) > Tolerance.Noise * segment.Norm1() ? slope : 0;

    /// <summary>The combination that is parallel to the segment; null where it says nothing.</summary>
    private static Plane? Ridge(Plane along, double rising, Plane against, double falling)
    {
        double first = falling / (falling - rising),
            second = rising / (rising - falling);
        var normal = along.Normal.Times(first);
        normal.Add(against.Normal, second);
        var ridge = Planes.Normalized(normal, (first * along.Offset) + (second * against.Offset));
        return normal.Norm1() == 0 && ridge.Offset > Tolerance.Distance ? null
            : normal.Norm1() == 0 ? new Plane(normal, -1)
            : ridge;
    }

    /// <summary>Pairs of facet numbers, in a bit matrix whose rows are made when first used.</summary>
    private readonly struct PairSet(int size)
    {
        private readonly ulong[]?[] rows = new ulong[size][];

        public bool Add(int first, int second)
        {
            ref var word = ref (rows[first] ??= new ulong[(rows.Length + 63) / 64])[second / 64];
            return word != (word |= 1UL << second);
        }
    }
}
