using InvariantDsl.Diagnostics;

namespace InvariantDsl.Dynamics.Nonlinear;

/// <summary>Bounds a·x between two samples, from what is known of it at both.</summary>
/// <remarks>
/// Each varying signal is its middle, which is held like the rest of z, plus a part within its radius. So the greatest a·x(t)
/// from a given z is φ(t) = a·x(0) + aΔ(t) z + H(t), where H(t) is the sum over the signals of radius · ∫₀ᵗ |aΔ′|. The proof
/// shows that <i>every</i> successor keeps the limits, so φ(T) is bounded as well as φ(0). For any λ from 0 to 1,
/// <code>φ(t) ≤ (1 - λ) φ(0) + λ φ(T) + (aΔ(t) - λ aΔ(T)) z + H(t) - λ H(T).</code>
/// That is bounded over the box of z at the end of each of the flow's parts, each with its best λ. Within a part, φ is above its
/// chord by at most h²/8 times the greatest -φ″, and φ″ is aAΔ′(t) times z with each signal at some point of its range.
/// </remarks>
/// <param name="flow">Of the affine part.</param>
/// <param name="box">Per column: the states at the start, and whatever else acts.</param>
/// <param name="signals">Per column, how it behaves over the sample.</param>
/// <param name="quota">Pays for the work.</param>
internal sealed class Paths(Flow flow, Bracket[] box, Signal[] signals, Quota quota)
{
    private readonly Bracket[] held = [.. box.Select((range, j) => signals[j] == Signal.Held ? range : range.Middle)];
    private readonly double[] radii = [.. box.Select((range, j) => signals[j] == Signal.Held ? 0 : range.Radius)];

    /// <summary>How far a·x can rise above a bound that it keeps at the start.</summary>
    /// <param name="row">a.</param>
    /// <param name="rise">How much higher its bound at the end is; null where it has none there.</param>
    public double Overshoot(Bracket[] row, double? rise)
    {
        var (last, bend) = (Bracket.Times(row, flow.Changes[flow.Parts]), flow.Derived(row));
        var (atEnd, pushed, before, most) = ((rise ?? 0) - SurelyPushed(last), default(Bracket), 0.0, 0.0);
        for (var k = 0; k < flow.Parts; k++)
        {
            quota.Spend(box.Length * (30 + row.Length));
            var speed = Bracket.Times(row, flow.SpeedsWithin[k]);
            for (var j = 0; j < radii.Length; j++)
            {
                pushed += flow.Length * speed[j].Size * radii[j];
            }

            var change = Bracket.Times(row, flow.Changes[k + 1]);
            var after = (pushed + Bracket.Dot(change, held)).High;
            for (var j = 0; j <= last.Length && rise is not null; j++)
            {
                // The bound is convex in λ, with a kink where each column's coefficient changes its sign.
                if ((j < last.Length ? change[j].Middle / last[j].Middle : 1) is > 0 and <= 1 and var share)
                {
                    after = Math.Min(after, (pushed + (share * atEnd) + Blend(change, share, last)).High);
                }
            }

            var sag = flow.Sag * Math.Max(0, -Bracket.Dot(Bracket.Times(bend, flow.SpeedsWithin[k]), box).Low);
            (most, before) = (Math.Max(most, (Math.Max(before, after) + sag).High), after);
        }

        return double.IsNaN(most) ? double.PositiveInfinity : most;
    }

    /// <summary>The first variable without a bound that moves a·x, or -1.</summary>
    public int Unbounded(Bracket[] row)
    {
        var change = Bracket.Times(row, flow.Changes[flow.Parts]);
        return Enumerable.Range(0, box.Length).Where(j => !change[j].IsZero && box[j].Size > 1e60).DefaultIfEmpty(-1).First();
    }

    private Bracket Blend(Bracket[] change, double share, Bracket[] last)
    {
        quota.Spend(10 * change.Length);
        Bracket sum = default;
        for (var j = 0; j < change.Length; j++)
        {
            sum += (change[j] - (share * last[j])) * held[j];
        }

        return sum;
    }

    /// <summary>
    /// At most H(T), by constant signals. Of those that are tied together, any one can reach its end, whatever the others then
    /// do.
    /// </summary>
    private Bracket SurelyPushed(Bracket[] last)
    {
        Bracket free = default, against = default;
        var strongest = 0.0;
        for (var j = 0; j < last.Length; j++)
        {
            // The box has been rounded outwards, so a signal surely reaches just short of its ends.
            var reach = last[j].Least * (radii[j] - (1e-15 * (Bracket)box[j].Size));
            free += signals[j] == Signal.Free ? reach : 0;
            against += signals[j] == Signal.Tied ? last[j].Size * (Bracket)radii[j] : 0;
            strongest = signals[j] == Signal.Tied ? Math.Max(strongest, reach.Low) : strongest;
        }

        return free + (2 * strongest) - against;
    }
}

internal enum Signal
{
    /// <summary>Constant over a sample; or a state, at the start of one.</summary>
    Held,

    /// <summary>Anywhere in its range at any instant.</summary>
    Free,

    /// <summary>The same, but for constraints that it shares with others.</summary>
    Tied,
}
