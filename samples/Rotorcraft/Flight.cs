using static Samples.Rotorcraft;

namespace Samples;

/// <param name="State">Where the step began.</param>
/// <param name="Corrected">Whether the rotor got another input than the pilot's.</param>
internal sealed record Step(State State, bool Corrected)
{
    public bool Violation => World.IsInObstacle(State) || !World.IsWithinLimits(State);
}

internal sealed record Flight(IReadOnlyList<Step> Steps)
{
    /// <summary>
    /// Where the pilot heads, and for how many steps: into or through an obstacle, and at last out of the field.
    /// </summary>
    private static readonly (double X, double Y, int Steps)[] Plan =
        [(-16, -3, 19), (-9, -7, 9), (-12, -2, 5), (-3, 1, 12), (-4, 5, 5), (8, 8, 13)];

    public string Summary =>
        $"{Steps.Count(step => World.IsInObstacle(step.State))} steps inside an obstacle, "
        + $"{Steps.Count(step => !World.IsWithinLimits(step.State))} out of the field or too fast, "
        + $"{Steps.Count(step => step.Corrected)} inputs corrected";

    public static Flight Fly(Func<State, Input, Input> guard)
    {
        var (wind, noise) = (new Random(1), new Random(2));
        var state = new State(px: -33, py: 2, vx: 0, vy: 0);
        var steps = new List<Step>();
        foreach (var target in Plan.SelectMany(leg => Enumerable.Repeat(leg, leg.Steps)))
        {
            var seen = World.Sense(state, noise);
            var desired = Pilot(seen, target.X, target.Y);
            var input = guard(seen, desired);
            steps.Add(new(state, (input.Ax, input.Ay) != (desired.Ax, desired.Ay)));
            state = World.Advance(state, input, wind);
        }

        return new(steps);
    }

    /// <summary>Heads straight for a point at nearly top speed, whatever is in the way.</summary>
    private static Input Pilot(State x, double targetX, double targetY)
    {
        var (east, north) = (targetX - x.Px, targetY - x.Py);
        var pace = 0.8 * World.TopSpeed / Math.Max(1, Math.Sqrt(east * east + north * north));
        static double Thrust(double wanted, double speed) =>
            Math.Clamp((wanted - speed) / World.Tau, -World.TopThrust, World.TopThrust);
        return new(Thrust(pace * east, x.Vx), Thrust(pace * north, x.Vy));
    }
}
