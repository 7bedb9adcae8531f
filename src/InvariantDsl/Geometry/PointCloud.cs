using System.Numerics;
using System.Runtime.CompilerServices;
using Plane = InvariantDsl.Model.Plane;

namespace InvariantDsl.Geometry;

/// <summary>Where the points of a cloud lie relative to a plane. Points on it count for neither side.</summary>
[Flags]
internal enum Sides
{
    None = 0,
    Inside = 1,
    Outside = 2,
    Both = Inside | Outside,
}

/// <summary>
/// Points stored coordinate by coordinate, so that one instruction evaluates a plane at several. Each lane does what
/// scalar code would, so results do not depend on the processor. Call <see cref="Seal"/> between writing and querying.
/// </summary>
internal sealed unsafe class PointCloud
{
    /// <summary>Skips the runtime's slow first tier, in which a short build would spend most of its time.</summary>
    public const MethodImplOptions Hot = (MethodImplOptions)512;

    private double[] data;
    private int stride;

    public PointCloud(int dimension, int capacity)
    {
        Dimension = dimension;
        stride = Padded(Math.Max(1, capacity));
        data = new double[dimension * stride];
    }

    public int Dimension { get; }

    public int Count { get; set; }

    public int Capacity => stride;

    public ref double this[int point, int axis] => ref data[(axis * stride) + point];

    public static PointCloud Of(IReadOnlyList<double[]> points)
    {
        var cloud = new PointCloud(points[0].Length, points.Count);
        foreach (var point in points)
        {
            cloud.Add(point);
        }

        cloud.Seal();
        return cloud;
    }

    public void Add(double[] point)
    {
        Reserve(Count + 1);
        for (var j = 0; j < Dimension; j++)
        {
            this[Count, j] = point[j];
        }

        Count++;
    }

    public double[] Point(int index)
    {
        var point = new double[Dimension];
        for (var j = 0; j < point.Length; j++)
        {
            point[j] = this[index, j];
        }

        return point;
    }

    public double[][] Points()
    {
        var points = new double[Count][];
        for (var i = 0; i < points.Length; i++)
        {
            points[i] = Point(i);
        }

        return points;
    }

    public void Reserve(int capacity)
    {
        if (capacity > stride)
        {
            var wider = Padded(Math.Max(capacity, stride + (stride / 2)));
            var grown = new double[Dimension * wider];
            for (var j = 0; j < Dimension; j++)
            {
                Array.Copy(data, j * stride, grown, j * wider, stride);
            }

            (data, stride) = (grown, wider);
        }
    }

    [MethodImpl(Hot)]
    public void CopyFrom(PointCloud source)
    {
        Reserve(Count = source.Count);
        fixed (
            double* from = source.data,
                to = data
        )
        {
            for (var j = 0; j < Dimension; j++)
            {
                for (var i = 0; i < source.Count; i += Vector<double>.Count)
                {
                    *(Vector<double>*)(to + (j * stride) + i) = *(Vector<double>*)(from + (j * source.stride) + i);
                }
            }
        }
    }

    /// <summary>Fills the last vector with copies of the last point, so that no query needs a scalar tail.</summary>
    [MethodImpl(Hot)]
    public void Seal()
    {
        for (var i = Count; i % Vector<double>.Count != 0; i++)
        {
            for (var j = 0; j < Dimension; j++)
            {
                this[i, j] = this[i - 1, j];
            }
        }
    }

    [MethodImpl(Hot)]
    public Sides Classify(double[] normal, double offset)
    {
        Vector<double> low = new(offset - Tolerance.Distance),
            high = new(offset + Tolerance.Distance);
        Vector<long> inside = default,
            outside = default;
        fixed (
            double* x = data,
                a = normal
        )
        {
            for (int i = 0, count = Count, n = Dimension, step = stride; i < count; i += Vector<double>.Count)
            {
                var value = Dot(a, x + i, n, step);
                inside |= Vector.LessThan(value, low);
                outside |= Vector.GreaterThan(value, high);
                if ((i & 16) != 0 && inside != default && outside != default)
                {
                    break;
                }
            }
        }

        return (inside == default ? 0 : Sides.Inside) | (outside == default ? 0 : Sides.Outside);
    }

    /// <summary>Whether no point is inside the plane.</summary>
    [MethodImpl(Hot)]
    public bool IsBeyond(double[] normal, double offset)
    {
        var low = new Vector<double>(offset - Tolerance.Distance);
        fixed (
            double* x = data,
                a = normal
        )
        {
            for (int i = 0, count = Count, n = Dimension, step = stride; i < count; i += Vector<double>.Count)
            {
                if (Vector.LessThanAny(Dot(a, x + i, n, step), low))
                {
                    return false;
                }
            }
        }

        return true;
    }

    [MethodImpl(Hot)]
    public bool IsBeyondAny(Plane[] planes)
    {
        foreach (var plane in planes)
        {
            if (IsBeyond(plane.Normal, plane.Offset))
            {
                return true;
            }
        }

        return false;
    }

    [MethodImpl(Hot)]
    public bool IsWithin(Plane[] planes)
    {
        foreach (var plane in planes)
        {
            if ((Classify(plane.Normal, plane.Offset) & Sides.Outside) != 0)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Writes every point's excess over the plane, and lists those above the threshold. Returns how many.</summary>
    [MethodImpl(Hot)]
    public int Select(double[] normal, double offset, double threshold, double[] excess, int[] above)
    {
        Vector<double> shift = new(offset),
            limit = new(threshold);
        var found = 0;
        fixed (
            double* x = data,
                a = normal,
                s = excess
        )
        {
            for (int i = 0, count = Count, n = Dimension, step = stride; i < count; i += Vector<double>.Count)
            {
                var value = *(Vector<double>*)(s + i) = Dot(a, x + i, n, step) - shift;
                if (Vector.GreaterThanAny(value, limit))
                {
                    for (int k = i, end = Math.Min(count, i + Vector<double>.Count); k < end; k++)
                    {
                        above[found] = k;
                        found += s[k] > threshold ? 1 : 0;
                    }
                }
            }
        }

        return found;
    }

    public double Support(double[] direction) => Support(direction, out _);

    /// <summary>The greatest value of <c>direction · point</c>, and the first point that has it.</summary>
    [MethodImpl(Hot)]
    public double Support(double[] direction, out int farthest)
    {
        var best = double.NegativeInfinity;
        var bar = new Vector<double>(best);
        var index = 0;
        var lanes = stackalloc double[Vector<double>.Count];
        fixed (
            double* x = data,
                a = direction
        )
        {
            for (int i = 0, count = Count, n = Dimension, step = stride; i < count; i += Vector<double>.Count)
            {
                var value = Dot(a, x + i, n, step);
                if (Vector.GreaterThanAny(value, bar))
                {
                    *(Vector<double>*)lanes = value;
                    for (var k = 0; k < Vector<double>.Count; k++)
                    {
                        if (lanes[k] > best)
                        {
                            (best, index) = (lanes[k], i + k);
                        }
                    }

                    bar = new Vector<double>(best);
                }
            }
        }

        farthest = index;
        return best;
    }

    [MethodImpl(Hot)]
    public void Bounds(double[] low, double[] high)
    {
        fixed (double* x = data)
        {
            for (var j = 0; j < Dimension; j++)
            {
                var column = x + (j * stride);
                Vector<double> least = *(Vector<double>*)column,
                    most = least;
                for (var i = Vector<double>.Count; i < Count; i += Vector<double>.Count)
                {
                    var value = *(Vector<double>*)(column + i);
                    least = Vector.ConditionalSelect(Vector.LessThan(value, least), value, least);
                    most = Vector.ConditionalSelect(Vector.GreaterThan(value, most), value, most);
                }

                double min = least[0],
                    max = most[0];
                for (var k = 1; k < Vector<double>.Count; k++)
                {
                    min = least[k] < min ? least[k] : min;
                    max = most[k] > max ? most[k] : max;
                }

                (low[j], high[j]) = (min + 0.0, max + 0.0);
            }
        }
    }

    [MethodImpl(Hot)]
    public void Mean(double[] mean)
    {
        for (var j = 0; j < Dimension; j++)
        {
            var sum = 0.0;
            foreach (var value in data.AsSpan(j * stride, Count))
            {
                sum += value;
            }

            mean[j] = sum / Count;
        }
    }

    private static int Padded(int count) => (count + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Dot(double* a, double* x, int n, nint step)
    {
        var sum = new Vector<double>(a[0]) * *(Vector<double>*)x;
        var j = 1;
        for (; j + 2 < n; j += 3)
        {
            sum += new Vector<double>(a[j]) * *(Vector<double>*)(x += step);
            sum += new Vector<double>(a[j + 1]) * *(Vector<double>*)(x += step);
            sum += new Vector<double>(a[j + 2]) * *(Vector<double>*)(x += step);
        }

        for (; j < n; j++)
        {
            sum += new Vector<double>(a[j]) * *(Vector<double>*)(x += step);
        }

        return sum;
    }
}
