using InvariantDsl.Audit.Solvers;
using InvariantDsl.Model;

namespace InvariantDsl.Audit.Sensing;

/// <summary>The start and the disturbances that drive an observer's error furthest, read off its impulse response.</summary>
/// <param name="problem">The plant as stated. Where its matrices only stand for it, the signals are nearly the worst.</param>
/// <param name="observer">Only its gains matter.</param>
/// <param name="random">Chooses wherever the error does not care.</param>
internal sealed class WorstSignals(Problem problem, Observer observer, Random random)
{
    private readonly double[][] a = Rounded(problem.A), e = Rounded(problem.E);
    private readonly double[][] c = Rounded(problem.Sensors!.C), f = Rounded(problem.Sensors.F);
    private readonly Func<double[], double[]> disturbance = Farthest(problem.Assumed, random);
    private readonly Func<double[], double[]>? start =
        problem.Start is { Surely: [_, ..] pieces } ? Farthest(pieces, random) : null;

    /// <summary>A disturbance per call up to the last, and a start where the model states any.</summary>
    /// <param name="ofError">The weights of the last call's error in what is to be greatest.</param>
    /// <param name="ofInnovation">Those of its innovations.</param>
    /// <param name="last">Calls count from zero.</param>
    public (double[]? Start, double[][] Disturbances) For(double[] ofError, double[] ofInnovation, int last)
    {
        var (disturbances, ofPrior, later) = (new double[last + 1][], ofError, new double[problem.Disturbances.Length]);
        for (var call = last; call >= 0; call--)
        {
            // The error is the prior's less the gain times the innovation, which is C times the prior's plus F w.
            var gain = call == 0 ? observer.FirstGain : observer.Gain;
            var ofReading = Sum(call == last ? ofInnovation : new double[c.Length], Times(ofError, gain), -1);
            ofPrior = [.. Sum(ofError, Times(ofReading, c), 1).Select((weight, i) => observer.Told[i] >= 0 ? 0 : weight)];
            disturbances[call] = disturbance(Sum(later, Times(ofReading, f), 1));
            (ofError, later) = (Times(ofPrior, a), Times(ofPrior, e));
        }

        return (start?.Invoke(ofPrior), disturbances);
    }

    private static double[][] Rounded(Numerics.Rational[][] rows) => Array.ConvertAll(rows, Exact.Rounded);

    private static double[] Times(double[] row, double[][] matrix) =>
        [.. matrix[0].Select((_, j) => row.Select((weight, i) => weight * matrix[i][j]).Sum())];

    private static double[] Sum(double[] one, double[] other, double factor) =>
        [.. one.Select((value, j) => value + (factor * other.ElementAtOrDefault(j)))];

    private static Func<double[], double[]> Farthest(ExactPolytope[] pieces, Random random)
    {
        if (pieces is [var only] && !only.Rows.Any(row => row.IsSlanted))
        {
            var (low, high) = Disturbances.Inside(only.Bounds);
            return weights =>
                [.. low.Select((end, j) => (weights[j] == 0 ? random.Next(2) == 0 : weights[j] < 0) ? end : high[j])];
        }

        var corners = new Disturbances(pieces).Corners;
        return weights => corners.MaxBy(corner => (corner.Dot(weights), random.Next()))!;
    }
}
