using System.Numerics;
using InvariantDsl.Diagnostics;
using InvariantDsl.Numerics;

namespace InvariantDsl.Language.Sets;

/// <summary>
/// The exact facets of a few points, flat or not. The pairs (a, b) with a·p + b ≤ 0 at every point p form a cone, which
/// the double-description method cuts down point by point: its rays are the facets, and its lines the equalities.
/// </summary>
internal sealed class ConvexHull
{
    private readonly List<Rational[]> lines = [];
    private readonly int size;
    private readonly Quota quota;
    private List<Ray> rays = [];

    private ConvexHull(int size, Quota quota)
    {
        (this.size, this.quota) = (size, quota);
        quota.Spend(4L * size * size);
        for (var i = 0; i < size; i++)
        {
            lines.Add(new Rational[size]);
            lines[i][i] = 1;
        }
    }

    /// <summary>Rows (a, b) such that the hull is where every a·z + b ≤ 0.</summary>
    public static List<Rational[]> Facets(Rational[][] points, Quota quota)
    {
        var cone = new ConvexHull(points[0].Length + 1, quota);
        for (var i = 0; i < points.Length; i++)
        {
            cone.Cut([.. points[i], Rational.One], BigInteger.One << i);
        }

        var opposites = cone.lines.Select(line => cone.Scale(-1, line));
        return [.. cone.rays.Select(ray => ray.Direction), .. cone.lines, .. opposites];
    }

    private void Cut(Rational[] point, BigInteger bit)
    {
        quota.Spend((rays.Count + 1) * (Quota.Bits(bit) / 64));
        var crossing = lines.FindIndex(line => !Dot(line, point).IsZero);
        if (crossing >= 0)
        {
            CutLine(crossing, point, bit);
            return;
        }

        var sides = rays.ConvertAll(ray => Dot(ray.Direction, point));
        var kept = new List<Ray>();
        for (var i = 0; i < rays.Count; i++)
        {
            if (sides[i].Sign <= 0)
            {
                kept.Add(sides[i].IsZero ? rays[i] with { Touches = rays[i].Touches | bit } : rays[i]);
                continue;
            }

            for (var j = 0; j < rays.Count; j++)
            {
                if (sides[j].Sign < 0 && AreAdjacent(rays[i], rays[j], bit))
                {
                    var between = Combine(rays[i].Direction, -sides[i] / sides[j], rays[j].Direction);
                    kept.Add(new(Normalize(between), (rays[i].Touches & rays[j].Touches) | bit));
                }
            }
        }

        rays = kept;
    }

    /// <summary>The point leaves the others' affine hull: half of a line becomes a ray, and the rest slides along it.</summary>
    private void CutLine(int index, Rational[] point, BigInteger bit)
    {
        var line = lines[index];
        var slope = Dot(line, point);
        lines.RemoveAt(index);
        for (var i = 0; i < lines.Count; i++)
        {
            lines[i] = Slide(lines[i]);
        }

        rays = rays.ConvertAll(ray => new Ray(Slide(ray.Direction), ray.Touches | bit));
        rays.Add(new(Scale(-slope.Sign, line), bit - 1));

        Rational[] Slide(Rational[] direction) => Combine(direction, -Dot(direction, point) / slope, line);
    }

    private bool AreAdjacent(Ray one, Ray other, BigInteger bit)
    {
        var cost = 8 + Quota.Bits(bit) / 64;
        var common = one.Touches & other.Touches;
        var missing = size - lines.Count - 2;
        for (var rest = common; missing > 0 && !rest.IsZero; rest &= rest - 1)
        {
            missing--;
        }

        quota.Spend(cost * (size + (missing > 0 ? 0 : rays.Count)));
        return missing <= 0
            && !rays.Exists(
                ray => !ReferenceEquals(ray, one) && !ReferenceEquals(ray, other) && (ray.Touches & common) == common);
    }

    private Rational[] Normalize(Rational[] direction) =>
        Scale(Rational.One / Rational.Abs(direction.First(element => !element.IsZero)), direction);

    private Rational[] Scale(Rational factor, Rational[] direction) => Combine(new Rational[size], factor, direction);

    private Rational[] Combine(Rational[] start, Rational factor, Rational[] step) =>
        [.. start.Select((element, i) => quota.Pay(element + factor * step[i]))];

    private Rational Dot(Rational[] direction, Rational[] point)
    {
        var sum = Rational.Zero;
        for (var i = 0; i < size; i++)
        {
            sum = quota.Pay(sum + direction[i] * point[i]);
        }

        return sum;
    }

    /// <param name="Direction">A facet of the hull so far.</param>
    /// <param name="Touches">A bit for each point on it.</param>
    private sealed record Ray(Rational[] Direction, BigInteger Touches);
}
