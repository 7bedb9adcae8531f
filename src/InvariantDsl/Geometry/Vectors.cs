using System.Runtime.CompilerServices;

namespace InvariantDsl.Geometry;

/// <summary>Arithmetic on short vectors. A matrix is an array of rows.</summary>
internal static class Vectors
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(this double[] a, double[] b)
    {
        var sum = 0.0;
        for (var j = 0; j < a.Length; j++)
        {
            sum += a[j] * b[j];
        }

        return sum;
    }

    /// <summary>The support of the box with the given half widths in the direction <paramref name="a"/>.</summary>
    public static double AbsDot(this double[] a, double[] halfWidths)
    {
        var sum = 0.0;
        for (var j = 0; j < a.Length; j++)
        {
            sum += Math.Abs(a[j]) * halfWidths[j];
        }

        return sum;
    }

    public static double Norm1(this double[] a)
    {
        var sum = 0.0;
        foreach (var value in a)
        {
            sum += Math.Abs(value);
        }

        return sum;
    }

    public static double[] Times(this double[] a, double factor)
    {
        var product = new double[a.Length];
        for (var j = 0; j < a.Length; j++)
        {
            // Adding zero turns -0 into 0, so that equal planes have equal bits.
            product[j] = (a[j] * factor) + 0.0;
        }

        return product;
    }

    /// <summary>The row vector times a matrix.</summary>
    public static double[] Times(this double[] row, double[][] matrix)
    {
        var product = new double[matrix[0].Length];
        for (var i = 0; i < row.Length; i++)
        {
            product.Add(matrix[i], row[i]);
        }

        return product;
    }

    public static double[] Plus(this double[] a, double[] b, double factor = 1)
    {
        var sum = a.Times(1);
        sum.Add(b, factor);
        return sum;
    }

    /// <summary>Adds a multiple of <paramref name="b"/> in place.</summary>
    public static void Add(this double[] a, double[] b, double factor)
    {
        for (var j = 0; j < a.Length; j++)
        {
            a[j] += factor * b[j];
        }
    }

    public static double[] Of(int length, Func<int, double> component)
    {
        var vector = new double[length];
        for (var j = 0; j < length; j++)
        {
            vector[j] = component(j);
        }

        return vector;
    }

    public static double[] Axis(int dimension, int axis, double length = 1)
    {
        var vector = new double[dimension];
        vector[axis] = length;
        return vector;
    }

    /// <summary>The index of the only component that is not zero, or -1.</summary>
    public static int SoleAxis(this double[] a)
    {
        var axis = -1;
        for (var j = 0; j < a.Length; j++)
        {
            if (a[j] != 0)
            {
                if (axis >= 0)
                {
                    return -1;
                }

                axis = j;
            }
        }

        return axis;
    }

    public static double[] Slice(this double[] a, int start, int length) => a.AsSpan(start, length).ToArray();
}
