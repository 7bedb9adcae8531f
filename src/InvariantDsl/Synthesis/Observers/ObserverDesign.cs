using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Reductions.Estimates;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;

namespace InvariantDsl.Synthesis.Observers;

/// <summary>
/// Makes observers for a plant: steady Kalman filters, as if each range were a standard deviation. None is trusted.
/// </summary>
internal sealed class ObserverDesign
{
    /// <summary>Of an error's bound: what is left of any earlier error after the observer's memory.</summary>
    private const double Forgotten = 1.0 / 128;

    /// <summary>
    /// Of what a sensor can read: the least noise that is reckoned with. Less makes the equations ill-conditioned.
    /// </summary>
    private const double LeastNoise = 1e-7;

    private const int LongestMemory = 100_000;

    private readonly SensedPlant plant;
    private readonly FloatFormat format;
    private readonly int n, p;
    private readonly double[] noises;

    /// <summary>All but its gain and what follows from that.</summary>
    private readonly Observer frame;

    public ObserverDesign(SensedPlant plant)
    {
        (this.plant, format, n, p) = (plant, plant.Stated.Format, plant.StateCount, plant.Reads.Length);
        var (near, far) = (Box.Around(Window.Near(plant.Closed).StateBounds), Box.Around(plant.Closed.StateBounds));
        var first = Box.Around(plant.Stated.Start is null ? Window.Near(plant.Closed).StateBounds : plant.Initial);
        Scales = near.High.Plus(near.Low, -1).Times(0.5);
        noises = Vectors.Of(p, j => Math.Max(Rows.Spread(p, plant.Noises)[j], LeastNoise * Rows.Within(Scales, plant.Reads[j])));
        Estimated = Indices.Where(n, i => plant.Sources[i] < 0 && plant.Told[i] < 0);
        var needed = Indices.Where(n, i => plant.Told[i] < 0 && (plant.Sources[i] < 0 || plant.Sources[i] == i));
        Unsensed = Revealed.NotAtOnce(plant, needed, Scales);
        double Beyond(int i, int sign) =>
            sign * format.Up((sign > 0 ? far.High[i] : -far.Low[i]) + ((far.High[i] - far.Low[i]) / 2));
        frame = new Observer
        {
            Sources = plant.Sources,
            Told = plant.Told,
            First = format.Stored(first.High.Plus(first.Low).Times(0.5)),
            Predict = [.. plant.Step.Select((row, i) => Estimated.Contains(i) ? format.Stored(row) : new double[row.Length])],
            Expect = Array.ConvertAll(plant.Reads, format.Stored),
            Gain = [],
            FirstGain = [],
            Innovations = new double[p],
            FirstInnovations = new double[p],
            Bounds = new(Vectors.Of(n, i => Beyond(i, -1)), Vectors.Of(n, i => Beyond(i, 1))),
            IsWholeStateSensed = Unsensed is [],
            Memory = 1,
            Error = new double[n],
        };
        frame = frame with { FirstGain = FirstGain(first.High.Plus(first.Low, -1).Times(0.5)) };
    }

    /// <summary>Per state, half its range.</summary>
    public double[] Scales { get; }

    public int[] Estimated { get; }

    /// <summary>The states that the first reading does not give, though the guard needs them.</summary>
    public int[] Unsensed { get; }

    /// <summary>An observer with a gain and rough bounds; null where its error does not die away.</summary>
    /// <param name="haste">How many times as large as they are it takes the disturbances to be.</param>
    /// <param name="isEven">Whether it takes them to act on every state alike, as a wrong start does.</param>
    public Observer? Sketch(double haste, bool isEven) =>
        Gain(haste, isEven) is { } gain ? Bounded(plant, frame with { Gain = gain }, isFinal: false) : null;

    /// <summary>
    /// With bounds that the proof accepts. Rounding grows with the innovations, so it is sized for twice the sketch's.
    /// </summary>
    public Observer? Finished(Observer sketch) => Bounded(
        plant,
        sketch with { Innovations = sketch.Innovations.Times(2), FirstInnovations = sketch.FirstInnovations.Times(2) },
        isFinal: true);

    /// <summary>Gives gains their memory and bounds. Final ones are for that one memory, and rounded up to four digits.</summary>
    public static Observer? Bounded(SensedPlant plant, Observer observer, bool isFinal)
    {
        var (errors, n) = (new ErrorSystem(plant, observer), plant.StateCount);
        double[][] rows = [.. plant.States.Select(i => Vectors.Axis(n, i)), .. plant.Reads.Select((_, j) => errors.Seen(j))];
        var sums = new List<(double Bound, int Steps)>();
        foreach (var row in rows)
        {
            sums.Add(errors.Most(row, LongestMemory, Forgotten));
            if (sums[sums.Count - 1] is not { Steps: < LongestMemory, Bound: < 1e30 })
            {
                return null;
            }
        }

        var memory = Math.Max(1, sums.Max(sum => sum.Steps));
        var bounds = Vectors.Of(rows.Length, k => isFinal ? errors.Most(rows[k], memory, 0).Bound : sums[k].Bound);
        double Claimed(double bound) => plant.Stated.Format.Up(isFinal ? NumberText.Rounded(1.0006 * bound, 4) : bound);
        return observer with
        {
            Memory = memory,
            Error = Vectors.Of(n, i => Claimed(bounds[i])),
            Innovations = Vectors.Of(observer.SensorCount, j => Claimed(errors.Innovation(j, bounds[n + j]))),
            FirstInnovations = Array.ConvertAll(errors.FirstInnovations, Claimed),
        };
    }

    /// <summary>The sensors' rows over some states, in units of the noise and of the given sizes.</summary>
    private Matrix<double> Reads(int[] states, double[] sizes) =>
        DenseMatrix.Create(p, states.Length, (j, k) => plant.Reads[j][states[k]] * sizes[states[k]] / noises[j]);

    private double[][] Unscaled(Matrix<double>? gain, int[] states, double[] sizes) =>
    [
        .. plant.States.Select(i => Array.IndexOf(states, i) is >= 0 and var k
            ? format.Stored(Vectors.Of(p, j =>
                Math.Abs(gain![k, j]) > 1e-11 * gain.Row(k).InfinityNorm() ? gain[k, j] * sizes[i] / noises[j] : 0))
            : new double[p]),
    ];

    /// <summary>Least squares over the reading and, unless that gives the whole state, the middle of the start.</summary>
    private double[][] FirstGain(double[] spread)
    {
        var sizes = frame.IsWholeStateSensed ? Scales : spread;
        var states = Indices.Where(n, i => frame.IsReadAnew(i) && sizes[i] > 0 && plant.Reads.Any(row => row[i] != 0));
        if (states is [])
        {
            return Unscaled(null, states, sizes);
        }

        var reads = Reads(states, sizes);
        var rows = frame.IsWholeStateSensed ? reads : reads.Stack(DenseMatrix.CreateIdentity(states.Length));
        return Unscaled(rows.QR().Solve(DenseMatrix.CreateDiagonal(rows.RowCount, p, 1)), states, sizes);
    }

    /// <summary>The disturbances, and a little doubt about each input, which shapes the gain where nothing else acts.</summary>
    private double[][] Pushes()
    {
        double[] Scaled(Func<int, double> push) => Array.ConvertAll(Estimated, i => push(i) / Scales[i]);
        double Most(double[][] columns) => Rows.Spread(Estimated.Length, columns).Max();
        double[] sizes = [.. Scales, .. plant.Closed.InputBounds().Select(range => range.Size.ToDouble())];
        var own = Array.ConvertAll(plant.Pushes, push => Scaled(i => push[i]));
        var inputs = Array.ConvertAll(
            Indices.Where(sizes.Length, j => j >= n || (plant.Sources[j] >= 0 && plant.Sources[j] != j)),
            j => Scaled(i => plant.Step[i][j] * sizes[j]));
        var share = Most(own) > 0 && Most(inputs) > 0 ? Most(own) / Most(inputs) / 8 : 1.0 / 64;
        return [.. own, .. inputs.Select(push => push.Times(share))];
    }

    private double[][]? Gain(double haste, bool isEven)
    {
        var (states, count) = (Estimated, Estimated.Length);
        if (count == 0)
        {
            return Unscaled(null, states, Scales);
        }

        // Without some doubt about each state, the filter would never correct it.
        var pushes = Array.ConvertAll(Pushes(), push => push.Times(haste));
        var (reads, pushed) = (Reads(states, Scales), Rows.Spread(count, pushes).Max());
        var step = DenseMatrix.Create(count, count, (k, l) =>
            plant.Step[states[k]][states[l]] * Scales[states[l]] / Scales[states[k]]);
        var pace = Math.Min(1, Math.Max(1e-3, (step - DenseMatrix.CreateIdentity(count)).InfinityNorm()));
        var even = isEven || pushed == 0 ? haste * pace / Math.Max(1, reads.InfinityNorm()) : 1e-3 * pushed;
        var doubt = DenseMatrix.Create(count, count, (k, l) =>
            (isEven ? 0 : pushes.Sum(push => push[k] * push[l])) + (k == l ? even * even : 0));
        if (Riccati.Solve(step.Transpose(), reads.TransposeThisAndMultiply(reads), doubt, Budget.Spend) is not { } spread)
        {
            return null;
        }

        var gain = (DenseMatrix.CreateIdentity(p) + (reads * spread * reads.Transpose())).LU().Solve(reads * spread).Transpose();
        return Riccati.Size(gain) < double.MaxValue ? Unscaled(gain, states, Scales) : null;
    }
}
