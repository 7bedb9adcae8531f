using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Synthesis.Places;

namespace InvariantDsl.Synthesis.Methods.Quick.Lifted;

/// <summary>Chooses a governor's effort and duration, by climbing on an estimate of the safe volume.</summary>
internal static class Tuner
{
    private const int MostRounds = 6;

    /// <summary>A softer or longer choice costs rows, so it must gain this share. The way back may lose half as much.</summary>
    private const double LeastGain = 0.004;

    /// <summary>All lower values give about the same loop, and the climb would not find its way back from them.</summary>
    private const double LeastDuration = 0.125, LeastEffort = 1 / 4096.0;

    /// <summary>A disturbance that one regulator cannot hold within the limits, a far stiffer or softer one may.</summary>
    private static readonly double[] FarEfforts = [1 / 4096.0, 1 / 256.0, 1 / 16.0, 16, 256, 4096];

    public static Governor? Best(LiftedPlant plant, Tuning start)
    {
        var tried = new HashSet<Tuning>();
        List<(Governor Governor, double Volume)> Try(IEnumerable<Tuning> tunings)
        {
            Tuning[] fresh = [.. tunings.Where(tried.Add)];
            var found = Budget.Map(fresh.Length, k => Governor.For(plant, fresh[k]) is { } one ? (one, Volume(one)) : default);
            return [.. found.Where(each => each.one is not null)];
        }

        var first = Try([start]);
        var isTight = plant.FreeCount > 0 && start.Weights is null && !first.Exists(each => each.Governor.SetPoints.AreAmple);
        first.AddRange(isTight ? Try(Balanced(plant, start)) : []);
        var far = FarEfforts.Select(by => start with { Effort = start.Effort * by });
        first = first is [] && plant.FreeCount > 0 ? Try(far) : first;
        var best = first.OrderByDescending(each => each.Volume).FirstOrDefault();
        for (var round = 0; round < MostRounds && plant.FreeCount > 0 && best.Governor?.Tuning is { } at; round++)
        {
            double Worth((Governor Governor, double Volume) each) =>
                each.Volume * (each.Governor.Tuning.Effort > at.Effort || each.Governor.Tuning.Duration > at.Duration
                    ? 1 - LeastGain
                    : 1 + (LeastGain / 2));
            var near = Try(
            [
                at with { Effort = at.Effort * 4 },
                at with { Effort = Math.Max(Math.Min(at.Effort, LeastEffort), at.Effort / 4) },
                at with { Duration = at.Duration * 2 },
                at with { Duration = Math.Max(Math.Min(at.Duration, LeastDuration), at.Duration / 2) },
            ]);
            if (!near.Exists(each => Worth(each) > best.Volume))
            {
                break;
            }

            best = near.OrderByDescending(Worth).First();
        }

        return best.Governor;
    }

    /// <summary>
    /// Regulators that spread the disturbance ever more evenly over the ranges: weight moves to whatever it fills most. There are
    /// none where it fills little of any.
    /// </summary>
    private static IEnumerable<Tuning> Balanced(LiftedPlant plant, Tuning tuning)
    {
        const int Rounds = 12;
        const double Little = 0.15, LeastWeight = 1e-3;
        for (var round = 1; round <= Rounds && Governor.Tube(plant, tuning) is { } tube && tube.Max() > Little; round++)
        {
            var weights = Vectors.Of(tube.Length, k => (tuning.Weights?[k] ?? 1) * Math.Max(0.3, tube[k] / tube.Max()));
            tuning = tuning with { Weights = Array.ConvertAll(weights, weight => Math.Max(LeastWeight, weight / weights.Max())) };
            if (round % 3 == 0)
            {
                yield return tuning;
            }
        }
    }

    /// <summary>A measure of a governor's set that takes no iteration. Later strides are sampled more and more thinly.</summary>
    public static double Volume(Governor governor)
    {
        var (n, dimension) = (governor.Plant.Dynamics.Length, governor.Dimension);
        List<Slab> slabs = [.. governor.SetPoints.Limits];
        foreach (var limit in governor.Limits.Take(governor.Limits.Length - (dimension - n)))
        {
            var slab = limit;
            for (int stride = 0, due = 0; slab.Ahead <= governor.Settling; stride++, slab = governor.Before(slab))
            {
                if (stride == due)
                {
                    slabs.Add(slab);
                    due += 1 + (stride / 5);
                }
            }
        }

        double[] half = [1, .. Enumerable.Repeat(governor.PlanBound / 2, dimension - n)],
            rest = governor.SetPoints.Rest.Slice(0, n);
        double SafeShare(double[] direction)
        {
            var rows = new Constraints(half.Times(-1), half);
            foreach (var (row, (low, high)) in slabs)
            {
                var start = rest.Dot(row) + row[dimension];
                rows.Add([direction.Dot(row), .. row.AsSpan(n, dimension - n)], low - start, high - start);
            }

            return new Simplex(rows).Maximize(Vectors.Axis(half.Length, 0));
        }

        var volume = Rays.Volume(rest, Rays.Few(n), SafeShare);
        return Focusing.Worth(governor.Plant.Problem, governor.Plant.States, rest, SafeShare, volume);
    }
}
