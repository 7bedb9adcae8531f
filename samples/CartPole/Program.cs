using Samples;
using static Samples.CartPole;

const int Steps = 1200;

Console.WriteLine($"A badly tuned controller is to balance a pole for {Steps * SampleTime:F0} s, on a track 2 m long.");
Console.WriteLine("The pole swings by its true equations, and the sensors are off by up to 0.5% of a limit.");
Console.WriteLine($"Without the guard: {Run(guarded: false)}");
Console.WriteLine($"With the guard:    {Run(guarded: true)}");

static string Run(bool guarded)
{
    var random = new Random(1);
    double Within(double size) => size * (2 * random.NextDouble() - 1);
    double[] x = [0, 0, 0.03, 0], limits = [1, 2, 0.2, 2];
    var (guard, farthest, steepest, corrected) = (default(Controller.Guard), 0.0, 0.0, 0);
    for (var step = 1; step <= Steps; step++)
    {
        var seen = new State([.. x.Zip(limits, (value, limit) => value + Within(0.005 * limit))]);

        // It has too little damping, and never looks at where the cart is.
        var u = new Input(Math.Clamp(-12 * seen.Angle - 0.2 * seen.Spin, -5, 5));
        if (guarded && Controller.Filter(seen, u, out u, ref guard) != Controller.Outcome.Passed)
        {
            corrected++;
        }

        var force = u.Force + Within(0.1);
        x = RungeKutta.Advance(x, SampleTime, at => TruePole.Rates(at, force));
        (farthest, steepest) = (Math.Max(farthest, Math.Abs(x[0])), Math.Max(steepest, Math.Abs(x[2])));
        if (x.Zip(limits).Any(each => Math.Abs(each.First) > each.Second))
        {
            var what = farthest > 1 ? "the cart leaves the track" : steepest > 0.2 ? "the pole tips too far" : "it moves too fast";
            return $"{what} after {step * SampleTime:F2} s";
        }
    }

    return $"the pole stays up, within {steepest:F3} rad and {farthest:F3} m; {corrected} of {Steps} inputs corrected";
}
