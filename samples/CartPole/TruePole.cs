namespace Samples;

/// <summary>A rod of 0.2 kg and 0.6 m on a cart of 0.5 kg, written apart from the model.</summary>
internal static class TruePole
{
    private const double Gravity = 9.8, Friction = 0.1;

    /// <summary>Of the position, the speed, the angle and the spin, with each mass times a factor.</summary>
    public static double[] Rates(double[] x, double force, double heavier = 1)
    {
        var (mass, moment, inertia) = (0.7 * heavier, 0.06 * heavier, 0.024 * heavier);
        var (sin, cos) = Math.SinCos(x[2]);
        var (push, torque) = (force - Friction * x[1] - moment * sin * x[3] * x[3], moment * Gravity * sin);
        var determinant = mass * inertia - moment * cos * moment * cos;
        var acceleration = (inertia * push + moment * cos * torque) / determinant;
        return [x[1], acceleration, x[3], (moment * cos * push + mass * torque) / determinant];
    }
}
