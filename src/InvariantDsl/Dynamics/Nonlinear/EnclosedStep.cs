using InvariantDsl.Diagnostics;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Dynamics.Nonlinear;

/// <summary>Encloses the steps that one branch of the equations makes from one box of states and inputs.</summary>
/// <remarks>
/// A continuous plant's rests are bounded over a box P that must hold its paths. While a true path is in P it is also a path of
/// the affine rates, with the rests as signals. <see cref="Paths"/> shows that no such path gets as far as a side of P, if it
/// starts in the box and all successors of its start keep the limits. So the true path has no first instant at which it leaves.
/// That the successors keep the limits is what the proof shows of every input that the controller accepts.
/// </remarks>
internal sealed class EnclosedStep
{
    private const int MostRounds = 12;

    /// <summary>
    /// Of how far the paths reach beyond their starts: room for their growing with the box, in the first round.
    /// </summary>
    private const double Headroom = 0.15;

    private readonly TruePlant plant;
    private readonly Func<Rational[], Bracket> sums;
    private readonly Quota quota;
    private readonly Bracket[] starts;
    private readonly Signal[] signals;

    /// <param name="plant">Within the ranges that successors keep to.</param>
    /// <param name="rests">The branch.</param>
    /// <param name="pairs">The states and inputs that a step starts with.</param>
    /// <param name="sums">Holds each sum of those inputs.</param>
    /// <param name="disturbances">Their ranges, and how they behave.</param>
    /// <param name="quota">Pays for the work.</param>
    public EnclosedStep(
        TruePlant plant, Rests rests, Interval[] pairs, Func<Rational[], Bracket> sums, AssumedSignals disturbances, Quota quota)
    {
        (this.plant, this.sums, this.quota) = (plant, sums, quota);
        starts = [.. pairs.Concat(disturbances.Ranges).Select(Bracket.Of), 1, .. rests.All.Select(_ => Bracket.Within(1))];
        signals =
            [.. pairs.Select(_ => Signal.Held), .. disturbances.Signals, Signal.Held, .. rests.All.Select(_ => Signal.Free)];
        Faults.RequireBounded(plant, rests, starts);
        if (plant.Limits.SampleTime is { } time && (plant.IsAlways || rests.All.Length > 0))
        {
            (Rates, Flow) = WithinPaths(rests, time);
            Paths = new Paths(Flow, starts, signals, quota);
        }
        else
        {
            Rates = rests.Over(starts, sums, isSure: true);
        }

        Step = new SampledStep(plant, Rates, Flow, starts, signals, quota);
    }

    /// <summary>As <see cref="Rests.Over"/> gives them.</summary>
    public Rational[][] Rates { get; }

    /// <summary>Null where nothing depends on the time between samples.</summary>
    public Flow? Flow { get; }

    /// <summary>Likewise.</summary>
    public Paths? Paths { get; }

    public SampledStep Step { get; }

    /// <summary>Per column of the rates, its range at every instant.</summary>
    public Bracket[] Throughout => field ??= Reached(Paths!, [.. Enumerable.Range(0, Rates.Length)]);

    private (Rational[][], Flow) WithinPaths(Rests rests, Rational time)
    {
        var (box, moving) = (starts, Array.FindAll(rests.Variables, j => j < plant.Sources.Length));
        for (var round = 0; round < MostRounds; round++)
        {
            // Samples are enough to tell about how large the box must be.
            var isSure = round > 1 || moving is [];
            var rates = rests.Over(box, sums, isSure);
            var flow = new Flow(rates, time, quota);
            var paths = new Paths(flow, starts, signals, quota);
            var reached = Reached(paths, moving);
            if (isSure && Array.TrueForAll(moving, j => box[j].Low < reached[j].Low && reached[j].High < box[j].High))
            {
                return (rates, flow);
            }

            box = [.. starts];
            foreach (var j in moving)
            {
                var (low, high) = starts[j];
                var (room, least) =
                    (1 + (Headroom * Math.Max(1, round)), (1e-6 * (high - low)) + (1e-12 * starts[j].Size) + 1e-200);
                box[j] = new(low - (room * (low - reached[j].Low)) - least, high + (room * (reached[j].High - high)) + least);
                if (!(box[j].Size < 1e50))
                {
                    throw paths.Unbounded(Axis(j, 1)) is >= 0 and var cause
                        ? Faults.UnboundedPath(plant, rests, j, cause)
                        : Flow.TooStiff();
                }
            }
        }

        throw Flow.TooStiff();
    }

    private Bracket[] Reached(Paths paths, int[] states)
    {
        double Side(int j, int sign)
        {
            var start = sign > 0 ? starts[j].High : -starts[j].Low;
            var end = Pieces.Widened(plant.Limits.StateBounds[j], 0, plant.Limits.Format).Upper(sign);

            // A copy is replaced at the end of the sample, so its limits say nothing of where it was before.
            double? rise = end is { } limit && plant.Sources[j] < 0 ? (Bracket.Of(limit) - start).High : null;
            return (start + (Bracket)paths.Overshoot(Axis(j, sign), rise)).High;
        }

        return [.. starts.Select((range, j) => states.Contains(j) ? new Bracket(-Side(j, -1), Side(j, 1)) : range)];
    }

    private Bracket[] Axis(int state, int sign) => [.. plant.Sources.Select((_, j) => (Bracket)(j == state ? sign : 0))];
}
