using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Reductions.Estimates;

/// <summary>
/// A plant with sensors as an observer sees it: certain, with each disturbance as its middle and a free part around that. What
/// ties disturbances together is forgotten, which only allows more. Each double is within a few roundings of its exact value.
/// </summary>
internal sealed class SensedPlant
{
    /// <summary>Of a state's range: how far beyond it a table may still accept an input.</summary>
    private static readonly Rational Beyond = new(1, 256);

    private SensedPlant(Problem stated, Problem closed, Problem certain)
    {
        (Stated, Closed, Certain) = (stated, closed, certain);
        var ranges = Hull(certain.Assumed);
        Rational Middle(Rational[] row, Rational sum) =>
            row.Select((a, k) => a * (ranges[k].Low + ranges[k].High) / 2).Aggregate(sum, (total, term) => total + term);
        double[][] Columns(Rational[][] rows) =>
        [
            .. ranges.Take(rows[0].Length)
                .Select((range, k) => Array.ConvertAll(rows, row => (row[k] * (range.High - range.Low) / 2).ToDouble()))
                .Where(column => column.Any(a => a != 0)),
        ];
        Drift = [.. certain.E.Zip(certain.Drift, Middle)];
        Step = [.. Drift.Select((drift, i) => Nearest([.. certain.A[i], .. certain.B[i], drift]))];
        Reads = [.. Sensors.C.Select((row, j) => Nearest([.. row, Middle(Sensors.F[j], Sensors.Offset[j])]))];
        (Pushes, Noises) = (Columns(certain.E), Columns(Sensors.F));
        Told = [.. States.Select(ToldAt)];
        Sources = [.. States.Select(state => certain.IsConstant(state) ? state : SourceOf(state, StateCount))];
        Initial = stated.Start?.Bounds() ?? closed.StateBounds;
    }

    /// <summary>As it was read.</summary>
    public Problem Stated { get; }

    /// <summary>Within the window.</summary>
    public Problem Closed { get; }

    /// <summary>Likewise, and with uncertain matrices lumped into further disturbances.</summary>
    public Problem Certain { get; }

    public Sensors Sensors => Stated.Sensors!;

    public int StateCount => Stated.States.Length;

    public IEnumerable<int> States => Enumerable.Range(0, StateCount);

    /// <summary>With every disturbance at its middle.</summary>
    public Rational[] Drift { get; }

    /// <summary>The rows of [A B Drift].</summary>
    public double[][] Step { get; }

    /// <summary>Per sensor, its row over the states and 1.</summary>
    public double[][] Reads { get; }

    /// <summary>Each is added to the successor, times a number from -1 to 1.</summary>
    public double[][] Pushes { get; }

    /// <summary>Likewise to the sensors.</summary>
    public double[][] Noises { get; }

    /// <summary>As <see cref="Observer.Told"/>.</summary>
    public int[] Told { get; }

    /// <summary>As <see cref="Observer.Sources"/>.</summary>
    public int[] Sources { get; }

    /// <summary>Holds the state at the first call.</summary>
    public Interval[] Initial { get; }

    /// <summary>Null where uncertain matrices cannot be lumped.</summary>
    public static SensedPlant? Of(Problem stated, Window? window)
    {
        var closed = window?.Close(stated) ?? stated;
        if (closed.Uncertainty is null)
        {
            return new(stated, closed, closed);
        }

        // A measured value is in its range by assumption. Any other state is in the lumped one only where the proof shows it.
        var declared = stated.States.Length - stated.Sensors!.MeasuredCount;
        var box = Box.Around([
            .. closed.StateBounds.Select((range, j) => j < declared && Beyond * (range.High - range.Low) is var room
                ? range.Plus(new(-room, room))
                : range),
        ]);
        Interval[] enclosed =
            [.. box.Exact().Select((range, j) => Shared(closed.Enclosed?[j], j < declared ? range : Interval.All))];
        return Lumping.Of(closed, box, [Box.Around(closed.InputBounds())]) is { } lumped
            ? new(stated, closed, lumped with { Enclosed = enclosed })
            : null;
    }

    public static Interval Shared(Interval? one, Interval other) =>
        one is { } own ? new(Rational.Max(own.Low, other.Low), Rational.Min(own.High, other.High)) : other;

    public static double[] Nearest(Rational[] row) => Array.ConvertAll(row, a => a.ToDouble());

    /// <summary>A copy, and the states whose first values pass through it.</summary>
    public IEnumerable<int> Lineage(int state) =>
        Sources[state] is >= 0 and var source && source < StateCount && source != state ? [state, .. Lineage(source)] : [state];

    private static Interval[] Hull(ExactPolytope[] pieces) => new Start(pieces, pieces).Bounds();

    /// <summary>A constant is told where a sensor is that very state, without noise.</summary>
    private int ToldAt(int state)
    {
        bool IsState(int sensor) =>
            Sensors.C[sensor].Select((a, j) => a == (j == state ? 1 : 0)).All(same => same)
            && Sensors.F[sensor].Append(Sensors.Offset[sensor]).All(a => a.IsZero);
        return state - (StateCount - Sensors.MeasuredCount) is >= 0 and var measured ? Reads.Length + measured
            : Certain.IsConstant(state) ? Enumerable.Range(0, Reads.Length).Where(IsState).DefaultIfEmpty(-1).First()
            : -1;
    }

    /// <summary>Only copies that lead back to an input, since the guard knows those exactly.</summary>
    private int SourceOf(int state, int mostAge) => Copy.Of(Certain, state) switch
    {
        { Source: Source.Input } copy when copy.Factor == 1 => StateCount + copy.Index,
        { Source: Source.State } copy when copy.Factor == 1 && mostAge > 0 && SourceOf(copy.Index, mostAge - 1) >= 0 =>
            copy.Index,
        _ => -1,
    };
}
