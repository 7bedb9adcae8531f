using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Synthesis.Tables;

namespace InvariantDsl.Synthesis.Methods.Quick.Lifted;

/// <summary>
/// The states that have a plan under which a governor keeps every limit. It takes linear programs and no vertices, so it serves
/// plants of any size.
/// </summary>
/// <param name="Governor">The loop.</param>
/// <param name="Rows">Its admissible set.</param>
/// <param name="Iterations">How many strides ahead that looks.</param>
internal sealed record LiftedSet(Governor Governor, Slab[] Rows, int Iterations)
{
    /// <summary>How far a stride may move a state, in half ranges: at first, and at the least where the table has room.</summary>
    private const double FirstPace = 1, FinestPace = 0.06;

    /// <summary>A set that cannot be made to fit its share of bytes is better than none, up to this many rows.</summary>
    private const int MostRows = 6000;

    /// <summary>A table is made to fit only while the set keeps this share of its volume.</summary>
    private const double LeastKept = 0.85;

    private int Bytes => Rows.Length * Size.PerLiftedRow(Governor.Dimension);

    /// <summary>Null where it finds none.</summary>
    public static LiftedSet? Find(Problem problem, InputHull hull, int bytes, Run run)
    {
        var plant = new LiftedPlant(problem, hull, run.Attempt);
        var pace = CoarseSteps.Paces(Array.ConvertAll(plant.Dynamics, row => row.Slice(0, row.Length - 1))).Max();
        var terms = plant.FreeCount switch { <= 1 => 6, 2 => 5, <= 4 => 4, <= 8 => 3, _ => 2 };
        terms += problem.Focus is null ? 0 : terms;

        // Long strides can make a lightly damped plant seem unstable.
        var start = new Tuning(CoarseSteps.Stride(pace, FirstPace), Effort: 1, Duration: 1, terms);
        var governor = Tuner.Best(plant, start);
        while (governor is null && start.Stride > 1)
        {
            start = start with { Stride = (start.Stride + 3) / 4 };
            governor = Tuner.Best(plant, start);
        }

        if (governor is null)
        {
            return null;
        }

        var set = Of(governor, run);
        var finer = set?.Finer(CoarseSteps.Stride(pace, FinestPace), bytes, run);
        return set?.Bytes <= bytes || !ReferenceEquals(finer, set) ? finer : Smaller(governor, set, bytes, run);
    }

    public LiftedSolution Build() => LiftedTableBuilder.Build(this);

    private static LiftedSet? Of(Governor? governor, Run run)
    {
        var steps = run.Steps("quick, a lifted set");
        var set = governor is not null && AdmissibleSet.Of(governor, MostRows, steps) is { } rows
            ? new LiftedSet(governor, rows, steps.Count)
            : null;
        return set;
    }

    /// <summary>Spares bytes by shorter plans or by longer strides, whichever loses less, until the table fits.</summary>
    private static LiftedSet? Smaller(Governor governor, LiftedSet? set, int bytes, Run run)
    {
        var least = LeastKept * Tuner.Volume(governor);
        for (var round = 0; round < 6 && !(set?.Bytes <= bytes); round++)
        {
            var tuning = governor.Tuning;
            Tuning[] cheaper =
            [
                tuning with { Terms = tuning.Terms * 3 / 4 },
                tuning.WithStride(tuning.Stride + 1 + (tuning.Stride / 2)),
            ];
            var (next, volume) = cheaper
                .Where(each => each.Terms > 0)
                .Select(each => Tuner.Best(governor.Plant, each))
                .Select(each => (each, Volume: each is null ? 0 : Tuner.Volume(each)))
                .OrderByDescending(each => each.Volume)
                .First();
            if (next is null || (set is not null && volume < least))
            {
                break;
            }

            governor = next;
            set = Of(governor, run) is { } other && !(other.Bytes >= set?.Bytes) ? other : set;
        }

        return set;
    }

    /// <summary>Climbs to the finest strides that are worth their bytes. Only the end of a climb is worked out.</summary>
    private LiftedSet Finer(int finest, int bytes, Run run)
    {
        var (best, latest) = (this, this);
        for (var round = 0; round < 3; round++)
        {
            var climb = new StrideClimb(latest, finest, bytes);
            var top = climb.From(best.Governor);
            if (top == best.Governor || Of(top, run) is not { } set)
            {
                break;
            }

            (best, latest) = (set.Bytes <= climb.Allowed(top.Tuning) ? set : best, set);
        }

        return best;
    }
}
