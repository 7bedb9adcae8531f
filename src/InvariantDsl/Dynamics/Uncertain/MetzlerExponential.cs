using InvariantDsl.Diagnostics;

namespace InvariantDsl.Dynamics.Uncertain;

/// <summary>
/// Bounds the exponential of a matrix with no negative entry off its diagonal. After a shift of the diagonal no sum has a
/// negative term, so every entry is computed to a small relative error, however small it is.
/// </summary>
internal static class MetzlerExponential
{
    private const int Degree = 24;

    /// <summary>More than the rest of the series, at a norm of a half.</summary>
    private const double Tail = 1e-32;

    /// <summary>More than the relative error of a product of two matrices.</summary>
    private const double Rounding = 1e-13;

    /// <summary>No entry is below the true one, and those are zero that no chain of entries leads to.</summary>
    public static double[][] UpperBound(double[][] matrix, Quota quota)
    {
        var size = matrix.Length;
        var shift = Math.Max(0, -Enumerable.Range(0, size).Min(i => matrix[i][i]));
        var (norm, scale, squarings) = (shift + matrix.Max(row => row.Sum(Math.Abs)), 1.0, 0);
        for (; norm * scale > 0.5 && squarings < 1000; squarings++)
        {
            scale /= 2;
        }

        double[][] Entries(Func<int, int, double> entry) =>
            [.. matrix.Select((row, i) => row.Select((_, j) => entry(i, j)).ToArray())];
        var scaled = Entries((i, j) => (matrix[i][j] + (i == j ? shift : 0)) * scale);
        var (series, growth) = (Entries((i, j) => i == j ? 1 : 0), 1.0);
        for (var k = Degree; k > 0; k--)
        {
            var product = Product(scaled, series, quota);
            series = Entries((i, j) => (i == j ? 1 : 0) + (product[i][j] / k));
            growth = 1 + (growth * shift * scale / k);
        }

        var isReached = Reachability(matrix);
        series = Entries((i, j) => isReached[i][j] ? (series[i][j] + Tail) / growth * (1 + (Degree * Rounding)) : 0);
        for (; squarings > 0; squarings--)
        {
            var square = Product(series, series, quota);
            series = Entries((i, j) => isReached[i][j] ? (square[i][j] * (1 + Rounding)) + 1e-300 : 0);
        }

        return series;
    }

    private static bool[][] Reachability(double[][] matrix)
    {
        bool[][] reaches = [.. matrix.Select((row, i) => row.Select((a, j) => i == j || a != 0).ToArray())];
        for (var k = 0; k < matrix.Length; k++)
        {
            foreach (var row in reaches.Where(row => row[k]))
            {
                for (var j = 0; j < row.Length; j++)
                {
                    row[j] |= reaches[k][j];
                }
            }
        }

        return reaches;
    }

    private static double[][] Product(double[][] left, double[][] right, Quota quota) => Array.ConvertAll(left, row =>
    {
        var sum = new double[row.Length];
        quota.Spend(row.Length * (8 + (row.Count(a => a != 0) / 2)));
        for (var k = 0; k < row.Length; k++)
        {
            for (var j = 0; j < sum.Length && row[k] != 0; j++)
            {
                sum[j] += row[k] * right[k][j];
            }
        }

        return sum;
    });
}
