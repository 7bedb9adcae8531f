using InvariantDsl.Model;

namespace InvariantDsl.Proof;

/// <remarks>
/// The proof works in doubles whatever the controller does, so under <c>precision single</c> every <see cref="Error"/> stays as
/// it is, and pays for the proof's own sums and for a plant that is simulated in doubles. The bounds here come on top, once for
/// each rounding to floats that really happens, and are zero for a table of doubles. <see cref="Size"/> is 1% over, which pays
/// for terms of higher order and for working them out.
/// </remarks>
internal sealed partial class Extent
{
    /// <summary>No float sum may come near overflow, where it would be infinite or no number.</summary>
    public const double LargestFloatSum = 1e37;

    /// <summary>Added to every size, so that its share covers a coordinate that underflows or is flushed to zero.</summary>
    private const double LeastFloatSize = 1e-30;

    /// <summary>Eight least normal floats: well over what a product and its addition lose if both are flushed.</summary>
    private const double FloatUnderflow = 1e-37;

    public FloatFormat Format { get; }

    /// <summary>Per coordinate, up to the last product: see <see cref="FloatProducts"/>.</summary>
    private double[] ProductErrors { get; init; } = [];

    /// <summary>
    /// Bounds the error of <c>normal · z</c> as the run-time code takes it: of floats, in floats, from left to right. A term is
    /// rounded as a product, and then with each addition from its own on; a zero adds exactly. Comparing one coordinate with a
    /// number involves no rounding.
    /// </summary>
    /// <exception cref="FlawException">The sum could overflow.</exception>
    public double FloatSum(double[] normal)
    {
        if (!Format.IsSingle)
        {
            return 0;
        }

        var (terms, weight, partial, rounded) = (0, 0.0, 0.0, 0.0);
        for (var j = 0; j < normal.Length; j++)
        {
            if (normal[j] != 0)
            {
                weight = Math.Abs(normal[j]);
                partial += weight * Size[j];
                rounded += ++terms > 1 ? partial : 0;
            }
        }

        return !(partial < LargestFloatSum) ? throw new FlawException("the sums stay within the range of floats", null)
            : FloatProducts(normal)
                + (terms == 1 && weight == 1 ? 0 : (FloatFormat.SingleRoundoff * (partial + rounded)) + (terms * FloatUnderflow));
    }

    /// <summary>
    /// Bounds how much <c>normal · z</c> changes where each of z's products is rounded once per factor. That happens in working
    /// one out, and again between the floats that it is worked out from and the true values.
    /// </summary>
    public double FloatProducts(double[] normal)
    {
        var sum = 0.0;
        for (var j = 0; j < ProductErrors.Length; j++)
        {
            sum += Math.Abs(normal[j]) * ProductErrors[j];
        }

        return sum;
    }

    /// <summary>Bounds how much <c>normal · z</c> changes where z is rounded to the nearest floats.</summary>
    public double FloatStep(double[] normal)
    {
        var sum = 0.0;
        for (var j = 0; j < normal.Length && Format.IsSingle; j++)
        {
            sum += Math.Abs(normal[j]) * Size[j];
        }

        return FloatFormat.SingleRoundoff * sum;
    }

    /// <summary>
    /// The least <see cref="Table.Slack"/> for a plane that involves an input. In floats, solving it for an input takes the
    /// states' sum, two subtractions and a division; testing that input rounds by less than so much again.
    /// </summary>
    public double LeastSlack(Plane plane) =>
        (Ledger.LeastSlack * Error(plane.Normal, plane.Offset))
        + (!Format.IsSingle ? 0
            : FloatSum(plane.Normal)
                + (Ledger.FloatSolving * (FloatStep(plane.Normal) + (FloatFormat.SingleRoundoff * Math.Abs(plane.Offset)))));

    private static double[] ErrorsOfProducts(Table table) =>
    [
        .. new double[table.StateCount],
        .. table.Products.Select(product => 1.01 * product.States.Length
            * ((FloatFormat.SingleRoundoff * product.Size(table.Domain))
                + (table.Format.LeastNormal * product.Growth(table.Domain)))),
    ];
}
