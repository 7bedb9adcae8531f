using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Reductions.Untrusted;

/// <summary>The model's own scale for each state and input, in a way that follows a change of units.</summary>
internal static class Scales
{
    private const double Least = 1e-50, Most = 1e50, MostSteps = 100;

    /// <summary>
    /// A bounded variable has the size of its bounds. Any other has the greatest of the size at which it alone meets a limit,
    /// and of what the others add to it in a few steps; or, lacking both, the least size that moves some state by its scale.
    /// </summary>
    /// <param name="problem">Has the limits and the dynamics.</param>
    /// <param name="ranges">Of the states and then the inputs.</param>
    public static double[] Of(Problem problem, Interval[] ranges)
    {
        var n = problem.States.Length;
        static double Size(Rational value) => Math.Abs(value.ToDouble());
        static double Ends(Interval range) => Math.Max(range.HasLow ? Size(range.Low) : 0, range.HasHigh ? Size(range.High) : 0);
        var rows = problem.Limits().ToList();
        var scales = Vectors.Of(ranges.Length, j => ranges[j].IsBounded
            ? Ends(ranges[j])
            : rows.Where(row => !row.Normal.ElementAtOrDefault(j).IsZero)
                .Select(row => Size(row.Offset / row.Normal[j]))
                .Where(size => size <= Most)
                .Append(Ends(ranges[j]))
                .Max());

        var gusts = Vectors.Of(problem.Disturbances.Length, k => problem.Assumed.Max(piece => Ends(piece.Bounds[k])));
        double[][] gains = [.. problem.A.Zip(problem.B, (a, b) => a.Concat(b).Select(Size).ToArray())];
        double Step(int i, double[] known) =>
            gains[i].Select((gain, j) => j == i ? 0 : gain * known[j]).Sum()
            + Size(problem.Drift[i]) + problem.E[i].Select((e, k) => Size(e) * gusts[k]).Sum();
        double Tied(int j, double[] known) =>
            rows.Where(row => !row.Normal.ElementAtOrDefault(j).IsZero)
                .Select(row => row.Normal.Select((a, k) => Size(a / row.Normal[j]) * known[k]).Sum())
                .Concat(Indices.Where(n, i => gains[i][j] > 0).Select(i => known[i] / gains[i][j]))
                .Where(size => size > 0)
                .DefaultIfEmpty()
                .Min();

        // A step alone would shrink with the sample time, and all the steps that the others take to cross their ranges would
        // leave too few digits for one.
        var stated = scales;
        double Steps(int i) =>
            Indices.Where(n, j => j != i && gains[i][j] > 0 && Step(j, stated) > 0).Select(j => stated[j] / Step(j, stated))
                .Append(1).Max();
        scales = Vectors.Of(ranges.Length, j => j < n && !ranges[j].IsBounded
            ? Math.Max(stated[j], Step(j, stated) * Math.Min(MostSteps, Math.Sqrt(Steps(j))))
            : stated[j]);
        while (Indices.Where(ranges.Length, j => scales[j] == 0) is [var first, ..] unknown)
        {
            var known = scales;
            scales = Vectors.Of(ranges.Length, j =>
                known[j] > 0 ? known[j] : j < n && Step(j, known) is > 0 and var step ? step : Tied(j, known));

            // Nothing in the model has a size that bears on it.
            scales[first] = Array.TrueForAll(unknown, j => scales[j] == 0) ? 1 : scales[first];
        }

        return Array.ConvertAll(scales, scale => scale < Most ? Math.Max(Least, scale) : Most);
    }
}
