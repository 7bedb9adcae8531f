namespace InvariantDsl.Reductions.Estimates;

/// <summary>Sums in doubles, over the length of the first operand. Whoever relies on one allows for its rounding.</summary>
internal static class Rows
{
    /// <summary>
    /// Of the sizes of their terms: many times what these sums lose, nested three deep, with as many variables as a model may
    /// have.
    /// </summary>
    public const double Roundoff = 1.0 / (1L << 42);

    public static double Dot(double[] a, double[] b)
    {
        var sum = 0.0;
        for (var j = 0; j < a.Length; j++)
        {
            sum += a[j] * b[j];
        }

        return sum;
    }

    /// <summary>The greatest value of a row on a box around zero.</summary>
    public static double Within(double[] sizes, double[] row)
    {
        var sum = 0.0;
        for (var j = 0; j < sizes.Length; j++)
        {
            sum += sizes[j] * Math.Abs(row[j]);
        }

        return sum;
    }

    /// <summary>The greatest value of a row on the sum of segments, each from minus a generator to plus it.</summary>
    public static double Support(double[] row, double[][] generators)
    {
        var sum = 0.0;
        foreach (var generator in generators)
        {
            sum += Math.Abs(Dot(row, generator));
        }

        return sum;
    }

    public static double[] Apply(double[][] matrix, double[] column) => Array.ConvertAll(matrix, row => Dot(column, row));

    public static double[] Of(int length, Func<int, double> element) => [.. Enumerable.Range(0, length).Select(element)];

    public static double[] Axis(int length, int axis, double size = 1) => Of(length, j => j == axis ? size : 0);

    /// <summary>The half widths of the box around a sum of segments.</summary>
    public static double[] Spread(int length, double[][] generators) =>
        Of(length, i => generators.Sum(each => Math.Abs(each[i])));
}
