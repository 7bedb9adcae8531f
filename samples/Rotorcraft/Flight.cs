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
    /// <summary>Where the pilot heads, and for how many steps: mostly into an obstacle, and once out of the field.</summary>
    private static readonly (double X, double Y, int Steps)[] Plan =
        [(-22, 3, 11), (-12, 1, 16), (-17, -2, 5), (-15, -6, 7), (-4, -4, 12), (-6, 1, 8), (1, 0, 8), (-2, 7, 9), (9, 3, 9)];

    public string Summary =>
        $"{Steps.Count(step => step.Violation)} violations, {Steps.Count(step => World.IsInObstacle(step.State))} of them inside an obstacle;"
        + $" {Steps.Count(step => step.Corrected)} inputs corrected";

    public static Flight Fly(Func<State, Input, Input> guard)
    {
        var wind = new Random(1);
        var state = new State(px: -32, py: 8, vx: 0, vy: 0);
        var steps = new List<Step>();
        foreach (var target in Plan.SelectMany(leg => Enumerable.Repeat(leg, leg.Steps)))
        {
            var desired = Pilot(state, target.X, target.Y);
            var input = guard(state, desired);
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
        static double Thrust(double wanted, double speed) => Math.Clamp((wanted - speed) / World.Tau, -World.TopThrust, World.TopThrust);
        return new(Thrust(pace * east, x.Vx), Thrust(pace * north, x.Vy));
    }
}
