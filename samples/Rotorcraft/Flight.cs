using static Samples.Rotorcraft;

namespace Samples;

/// <param name="Path">From where the step began to where it ended.</param>
/// <param name="Corrected">Whether the rotor got another input than the pilot's.</param>
internal sealed record Step(State[] Path, bool Corrected)
{
    public State State => Path[0];

    public bool HitsObstacle => Path.Any(World.IsInObstacle);

    public bool BreaksLimit => !Path.All(World.IsWithinLimits);

    public bool Violation => HitsObstacle || BreaksLimit;
}

internal sealed record Flight(IReadOnlyList<Step> Steps)
{
    /// <summary>
    /// Where the pilot heads, and for how many steps: into or through an obstacle, and at last out of the field.
    /// </summary>
    private static readonly (double X, double Y, int Steps)[] Plan =
        [(-16, -3, 19), (-9, -7, 9), (-12, -2, 5), (-3, 1, 12), (-4, 5, 5), (8, 8, 13)];

    public string Summary =>
        $"{Steps.Count(step => step.HitsObstacle)} steps inside an obstacle, "
        + $"{Steps.Count(step => step.BreaksLimit)} out of the field or too fast, "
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
            var path = World.Advance(state, input, wind);
            steps.Add(new(path, (input.Ax, input.Ay) != (desired.Ax, desired.Ay)));
            state = path[^1];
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
