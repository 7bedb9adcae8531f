using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Synthesis;

/// <summary>The paper's pre, after the disturbance has been taken off the set.</summary>
internal static class Predecessor
{
    /// <summary>
    /// The states of <paramref name="within"/> that some input takes into the target; null where there are none.
    /// </summary>
    /// <param name="plant">The dynamics.</param>
    /// <param name="frame">Holds the target.</param>
    /// <param name="target">A union.</param>
    /// <param name="within">What to intersect the result with.</param>
    /// <param name="room">How far inside its limits the input must be.</param>
    public static Region? Pre(this Plant plant, Polytope frame, Polytope[] target, Region within, double room)
    {
        // No one mode allows all that those of a switched plant do.
        List<Plane>? Reach() => plant.IsSwitched && plant.Modes.Length > 1
            ? []
            : plant.AnyInput.Shadow(target.Length == 1 ? target[0] : frame, within.Frame, room);
        if (
            target.Length == 0
            || Reach() is not { } reach
            || within.Frame.Clip(reach) is not { } bound
        )
        {
            return null;
        }

        var holes = Region.ClipAll(bound, Array.ConvertAll(within.Holes, hole => hole.Walls));
        if (target.Length > 1 || plant.Modes.Length > 1)
        {
            var modes = plant.Modes;
            var shadows = Budget.Map(target.Length * modes.Length, k =>
                modes[k % modes.Length].Shadow(target[k / modes.Length], bound, room) is { } planes ? bound.Clip(planes) : null
            );
            holes = Cover.Complement(bound, shadows.OfType<Polytope>().ToArray(), seeds: holes);
        }

        return Region.Of(bound, holes) is { IsEmpty: false } pre ? pre : null;
    }

    /// <summary>One step of the plain iteration, <c>pre(set) ∩ within</c>.</summary>
    public static Region? Pre(this Plant plant, Region set, Region within, double room = 0) =>
        set.Erode(plant.Disturbance) is { } target ? plant.Pre(target.Frame, target.Pieces(), within, room) : null;
}
