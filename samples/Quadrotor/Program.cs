using Samples;
using static Samples.Quadrotor;

const int Steps = 1200;

Console.WriteLine($"A reckless pilot chases points in and beyond a room for {Steps * SampleTime:F0} s, in gusts.");
Console.WriteLine("The thrust turns with the craft, and the sensors are off by up to 0.2% of a limit.");
Console.WriteLine($"Without the guard: {Fly(guarded: false)}");
Console.WriteLine($"With the guard:    {Fly(guarded: true)}");

static string Fly(bool guarded)
{
    var random = new Random(1);
    double Within(double size) => size * (2 * random.NextDouble() - 1);
    double[] x = new double[StateCount], limits = [2, 2, 1, 2, 2, 2, 0.4, 0.4, 0.4, 4, 4, 4];
    var (guard, goal, nearest, corrected) = (default(Controller.Guard), (0.0, 0.0, 0.0), double.PositiveInfinity, 0);
    for (var step = 0; step < Steps; step++)
    {
        goal = step % 60 == 0 ? (Within(4), Within(4), Within(2)) : goal;
        var seen = new State([.. x.Zip(limits, (value, limit) => value + Within(0.002 * limit))]);
        var u = Pilot(seen, goal);
        if (guarded && Controller.Filter(seen, u, out u, ref guard) != Controller.Outcome.Passed)
        {
            corrected++;
        }

        double[] motors = [u.Front, u.Left, u.Back, u.Right], gust = [Within(0.3), Within(0.3), Within(0.3)];
        x = RungeKutta.Advance(x, SampleTime, at => TrueQuadrotor.Rates(at, motors, gust));
        nearest = Math.Min(nearest, limits.Zip(x[..3], (wall, position) => wall - Math.Abs(position)).Min());
        if (nearest < 0)
        {
            var what = x[2] > 1 ? "the ceiling" : x[2] < -1 ? "the floor" : "a wall";
            return $"it hits {what} after {(step + 1) * SampleTime:F2} s";
        }

        if (guarded && x.Zip(limits).Any(each => Math.Abs(each.First) > each.Second))
        {
            return $"it breaks a limit at {new State(x)}";
        }
    }

    var gap = Math.Ceiling(1000 * nearest);
    return $"it keeps every limit, and comes within {gap} mm of a wall; {corrected} of {Steps} inputs corrected";
}

// Leans hard towards the goal, and knows nothing of walls.
static Input Pilot(State x, (double X, double Y, double Z) goal)
{
    static double Lean(double distance, double speed) => Math.Clamp((4 * distance - 2 * speed) / 9.81, -0.6, 0.6);
    static double Motor(double thrust) => Math.Clamp(thrust, -0.6, 0.6);
    var lift = (4 * (goal.Z - x.Z) - 2 * x.Vz) / 8;
    var roll = (60 * (-Lean(goal.Y - x.Y, x.Vy) - x.Roll) - 12 * x.P) / 120;
    var pitch = (60 * (Lean(goal.X - x.X, x.Vx) - x.Pitch) - 12 * x.Q) / 120;
    var yaw = (-4 * x.Yaw - 4 * x.R) / 16;
    return new Input(
        front: Motor(lift - pitch + yaw),
        left: Motor(lift + roll - yaw),
        back: Motor(lift + pitch + yaw),
        right: Motor(lift - roll - yaw));
}
