using System.Runtime.CompilerServices;
using InvariantDsl.Model;

namespace InvariantDsl.Geometry;

/// <summary>Operations on single half-spaces.</summary>
internal static class Planes
{
    /// <summary>Takes over the normal, rids it of noise and scales it to unit 1-norm. A zero normal stays zero.</summary>
    /// <param name="normal">The normal, which is changed.</param>
    /// <param name="offset">The offset.</param>
    /// <param name="scale">The size of the terms that the normal was added up from.</param>
    public static Plane Normalized(double[] normal, double offset, double scale = 1)
    {
        for (var j = 0; j < normal.Length; j++)
        {
            normal[j] = Math.Abs(normal[j]) <= Tolerance.Noise * scale ? 0 : normal[j];
        }

        var norm = normal.Norm1();
        if (norm == 0)
        {
            return new Plane(normal, offset);
        }

        for (var j = 0; j < normal.Length; j++)
        {
            normal[j] /= norm;
        }

        return new Plane(normal, offset / norm);
    }

    /// <summary>How far the point is beyond the plane; negative inside.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Excess(this Plane plane, double[] point) => plane.Normal.Dot(point) - plane.Offset;

    [MethodImpl(PointCloud.Hot)]
    public static bool Hold(this Plane[] planes, double[] point)
    {
        foreach (var plane in planes)
        {
            if (plane.Excess(point) > Tolerance.Distance)
            {
                return false;
            }
        }

        return true;
    }

    public static Plane Flipped(this Plane plane) => new(plane.Normal.Times(-1), 0 - plane.Offset);

    public static Plane MovedOut(this Plane plane, double distance) => new(plane.Normal, plane.Offset + distance);

    public static Plane[] MovedOut(this Plane[] planes, Func<double[], double> distance) =>
        Array.ConvertAll(planes, plane => plane.MovedOut(distance(plane.Normal)));

    /// <summary>The z for which <c>matrix · z + shift</c> is in the half-space.</summary>
    public static Plane Preimage(this Plane plane, double[][] matrix, double[] shift)
    {
        var normal = plane.Normal.Times(matrix);
        return Normalized(normal, plane.Offset - plane.Normal.Dot(shift), Math.Max(1, normal.Norm1()));
    }
}
