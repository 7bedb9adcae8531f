using InvariantDsl.Model;

namespace InvariantDsl.Reductions.Estimates;

/// <summary>
/// The most by which each stage of an observer, as it runs, differs from the same stage in exact numbers with the plant's own
/// coefficients. It holds while the last estimate is within its bounds, whether or not subnormal numbers are flushed.
/// </summary>
internal sealed class ObserverRounding
{
    private readonly SensedPlant plant;
    private readonly Observer observer;

    /// <summary>What one operation loses: a share of its result, with room for errors of errors; and all of a tiny one.</summary>
    private readonly double share, tiny;

    /// <summary>Of the prior's elements, and then 1.</summary>
    private readonly double[] priorSizes;

    public ObserverRounding(SensedPlant plant, Observer observer)
    {
        (this.plant, this.observer, var format) = (plant, observer, plant.Stated.Format);
        (share, tiny) = (1.01 * (format.IsSingle ? FloatFormat.SingleRoundoff : 1.0 / (1L << 53)), 1.01 * format.LeastNormal);
        var states = Rows.Of(plant.StateCount, i => Math.Max(-observer.Bounds.Low[i], observer.Bounds.High[i]));
        double[] sizes = [.. states, .. plant.Closed.InputBounds().Select(range => format.Up(range.Size)), 1];
        double Predicted(int i) =>
            observer.Sources[i] >= 0 ? sizes[observer.Sources[i]] : 1.01 * Rows.Within(sizes, observer.Predict[i]) + tiny;
        priorSizes = [.. states.Select((size, i) => Math.Max(size, Predicted(i))), 1];
        Prior = Rows.Of(states.Length, i => observer.IsEstimated(i) ? Differs(observer.Predict[i], plant.Step[i], sizes) : 0);
    }

    public double[] Prior { get; }

    /// <summary>Of the innovations, the rounding of the reading included.</summary>
    /// <param name="most">Bounds either the exact innovations or the computed ones.</param>
    public double[] Innovations(double[] most) => Rows.Of(most.Length, j =>
        Differs(observer.Expect[j], plant.Reads[j], priorSizes)
        + ((share + Rows.Roundoff) * (Rows.Within(priorSizes, observer.Expect[j]) + (2 * most[j]))) + (4 * tiny));

    /// <summary>Of adding a gain times the computed innovations, which are within some bounds, to the prior.</summary>
    public double[] Correction(double[][] gain, double[] most) => Rows.Of(gain.Length, i => gain[i].All(a => a == 0)
        ? 0
        : OfSum(gain[i], most) + (share * (priorSizes[i] + Rows.Within(most, gain[i]))) + (3 * tiny));

    /// <summary>No sum that explains a reading is larger.</summary>
    public double Largest(double[][] gain, double[] most) =>
        priorSizes.Max() + most.Max() + gain.Max(row => Rows.Within(most, row))
        + observer.Expect.Max(row => Rows.Within(priorSizes, row));

    /// <summary>A told state is a real number, of which the observer has the nearest one.</summary>
    private double Differs(double[] stored, double[] exact, double[] sizes) =>
        OfSum(stored, sizes)
        + Rows.Within(sizes, Rows.Of(exact.Length, j => stored[j] - exact[j]))
        + (Rows.Roundoff * Rows.Within(sizes, exact))
        + plant.States.Where(j => observer.Told[j] >= 0).Sum(j => Math.Abs(exact[j]) * ((share * sizes[j]) + tiny));

    /// <summary>Each of k terms is rounded at most k times. Each operand and each result may be flushed.</summary>
    private double OfSum(double[] row, double[] sizes)
    {
        var terms = row.Count(a => a != 0);
        return (terms * share * Rows.Within(sizes, row)) + (((2 * terms) + row.Sum(Math.Abs)) * tiny);
    }
}
