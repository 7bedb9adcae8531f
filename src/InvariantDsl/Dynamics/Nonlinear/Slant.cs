using InvariantDsl.Numerics;

namespace InvariantDsl.Dynamics.Nonlinear;

/// <summary>
/// A linear map that is fitted to a curve over a box, from samples. Any map is sound, since the rest is bounded.
/// </summary>
/// <param name="Slopes">Per leaf of the curve.</param>
/// <param name="Sampled">The range of the rest at the samples.</param>
internal sealed record Slant(double[] Slopes, Bracket Sampled)
{
    /// <summary>In half ranges: the secants through these points fit a cubic best, and a convex function.</summary>
    private static readonly double[] Spans = [0.866, 1];

    /// <summary>In half ranges. The ends count as much as in Chebyshev's weight.</summary>
    private static readonly double[] Levels = [-1, -1, -0.866, -0.5, -0.5, 0, 0, 0.5, 0.5, 0.866, 1, 1];

    /// <summary>Of the rest's spread. A slope that gains less is dropped, lest it tie independent states together.</summary>
    private const double Negligible = 0.02;

    private const int PairsForSlopes = 12, PairsWithin = 32, MostCornerPairs = 64;

    /// <exception cref="UndefinedCurveException">The curve has no finite value at some sample.</exception>
    public static Slant Of(Curve curve, Bracket[] box)
    {
        Bracket[] Point(double[] shares) => [.. box.Select((range, j) => (Bracket)At(range, shares[j]))];
        Bracket Value(Bracket[] point) =>
            curve.On(point) is { Size: < 1e50 } value ? value : throw new UndefinedCurveException(curve, point);
        var samples = Samples(box.Length);
        var points = Array.ConvertAll(samples, Point);
        var values = Array.ConvertAll(points, Value);
        Slant With(double[] slopes)
        {
            var row = Array.ConvertAll(slopes, slope => (Bracket)slope);
            return new(slopes, values.Select((value, k) => value - Bracket.Dot(row, points[k])).Aggregate((a, b) => a.Hull(b)));
        }

        double Secant(int axis, double span)
        {
            double Side(double[] shares, double share) =>
                Value(Point([.. shares.Select((own, j) => j == axis ? share : own)])).Middle;
            var run = At(box[axis], span) - At(box[axis], -span);
            var others = samples.Take(box.Length == 1 ? 1 : 2 * PairsForSlopes);
            return run > 0 ? Short(others.Average(shares => Side(shares, span) - Side(shares, -span)) / run) : 0;
        }

        var best =
            Spans.Select(span => With([.. box.Select((_, j) => Secant(j, span))])).OrderBy(fit => fit.Sampled.Radius).First();
        var most = (1 + Negligible) * best.Sampled.Radius;
        for (var axis = 0; axis < box.Length; axis++)
        {
            var without = best.Slopes[axis] == 0 ? best : With([.. best.Slopes.Select((slope, j) => j == axis ? 0 : slope)]);
            best = without.Sampled.Radius <= most ? without : best;
        }

        return best;
    }

    /// <summary>Few digits keep the exact series of the zero-order hold cheap.</summary>
    public static double Short(double value) =>
        BitConverter.Int64BitsToDouble((BitConverter.DoubleToInt64Bits(value) + (1L << 27)) & ~((1L << 28) - 1));

    private static double At(Bracket range, double share) =>
        Math.Max(range.Low, Math.Min(range.High, range.Middle + (share * (range.High - range.Low) / 2)));

    /// <summary>
    /// In opposite pairs, so that what is even has no slope at all. The last are corners: all, where they are few.
    /// </summary>
    private static double[][] Samples(int dimension)
    {
        var random = new Sequence();
        double[] Point(Func<int, double> share) => [.. Enumerable.Range(0, dimension).Select(share)];

        // The first samples take each level once along each axis.
        var within = Enumerable.Range(0, dimension <= 1 ? PairsForSlopes : PairsWithin).Select(k => Point(j =>
            Levels[k < PairsForSlopes
                ? ((k * (1 + (4 * (j % 2)))) + (j * 7 / 2)) % Levels.Length
                : (int)(random.Next() * Levels.Length)]));
        var count = (int)Math.Min(MostCornerPairs, 1L << Math.Min(Math.Max(0, dimension - 1), 32));
        var corners =
            Enumerable.Range(0, count).Select(k => Point(j => (j < 7 ? ((k >> j) & 1) == 1 : random.Next() < 0.5) ? 1 : -1));
        return [.. within.Concat(corners).SelectMany(shares => new[] { shares, Array.ConvertAll(shares, share => -share) })];
    }
}
