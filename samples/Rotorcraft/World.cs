using static Samples.Rotorcraft;

namespace Samples;

/// <summary>The simulated rotorcraft and its field, written apart from the model, as the real ones would be.</summary>
internal static class World
{
    public const double Tau = 2.6, TopSpeed = 0.5, TopThrust = 0.17;
    public const double West = -35, East = 5, South = -10, North = 10;
    public const double ObstacleWidth = 8, ObstacleHeight = 2;

    public static readonly (double X, double Y)[] Obstacles =
        [(-8, 1), (-5, 5), (-13, -8), (-22, -2), (-11, 4), (-22, 3), (-10, -1), (-2, 7), (-15, -6), (-17, 5)];

    public static State Sense(State x, Random noise)
    {
        double Within(double size) => size * (2 * noise.NextDouble() - 1);
        return new(x.Px + Within(0.02), x.Py + Within(0.02), x.Vx + Within(0.005), x.Vy + Within(0.005));
    }

    /// <summary>The states along one step, in a gust of full strength. The craft is heavier than its model.</summary>
    public static State[] Advance(State x, Input u, Random wind)
    {
        const int Parts = 12;
        double Gusty(double thrust) => thrust / 1.05 + 0.2 * TopThrust * (2 * wind.Next(2) - 1);
        var (ax, ay) = (Gusty(u.Ax), Gusty(u.Ay));
        State After(double t) =>
            new(x.Px + t * x.Vx + t * t / 2 * ax, x.Py + t * x.Vy + t * t / 2 * ay, x.Vx + t * ax, x.Vy + t * ay);
        return [.. Enumerable.Range(0, Parts + 1).Select(part => After(Tau * part / Parts))];
    }

    public static bool IsInObstacle(State x) =>
        Obstacles.Any(centre => Math.Abs(x.Px - centre.X) < ObstacleWidth / 2 && Math.Abs(x.Py - centre.Y) < ObstacleHeight / 2);

    public static bool IsWithinLimits(State x) =>
        x.Px is >= West and <= East && x.Py is >= South and <= North && Math.Max(Math.Abs(x.Vx), Math.Abs(x.Vy)) <= TopSpeed;
}
