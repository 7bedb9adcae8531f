using static Samples.CartPole;

const int Steps = 1200;

Console.WriteLine($"A badly tuned controller is to balance a pole for {Steps * SampleTime:F0} s, on a track 2 m long.");
Console.WriteLine($"Without the filter: {Run(filtered: false)}");
Console.WriteLine($"With the filter:    {Run(filtered: true)}");

static string Run(bool filtered)
{
    var random = new Random(1);
    var x = new State(position: 0, speed: 0, angle: 0.03, spin: 0);
    double farthest = 0, steepest = 0;
    var corrected = 0;
    for (var step = 1; step <= Steps; step++)
    {
        // It has too little damping, and never looks at where the cart is.
        var u = new Input(Math.Clamp(-12 * x.Angle - 0.2 * x.Spin, -5, 5));
        if (filtered && !Controller.IsSafe(x, u))
        {
            corrected++;
            if (!Controller.TryFilter(x, u, out u))
            {
                return $"no input is safe at {x}";
            }
        }

        x = Advance(x, u.Force + 0.1 * (2 * random.NextDouble() - 1));
        (farthest, steepest) = (Math.Max(farthest, Math.Abs(x.Position)), Math.Max(steepest, Math.Abs(x.Angle)));
        if (farthest > 1 || steepest > 0.2)
        {
            return $"{(farthest > 1 ? "the cart leaves the track" : "the pole tips too far")} after {step * SampleTime:F2} s";
        }
    }

    return $"the pole stays up, within {steepest:F3} rad and {farthest:F3} m; {corrected} of {Steps} inputs corrected";
}

// The plant over one sample, by the midpoint rule in small steps.
static State Advance(State x, double force)
{
    const int Parts = 200;
    for (var part = 0; part < Parts; part++)
    {
        x = Move(x, Move(x, x, force, SampleTime / Parts / 2), force, SampleTime / Parts);
    }

    return x;
}

static State Move(State from, State slopeAt, double force, double time) => new(
    from.Position + time * slopeAt.Speed,
    from.Speed + time * (-0.1818 * slopeAt.Speed + 2.6727 * slopeAt.Angle + 1.8182 * force),
    from.Angle + time * slopeAt.Spin,
    from.Spin + time * (-0.4545 * slopeAt.Speed + 31.1818 * slopeAt.Angle + 4.5455 * force));
