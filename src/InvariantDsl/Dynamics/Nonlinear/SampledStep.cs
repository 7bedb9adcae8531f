using InvariantDsl.Diagnostics;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Dynamics.Nonlinear;

/// <summary>One step of affine rates, some of whose columns are signals that vary within the sample.</summary>
/// <remarks>
/// A signal v adds ∫ K(s) v(T - s) ds, where K is its column of Δ′. Write K(s) = (s/T) P + (1 - s/T) Q + ρ(s), for any P and Q.
/// The first two terms add T P/2 and T Q/2 times two weighted means of v, an early and a late one, each within v's convex set.
/// What ρ makes of v's middle is constant, and what it makes of the rest is at most the radius times ∫ |ρ|. Where K is straight,
/// as for a force on a mass, ρ is zero and nothing is lost in any direction along which K keeps its sign.
/// </remarks>
internal sealed class SampledStep
{
    /// <summary>An entry of K that its line fits so badly, as a fast decay, is better left to ρ altogether.</summary>
    private const double BadFit = 0.5;

    private readonly Flow? flow;

    public SampledStep(TruePlant plant, Rational[][] rates, Flow? flow, Bracket[] box, Signal[] signals, Quota quota)
    {
        this.flow = flow;
        var held = OneStep.Of(plant.Limits.SampleTime, plant.Sources, rates, quota);
        Early = Array.ConvertAll(held, row => (Rational[])[.. row]);
        (Late, Remainder) = (Array.ConvertAll(held, row => new Rational[row.Length]), new Rational[held.Length]);
        foreach (var i in Indices.Where(held.Length, i => flow is not null && plant.Sources[i] < 0))
        {
            var (time, loose) = (plant.Limits.SampleTime!.Value, default(Bracket));
            var bend = flow!.Derived([.. flow.Rates[i].Take(held.Length)]);
            var bends = Array.ConvertAll(flow.SpeedsWithin, speeds => Bracket.Times(bend, speeds));
            foreach (var j in Indices.Where(box.Length, j => signals[j] != Signal.Held))
            {
                quota.Spend(50 * flow.Parts);
                if (Array.TrueForAll(bends, each => each[j].IsZero))
                {
                    var slope = rates.Select((row, k) => quota.Pay(rates[i][k] * row[j])).Aggregate((sum, term) => sum + term);
                    (Early[i][j], Late[i][j]) = (time * (rates[i][j] + (time * slope)) / 2, time * rates[i][j] / 2);
                }
                else
                {
                    (Early[i][j], Late[i][j], var missed) =
                        Line(i, j, Array.ConvertAll(bends, each => each[j].Size), Bracket.Of(time));
                    loose += (Bracket)missed * box[j].Radius;
                }

                Early[i][plant.VariableCount] +=
                    quota.Pay((held[i][j] - Early[i][j] - Late[i][j]) * Rational.FromDouble(box[j].Middle));
            }

            // The hold's own matrices may be doubles. Where the row has a remainder anyway, that covers their rounding too.
            foreach (var j in Indices.Where(box.Length, j => !loose.IsZero && box[j].Size < 1e60))
            {
                loose += (Bracket)(flow.Changes[flow.Parts][i][j] - Bracket.Of(held[i][j] - (i == j ? 1 : 0))).Size * box[j].Size;
            }

            Remainder[i] = loose.High < 1e50 ? Rational.FromDouble(Rests.ShortAbove(loose.High)) : throw Flow.TooStiff();
        }
    }

    /// <summary>Over the columns of the rates, with each signal's early mean in its place.</summary>
    public Rational[][] Early { get; }

    /// <summary>Likewise for the late means. The other columns are zero.</summary>
    public Rational[][] Late { get; }

    /// <summary>Per state, how far the true successor can be from the sum of both.</summary>
    public Rational[] Remainder { get; }

    /// <summary>T P/2 and T Q/2 for the chord of an entry of K, moved to have its mean; and a bound on ∫ |ρ|.</summary>
    private (Rational Early, Rational Late, double Missed) Line(int i, int j, double[] bends, Bracket time)
    {
        var (speeds, parts) = (Array.ConvertAll(flow!.Speeds, each => each[i][j]), flow.Parts);

        // Over a part, |ρ| is at most the chord of its values at the ends, plus the sag of K.
        double Missed(double early, double late)
        {
            Bracket Off(int k) =>
                (speeds[k] - (2 * ((k * (Bracket)early) + ((parts - k) * (Bracket)late)) / (parts * time))).Size;
            var sum = bends.Select((bend, k) => (0.5 * (Off(k) + Off(k + 1))) + (flow.Sag * bend)).Aggregate((a, b) => a + b);
            return (flow.Length * sum).High;
        }

        var (mean, tilt) = (flow.Changes[parts][i][j].Middle / 2, time.Middle * (speeds[parts] - speeds[0]).Middle / 4);
        var (first, second, whole) = (Slant.Short(mean + tilt), Slant.Short(mean - tilt), Missed(0, 0));
        return Missed(first, second) is var missed && missed < BadFit * whole
            ? (Rational.FromDouble(first), Rational.FromDouble(second), missed)
            : (0, 0, whole);
    }
}
