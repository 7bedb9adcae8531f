using InvariantDsl.Geometry;
using InvariantDsl.Model;

namespace InvariantDsl.Synthesis;

/// <summary>Tells "no safe controller exists" from "none was found".</summary>
internal static class Emptiness
{
    /// <summary>
    /// Runs the plain iteration with every rounding taken in its favour: all sets are grown by far more than the kernel's
    /// tolerance, so that even a single point survives. Returns whether it empties, as against settling.
    /// </summary>
    public static bool Holds(Plant plant, Region safe, Steps steps)
    {
        var favour = 50 * Tolerance.Distance * plant.Precision.Magnitude;
        Region? Grown(Region? set) => set?.MovedOut(_ => favour);

        var within = Grown(safe);
        for (var current = within; current is not null;)
        {
            steps.Begin();
            var core = Grown(current)?.Erode(plant.Disturbance);
            var targets = core?.Pieces() ?? [];
            current = core is null ? null : plant.Pre(core.Frame, targets, within!, -favour);
            var overhang = Grown(current) is { } next ? new Erosion(next, plant.Disturbance, _ => -100 * favour).Overhang(targets, steps.IsWatched) : 0;
            steps.End(plant, current, overhang);
            if (current is not null && overhang == 0)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The greatest percentage of the disturbance at which the search finds a set, by bisection; -1 where not even 0 does.</summary>
    public static int ToleratedPercent(Plant plant, Region safe, Func<Steps> newSteps)
    {
        var aim = new Goal(plant.Moves.Times(Math.Max(1e-4, plant.Precision.LeastMargin)));
        var (tolerated, fatal) = (-1, 100);
        while (fatal - tolerated > 1)
        {
            var percent = (tolerated + fatal) / 2;
            var calmer = plant with { Disturbance = Array.ConvertAll(plant.Disturbance, body => body.Times(percent / 100.0)) };
            (tolerated, fatal) = InnerIteration.Run(calmer, safe, aim, Goal.Provable(plant), newSteps()) is null ? (tolerated, percent) : (percent, fatal);
        }

        return tolerated;
    }
}
