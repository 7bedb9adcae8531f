using InvariantDsl.Model;
using InvariantDsl.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace InvariantDsl.Proof.Starts;

/// <summary>Suggests plans and their shares to <see cref="PlansExist"/>. A bad one can make the proof fail, never pass.</summary>
/// <param name="rows">Over the pairs.</param>
/// <param name="bounds">Of the pairs.</param>
/// <param name="n">How many states a pair has.</param>
internal sealed class PlanGuess((double[] Normal, Band Range)[] rows, Box bounds, int n)
{
    private const int MostRounds = 12;

    private readonly int length = bounds.Low.Length - n;

    /// <summary>
    /// Gives each corner the share of the plan that keeps the rows' sums steadiest across its group. That is least squares, with
    /// more weight each round on the rows that have no room (Lawson's method).
    /// </summary>
    public double[][][] WithShares(double[][][] hulls)
    {
        var best = Array.ConvertAll(hulls, corners => Array.ConvertAll(corners, x => (double[])[.. x, .. new double[length]]));
        if (length == 0 || Array.TrueForAll(hulls, corners => corners.Length == 1))
        {
            return best;
        }

        var (weights, least) = (Array.ConvertAll(rows, _ => 1.0), double.PositiveInfinity);
        for (var round = 0; round < MostRounds && least > 0; round++)
        {
            var gain = Gain(weights);
            var pairs = Array.ConvertAll(hulls, corners => Array.ConvertAll(corners, x => WithShare(x, corners, gain)));
            double[][][] terms = [.. pairs, [Common(pairs).Pair]];
            var excesses = Array.ConvertAll(rows, row => Excess(row, terms).By);
            var worst = excesses.Max();
            (best, least) = worst < least ? (pairs, worst) : (best, least);
            weights = [.. weights.Zip(excesses, (weight, excess) => Math.Max(1e-6, weight / Math.Min(3, 1 + worst - excess)))];
        }

        return best;
    }

    /// <summary>The pair, with states of zero, whose plan leaves most room; and the row and the side that leave least.</summary>
    public (double[] Pair, int Row, int Sign) Common(double[][][] terms)
    {
        // The last variable is by how much the rows are exceeded. Their ranges are about 2 wide.
        var program = new Constraints([.. bounds.Low.Skip(n), -1], [.. bounds.High.Skip(n), 1e3]);
        foreach (var (normal, range) in rows)
        {
            var (least, most) = PlansExist.RangeOf(normal, terms);
            program.Add([.. normal.AsSpan(n), -1], double.NegativeInfinity, range.High - most);
            program.Add([.. normal.AsSpan(n), 1], range.Low - least, double.PositiveInfinity);
        }

        var simplex = new Simplex(program);
        simplex.Maximize([.. new double[length], -1]);
        double[] pair = [.. new double[n], .. simplex.Point.AsSpan(0, length)];
        double[][][] all = [.. terms, [pair]];
        var (row, excess) =
            rows.Select((each, k) => (k, Excess: Excess(each, all))).OrderBy(each => -each.Excess.By).FirstOrDefault();
        return (pair, row, excess.Sign);
    }

    private static (double By, int Sign) Excess((double[] Normal, Band Range) row, double[][][] terms)
    {
        var (least, most) = PlansExist.RangeOf(row.Normal, terms);
        var (above, below) = (most - row.Range.High, row.Range.Low - least);
        return above > below ? (above, 1) : (below, -1);
    }

    private double[] WithShare(double[] corner, double[][] corners, double[][] gain)
    {
        double[] offset = [.. corner.Select((value, j) => value - corners.Average(each => each[j]))];
        double Share(double[] row, int k) => Math.Max(bounds.Low[n + k], Math.Min(bounds.High[n + k], Extent.Dot(row, offset)));
        return [.. corner, .. gain.Select(Share)];
    }

    /// <summary>The plan's change with the state that changes the weighted rows least.</summary>
    private double[][] Gain(double[] weights)
    {
        Budget.Spend((long)rows.Length * length * (n + length));
        var sums = Array.ConvertAll(new double[length], _ => new double[n + length]);
        for (var r = 0; r < rows.Length; r++)
        {
            var normal = rows[r].Normal;
            for (var k = 0; k < length; k++)
            {
                for (var j = 0; j < normal.Length; j++)
                {
                    sums[k][j] += weights[r] * normal[n + k] * normal[j];
                }
            }
        }

        var all = Matrix<double>.Build.DenseOfRowArrays(sums);
        return (-all.SubMatrix(0, length, n, length).Solve(all.SubMatrix(0, length, 0, n))).ToRowArrays();
    }
}
