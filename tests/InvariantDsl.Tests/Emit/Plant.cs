namespace InvariantDsl.Tests.Emit;

/// <summary>A case's system written out again in plain C#, so that it shares no number with the compiler.</summary>
/// <param name="Step">Writes the successor of (x, u, w) to its last argument.</param>
/// <param name="Allows">Whether (x, u) is within every limit.</param>
/// <param name="Extremes">The corners of W.</param>
/// <param name="Inputs">How many inputs there are.</param>
internal sealed record Plant(
    Action<double[],
    double[],
    double[],
    double[]> Step,
    Func<double[],
    double[],
    bool> Allows,
    double[][] Extremes,
    int Inputs = 1)
{
    private static readonly (int X, int Y)[] Obstacles =
        [(-8, 1), (-5, 5), (-13, -8), (-22, -2), (-11, 4), (-22, 3), (-10, -1), (-2, 7), (-15, -6), (-17, 5)];

    public static Plant Of(string name) => name switch
    {
        "rotor_inner_p10" => Rotorcraft(0.2, 0, (x, y) => InObstacle(x, y, 0)),
        "rotor_outer_p10_w1" => Rotorcraft(0.1, 0.0116, (x, y) => InObstacle(x, y, 0.0116)),
        "rotor_slanted" => Rotorcraft(0.1, 0, (x, y) => Math.Abs(x + 25) + 2 * Math.Abs(y - 3) < 3),
        "dead_zone" => Cart(
            (p, v, a) =>
                !(p is > -1 and < 2 && Math.Abs(v) > 1) && Math.Abs(a) is 0 or >= 0.4, [[-0.1], [-0.05], [0.02], [0.15]]),
        "joint_limit" => Cart((_, v, a) => Math.Abs(a + 0.4 * v) <= 1 && Math.Abs(a - 0.2 * v) <= 1.1, [[0]]),
        "hexagon" => new(
            (x, u, _, next) => (next[0], next[1]) = (x[0] + 0.2 * x[1] + u[0], 0.2 * x[0] + x[1] + u[1]),
            (x, u) => Math.Abs(x[0]) <= 1 && Math.Abs(x[1]) <= 1 && Math.Abs(u[0]) <= 0.1 && Math.Abs(u[1]) <= 0.1,
            [[]],
            Inputs: 2),
        "paper_inner" => new(
            (x, u, w, next) => (next[0], next[1]) = (x[1] + w[0], x[0] + x[1] + u[0] + w[0]),
            (x, u) => x[0] + x[1] <= 100 && x[1] - 3 * x[0] <= -50 && x[1] >= 26 && Math.Abs(u[0]) <= 100,
            [[-1], [1]]),
        "far_and_small" => new(
            (x, u, _, next) => (next[0], next[1]) = (x[0] + 5e7 * x[1] + 1250 * u[0], x[1] + 5e-5 * u[0]),
            (x, u) => x[0] is >= 2.0e6 and <= 2.1e6 && Math.Abs(x[1]) <= 3e-4 && Math.Abs(u[0]) <= 1,
            [[]]),
        "cart_pole" => CartPole(),
        _ => throw new ArgumentOutOfRangeException(nameof(name)),
    };

    private static bool InObstacle(double x, double y, double delta)
    {
        foreach (var centre in Obstacles)
        {
            if (Math.Abs(x - centre.X) < 4 - delta && Math.Abs(y - centre.Y) < 1 - delta)
            {
                return true;
            }
        }

        return false;
    }

    private static Plant Rotorcraft(double gust, double delta, Func<double, double, bool> isBlocked)
    {
        const double Tau = 2.6, Half = Tau * Tau / 2;
        double[] reach = [Half, Half, Tau, Tau];
        double[] Corner(int signs) => [.. reach.Select((size, i) => gust * 0.17 * size * (2 * (signs >> i & 1) - 1))];
        return new(
            (x, u, w, next) =>
            {
                for (var axis = 0; axis < 2; axis++)
                {
                    next[axis] = x[axis] + Tau * x[2 + axis] + Half * u[axis] + w[axis];
                    next[2 + axis] = x[2 + axis] + Tau * u[axis] + w[2 + axis];
                }
            },
            (x, u) => x[0] >= -35 - delta && x[0] <= 5 + delta && Math.Abs(x[1]) <= 10 + delta && !isBlocked(x[0], x[1])
                && Math.Max(Math.Abs(x[2]), Math.Abs(x[3])) <= 0.5 + delta
                && Math.Max(Math.Abs(u[0]), Math.Abs(u[1])) <= 0.17 + delta,
            [.. Enumerable.Range(0, 16).Select(Corner)],
            Inputs: 2);
    }

    private static Plant Cart(Func<double, double, double, bool> allows, double[][] extremes) => new(
        (x, u, w, next) => (next[0], next[1]) = (x[0] + 0.5 * x[1] + 0.125 * (u[0] + w[0]), x[1] + 0.5 * (u[0] + w[0])),
        (x, u) => Math.Abs(x[0]) <= 6 && Math.Abs(x[1]) <= 3 && Math.Abs(u[0]) <= 1 && allows(x[0], x[1], u[0]),
        extremes);

    /// <summary>Follows the continuous motion over a sample by its Taylor series.</summary>
    private static Plant CartPole() => new(
        (x, u, _, next) =>
        {
            x.CopyTo(next, 0);
            var (speed, angle, spin, force) = (x[1], x[2], x[3], u[0]);
            for (var order = 1; order <= 16; order++, force = 0)
            {
                var time = 0.05 / order;
                next[0] += time * speed;
                (speed, angle, spin) = (
                    time * (-0.1818 * speed + 2.6727 * angle + 1.8182 * force),
                    time * spin,
                    time * (-0.4545 * speed + 31.1818 * angle + 4.5455 * force));
                (next[1], next[2], next[3]) = (next[1] + speed, next[2] + angle, next[3] + spin);
            }
        },
        (x, u) =>
            Math.Abs(x[0]) <= 1 && Math.Abs(x[1]) <= 2 && Math.Abs(x[2]) <= 0.2 && Math.Abs(x[3]) <= 2 && Math.Abs(u[0]) <= 5,
        [[]]);
}
