using System.Runtime.CompilerServices;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Proof;

/// <summary>A box of points, and the bound on rounding that follows from their size.</summary>
/// <remarks>
/// With u = 2^-53, a sum of k products, taken in doubles in any order and from coefficients that were themselves rounded,
/// is off by at most (k + 1) u / (1 - (k + 1) u) times the sum of the terms' sizes (Higham, Accuracy and Stability of
/// Numerical Algorithms, section 3.1). Fused multiply-add only leaves roundings out, and taking the double nearest a point
/// adds u. <see cref="Error"/> is (2k + 16) u times that sum, so the few further operations that go into it, or into a
/// comparison with it, are covered too. <see cref="Ledger"/> lists the multiples of it that the proof uses.
/// <para>
/// A processor may flush subnormal numbers to zero. A table has none. A coordinate that is flushed moves by less than u times
/// its <see cref="Size"/>, as if it were rounded, and each result that is flushed loses less than the least normal number.
/// </para>
/// </remarks>
internal sealed partial class Extent
{
    private const double TwoUlps = 1.0 / (1L << 52);

    private readonly double relative;

    /// <summary>More than underflow can lose in a sum of doubles, or in comparing one float with a number.</summary>
    private readonly double underflow;

    /// <param name="box">The points.</param>
    /// <param name="terms">The most products that any one sum has.</param>
    /// <param name="format">What the run-time code takes sums at these points in.</param>
    public Extent(Box box, int terms, FloatFormat format = default)
    {
        (Box, Format) = (box, format);
        (relative, underflow) = ((terms + 8) * TwoUlps, format.IsSingle ? FloatUnderflow : 1e-290);

        // The corners of an enclosure lie a little outside its box.
        var least = format.IsSingle ? LeastFloatSize : 100 * underflow;
        Size = box
            .Low.Zip(box.High, (low, high) => (1.01 * Math.Max(Math.Abs(low), Math.Abs(high))) + least)
            .ToArray();
    }

    public Box Box { get; }

    /// <summary>No coordinate is greater than this in size.</summary>
    public double[] Size { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(double[] a, ReadOnlySpan<double> b)
    {
        var sum = 0.0;
        for (var j = 0; j < a.Length; j++)
        {
            sum += a[j] * b[j];
        }

        return sum;
    }

    public static double[] Times(double[] row, double[][] matrix)
    {
        var product = new double[matrix[0].Length];
        for (var i = 0; i < row.Length; i++)
        {
            for (var j = 0; j < product.Length; j++)
            {
                product[j] += row[i] * matrix[i][j];
            }
        }

        return product;
    }

    /// <summary>The vector times 1 or -1.</summary>
    public static double[] Signed(ReadOnlySpan<double> vector, int sign) => Array.ConvertAll(vector.ToArray(), a => sign * a);

    /// <summary>Of the states in a domain, followed by the inputs in a box.</summary>
    public static Extent OfPairs(ILimits table, Box inputs) =>
        new(
            new Box([.. table.Domain.Low, .. inputs.Low], [.. table.Domain.High, .. inputs.High]),
            table.Domain.Low.Length + inputs.Low.Length,
            table.Format);

    /// <summary>Of the states in a table's domain, followed by their products and the inputs in a box.</summary>
    public static Extent OfPairs(Table table, Box inputs)
    {
        // The least size covers what a product can lose to underflow, since it is divided by nothing vast afterwards.
        var sizes = Array.ConvertAll(table.Products, product => Math.Max(product.Size(table.Domain), 1e-150));
        var box =
            new Box([.. table.Domain.Low, .. Signed(sizes, -1), .. inputs.Low], [.. table.Domain.High, .. sizes, .. inputs.High]);
        return new(box, table.StateCount + inputs.Low.Length + TermsFor(table.Products), table.Format)
        {
            ProductErrors = table.Format.IsSingle ? ErrorsOfProducts(table) : [],
        };
    }

    /// <summary>
    /// What products add to a sum's count of terms: themselves, and two for each factor of the longest. One is for the factor
    /// being the nearest number to a true value, and one for multiplying by it.
    /// </summary>
    public static int TermsFor(Product[] products) =>
        products.Length + (2 * products.Select(product => product.States.Length).DefaultIfEmpty().Max());

    /// <summary>The greatest size of <c>normal · z</c>, and of its terms together.</summary>
    public double Magnitude(double[] normal)
    {
        var sum = 0.0;
        for (var j = 0; j < normal.Length; j++)
        {
            sum += Math.Abs(normal[j]) * Size[j];
        }

        return sum;
    }

    /// <summary>Bounds the error of <c>normal · z - offset</c> in doubles.</summary>
    public double Error(double[] normal, double offset = 0) => (relative * (Magnitude(normal) + Math.Abs(offset))) + underflow;

    /// <summary>Whether the point is inside the plane, beyond doubt, and by the given clearance.</summary>
    public bool Clears(Plane plane, ReadOnlySpan<double> point, double clearance = 0) =>
        Dot(plane.Normal, point) + (Ledger.Evaluation * Error(plane.Normal, plane.Offset)) + clearance < plane.Offset;

    /// <summary>
    /// The exact half-space of all points at whose nearest doubles the plane may hold. One that compares a state with a
    /// number involves no rounding, and is left as it is: it speaks of that state's double.
    /// </summary>
    public HalfSpace Widened(Plane plane, int stateCount)
    {
        var axis = Array.FindIndex(plane.Normal, a => a != 0);
        var isExact =
            axis >= 0
            && axis < stateCount
            && Math.Abs(plane.Normal[axis]) == 1
            && Array.FindLastIndex(plane.Normal, a => a != 0) == axis;
        return new HalfSpace(
            Array.ConvertAll(plane.Normal, Rational.FromDouble),
            Rational.FromDouble(plane.Offset)
                + Rational.FromDouble(isExact ? 0 : Ledger.Evaluation * Error(plane.Normal, plane.Offset))
                + Rational.FromDouble(isExact ? 0 : FloatSum(plane.Normal) + FloatStep(plane.Normal))
        );
    }
}
