namespace Samples;

/// <summary>A quadrotor of 0.5 kg whose thrust turns with it, written apart from the model.</summary>
internal static class TrueQuadrotor
{
    private const double Gravity = 9.81;

    /// <summary>Of the model's states, with the mass and the inertia times a factor.</summary>
    public static double[] Rates(double[] x, double[] motors, double[] gust, double heavier = 1)
    {
        var (roll, pitch, yaw) = (Math.SinCos(x[6]), Math.SinCos(x[7]), Math.SinCos(x[8]));
        var (thrust, turn) = ((Gravity + 2 * motors.Sum()) / heavier, roll.Sin * x[10] + roll.Cos * x[11]);
        return
        [
            .. x[3..6],
            thrust * (roll.Cos * pitch.Sin * yaw.Cos + roll.Sin * yaw.Sin) + gust[0],
            thrust * (roll.Cos * pitch.Sin * yaw.Sin - roll.Sin * yaw.Cos) + gust[1],
            thrust * roll.Cos * pitch.Cos - Gravity + gust[2],
            x[9] + turn * pitch.Sin / pitch.Cos,
            roll.Cos * x[10] - roll.Sin * x[11],
            turn / pitch.Cos,
            60 * (motors[1] - motors[3]) / heavier,
            60 * (motors[2] - motors[0]) / heavier,
            4 * (motors[0] - motors[1] + motors[2] - motors[3]) / heavier,
        ];
    }
}
