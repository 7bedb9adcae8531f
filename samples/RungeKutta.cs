namespace Samples;

internal static class RungeKutta
{
    private const int Parts = 5;

    /// <summary>The state after some time, by the classical method of the fourth order.</summary>
    public static double[] Advance(double[] x, double time, Func<double[], double[]> rates)
    {
        var step = time / Parts;
        double[] Along(double[] slope, double share) => [.. x.Zip(slope, (value, rate) => value + share * step * rate)];
        for (var part = 0; part < Parts; part++)
        {
            var first = rates(x);
            var second = rates(Along(first, 0.5));
            var third = rates(Along(second, 0.5));
            var fourth = rates(Along(third, 1));
            x = Along([.. first.Select((rate, j) => rate + 2 * second[j] + 2 * third[j] + fourth[j])], 1.0 / 6);
        }

        return x;
    }
}
