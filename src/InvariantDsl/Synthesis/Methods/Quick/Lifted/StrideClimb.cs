using InvariantDsl.Numerics;

namespace InvariantDsl.Synthesis.Methods.Quick.Lifted;

/// <summary>
/// Shortens a governor's first strides or all of them, whichever gains more for its rows. It may pay for that by longer late
/// strides or a shorter plan.
/// </summary>
/// <param name="known">A set that has been worked out, from which the size of the others is told.</param>
/// <param name="finest">The shortest stride that is of any use.</param>
/// <param name="bytes">The table's share.</param>
internal sealed class StrideClimb(LiftedSet known, int finest, int bytes)
{
    /// <summary>Of the volume: what a step must gain, and what one beyond the table's share must.</summary>
    private const double LeastGain = 0.002, LeastGainBeyond = 0.012;

    /// <summary>A lightly damped plant loses much to any stride, and may take so many times its share.</summary>
    private const double MostShares = 2.5;

    public Governor From(Governor start)
    {
        var (best, volume) = (start, Tuner.Volume(start));
        for (var round = 0; round < 10 && best.Tuning is var at && at.Stride > finest; round++)
        {
            var shorter = at.WithStride(Math.Max(finest, at.Stride * 2 / 3));
            Tuning[] near = [shorter, at with { Ramp = at.Ramp * 0.55 }];
            Tuning[] thrifty =
            [
                at with { Ramp = at.Ramp * 0.8 },
                at.WithStride(at.Stride * 3 / 2) with { Ramp = at.Ramp / 2 },
                shorter with { Terms = Math.Max(1, at.Terms * 3 / 4) },
            ];
            Tuning[] tried = [.. near.Concat(near.All(Fits) ? [] : thrifty).Where(each => BytesFor(each) <= MostShares * bytes)];
            var found = Budget.Map(tried.Length, k =>
            {
                var governor =
                    tried[k].Stride < at.Stride ? Tuner.Best(start.Plant, tried[k]) : Governor.For(start.Plant, tried[k]);
                return (Governor: governor!, Gain: governor is null ? 0 : (Tuner.Volume(governor) / volume) - 1);
            });
            var (next, gain) = found
                .Where((each, k) => each.Gain > (Fits(tried[k]) ? LeastGain : LeastGainBeyond))
                .OrderByDescending(each => each.Gain / Math.Max(0.1, (BytesFor(each.Governor.Tuning) / BytesFor(at)) - 1))
                .FirstOrDefault();
            if (next is null)
            {
                break;
            }

            (best, volume) = (next, volume * (1 + gain));
        }

        return best;
    }

    /// <summary>The most bytes that the end of a climb may turn out to take.</summary>
    public double Allowed(Tuning top) => Fits(top) ? bytes : 1.1 * MostShares * bytes;

    private bool Fits(Tuning tuning) => 1.03 * BytesFor(tuning) <= bytes;

    /// <summary>The same stretches of time need rows, as many as there are strides in them.</summary>
    private double BytesFor(Tuning other)
    {
        var (governor, own) = (known.Governor, known.Governor.Tuning);
        return known.Rows.Sum(row => (double)own.StrideAt(row.Ahead) / other.StrideAt(row.Ahead))
            * Size.PerLiftedRow(governor.Dimension + (governor.Plant.FreeCount * (other.Terms - own.Terms)));
    }
}
