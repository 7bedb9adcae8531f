using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Reductions.Estimates;

/// <summary>
/// Bounds the error e = x - estimate of an observer, at every step from the first, in any direction. With the gain L,
/// <c>e⁺ = (I - L C)(A e + push) - L noise + rounding</c>: a matrix G times e, plus a sum of segments.
/// </summary>
/// <remarks>
/// <para>
/// For k steps up to the observer's memory J, a·e is at most the support of the first error along a Gᵏ, plus that of the segments
/// along each a Gʲ with j &lt; k. Any later error follows by J steps from one that is within the widths of the observer's bounds,
/// since both the state and its estimate were within those. That is the tail. It needs no eigenvalue, and it also shows that J
/// sound steps bring back any such error.
/// </para>
/// <para>
/// The error of a told state is zero, and that of a held one stays as it first is, so it acts as one more disturbance. What these
/// sums lose in doubles is at most a row's size times a fixed vector at each step, and so it is a disturbance too.
/// </para>
/// </remarks>
internal sealed class ErrorSystem
{
    /// <summary>Covers the rounding of a total over the longest memory, and of a direction's own weights.</summary>
    public const double Total = 1 + 1e-9;

    private const double Underflow = 1e-200;

    private readonly int n, memory;

    /// <summary>Whether the state's error changes from step to step.</summary>
    private readonly bool[] moves;

    /// <summary>Per state: the width of its bounds where its error moves, and its error where it is held.</summary>
    private readonly double[] widths, held;

    /// <summary>The columns of A and of G, and the rows of C, on the errors that move.</summary>
    private readonly double[][] plantColumns, columns, reads;

    /// <summary>Segments, of the prior's error and of the innovations.</summary>
    private readonly double[][] pushes, noises;
    private readonly Segments first, each;

    /// <summary>Bounds the terms of the prior's error.</summary>
    private readonly double[] priorSizes;

    /// <param name="plant">The true one.</param>
    /// <param name="observer">Well formed. Its bounds on innovations only size the rounding, and its error is not read.</param>
    public ErrorSystem(SensedPlant plant, Observer observer)
    {
        (n, memory, Rounding) = (plant.StateCount, observer.Memory, new ObserverRounding(plant, observer));
        var (p, (low, high)) = (observer.SensorCount, observer.Bounds);
        var firsts = Array.ConvertAll(observer.First, Rational.FromDouble);
        double Distance(int i) => Rational.Max(firsts[i] - plant.Initial[i].Low, plant.Initial[i].High - firsts[i]).RoundUp();

        // Where all is sensed, any state may be read anew. The proof says why two widths are enough.
        var distances = Rows.Of(n, i => observer.Told[i] >= 0 ? 0
            : observer.IsWholeStateSensed && observer.IsReadAnew(i) ? 2 * Total * (high[i] - low[i])
            : plant.Lineage(i).Max(Distance));
        double[][] firstNoises = [.. plant.Noises, .. Axes(Rounding.Innovations(observer.FirstInnovations))];
        var firstRounding = Rounding.Correction(observer.FirstGain, observer.FirstInnovations);
        first = Corrected(plant.Reads, observer.FirstGain, Axes(distances), firstNoises, firstRounding, distances);
        FirstNoise = Rows.Of(n, i => Total * (Rows.Support(observer.FirstGain[i], firstNoises) + first.Box[i]));
        FirstInnovations = Rows.Of(p, j => Total * (Rows.Within(distances, plant.Reads[j]) + Rows.Spread(p, firstNoises)[j]));

        moves = [.. plant.States.Select(i => observer.IsEstimated(i) || (!observer.IsHeld(i) && distances[i] > 0))];
        widths = Rows.Of(n, i => moves[i] ? Total * (high[i] - low[i]) : 0);
        held = Rows.Of(n, i => observer.IsHeld(i) ? Total * first.Support(Rows.Axis(n, i)) : 0);
        double[][] OfHeld(double[][] rows) =>
            [.. plant.States.Where(j => held[j] > 0).Select(j => Array.ConvertAll(rows, row => row[j] * held[j]))];
        plantColumns = [.. plant.States.Select(j => Rows.Of(n, i => moves[i] && moves[j] ? plant.Step[i][j] : 0))];
        reads = Array.ConvertAll(plant.Reads, Moving);
        pushes = [.. plant.Pushes.Concat(OfHeld(plant.Step)).Concat(Axes(Rounding.Prior)).Select(Moving)];
        noises = [.. plant.Noises, .. OfHeld(plant.Reads), .. Axes(Rounding.Innovations(observer.Innovations))];
        priorSizes = Rows.Of(n, i => moves[i] ? Rows.Within(widths, plant.Step[i]) + Rows.Spread(n, pushes)[i] : 0);
        columns = Array.ConvertAll(plantColumns, column => Corrected(reads, observer.Gain, column));
        var rounding = Rounding.Correction(observer.Gain, observer.Innovations);
        each = Corrected(reads, observer.Gain, pushes, noises, rounding, priorSizes);
    }

    public ObserverRounding Rounding { get; }

    /// <summary>Bounds the innovations at the first call.</summary>
    public double[] FirstInnovations { get; }

    /// <summary>
    /// The most by which the first estimate differs from what exact numbers and sensors without noise would give.
    /// </summary>
    public double[] FirstNoise { get; }

    /// <summary>The greatest size of a row times the first error.</summary>
    public double AtFirst(double[] row) => Total * (first.Support(row) + (Rows.Roundoff * Rows.Within(widths, row)));

    /// <summary>The greatest size of a row times the error, at any step.</summary>
    public double Most(double[] row) => Most(row, memory, 0).Bound;

    /// <summary>Likewise with another memory, which ends early once the tail is at most a share of the sum.</summary>
    public (double Bound, int Steps) Most(double[] row, int steps, double share)
    {
        var (along, next, sum, most, k) = (Moving(row), new double[n], 0.0, 0.0, 0);
        var constant = Rows.Within(held, row) + (Rows.Roundoff * Rows.Within(widths, row));
        if (along.All(a => a == 0))
        {
            return (Total * constant, 0);
        }

        for (; k < steps && Rows.Within(widths, along) > share * sum && sum < double.MaxValue; k++)
        {
            Budget.Spend(n * (n + first.Generators.Length + each.Generators.Length + 8));
            most = Math.Max(most, sum + first.Support(along));
            sum += each.Support(along);
            for (var j = 0; j < n; j++)
            {
                next[j] = Rows.Dot(along, columns[j]);
            }

            (along, next) = (next, along);
        }

        return ((Total * (constant + Math.Max(most, sum + Rows.Within(widths, along)))) + Underflow, k);
    }

    /// <summary>The row whose product with the last error is that error's part in a sensor's innovation.</summary>
    public double[] Seen(int sensor) => Rows.Apply(plantColumns, reads[sensor]);

    /// <summary>Bounds a sensor's computed innovation after the first call, given a bound along <see cref="Seen"/>.</summary>
    public double Innovation(int sensor, double seen) =>
        Total * (seen + Rows.Support(reads[sensor], pushes) + noises.Sum(noise => Math.Abs(noise[sensor]))
            + (Rows.Roundoff * Rows.Within(priorSizes, reads[sensor])));

    private static double[][] Axes(double[] sizes) =>
        [.. Indices.Where(sizes.Length, i => sizes[i] != 0).Select(i => Rows.Axis(sizes.Length, i, sizes[i]))];

    /// <summary>(I - L C) times a column.</summary>
    private static double[] Corrected(double[][] reads, double[][] gain, double[] column)
    {
        var correction = Rows.Apply(gain, Rows.Apply(reads, column));
        return Rows.Of(column.Length, i => column[i] - correction[i]);
    }

    /// <summary>
    /// What the segments of a prior's error, whose terms have some sizes, and those of the noise leave in the estimate.
    /// </summary>
    private static Segments Corrected(
        double[][] reads, double[][] gain, double[][] prior, double[][] noise, double[] rounding, double[] sizes)
    {
        var read = Rows.Of(reads.Length, j => Rows.Within(sizes, reads[j]) + noise.Sum(each => Math.Abs(each[j])));
        return new(
            [.. prior.Select(column => Corrected(reads, gain, column)), .. noise.Select(column => Rows.Apply(gain, column))],
            Rows.Of(sizes.Length, i => rounding[i] + (Rows.Roundoff * (sizes[i] + Rows.Within(read, gain[i])))));
    }

    private double[] Moving(double[] row) => Rows.Of(n, i => moves[i] ? row[i] : 0);

    /// <summary>A sum of segments and a box, around zero.</summary>
    private sealed record Segments(double[][] Generators, double[] Box)
    {
        public double Support(double[] row) => Rows.Support(row, Generators) + Rows.Within(Box, row);
    }
}
