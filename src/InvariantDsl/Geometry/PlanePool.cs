using InvariantDsl.Model;

namespace InvariantDsl.Geometry;

/// <summary>Numbers planes, giving one number to those that differ by rounding alone.</summary>
internal sealed class PlanePool(double tolerance = Tolerance.Distance)
{
    private readonly Dictionary<long, List<int>> buckets = [];
    private readonly List<Plane> planes = [];

    public Plane this[int number] => planes[number];

    public int Count => planes.Count;

    /// <summary>The number of a plane like this one, or -1.</summary>
    public int Find(Plane plane)
    {
        var key = Key(plane);
        for (var near = key - 1; near <= key + 1; near++)
        {
            if (buckets.TryGetValue(near, out var bucket))
            {
                foreach (var number in bucket)
                {
                    if (IsLike(planes[number], plane))
                    {
                        return number;
                    }
                }
            }
        }

        return -1;
    }

    /// <summary>Gives the plane the next number, unless one like it is known.</summary>
    public bool Add(Plane plane)
    {
        if (Find(plane) >= 0)
        {
            return false;
        }

        if (!buckets.TryGetValue(Key(plane), out var bucket))
        {
            buckets[Key(plane)] = bucket = [];
        }

        bucket.Add(planes.Count);
        planes.Add(plane);
        return true;
    }

    private bool IsLike(Plane a, Plane b)
    {
        var gap = Math.Abs(a.Offset - b.Offset);
        for (var j = 0; j < a.Normal.Length; j++)
        {
            gap += Math.Abs(a.Normal[j] - b.Normal[j]);
        }

        return gap <= tolerance;
    }

    /// <summary>A projection with weights of at most one, so that like planes fall into neighbouring buckets.</summary>
    private long Key(Plane plane)
    {
        var projection = plane.Offset;
        for (var j = 0; j < plane.Normal.Length; j++)
        {
            projection += plane.Normal[j] / (j + Math.PI - 2);
        }

        return (long)Math.Floor(Math.Max(-1e18, Math.Min(1e18, projection / tolerance)));
    }
}
