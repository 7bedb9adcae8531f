using InvariantDsl.Diagnostics;
using InvariantDsl.Model;
using InvariantDsl.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using MathNet.Numerics.Providers.LinearAlgebra;

namespace InvariantDsl.Dynamics;

/// <summary>
/// Scaling and squaring with a Padé approximant. It carries exp(M) - I rather than exp(M), so a slow mode is not rounded
/// away against 1 when a fast mode or a lopsided unit forces many squarings. That makes balancing needless: a change of
/// units by powers of two alters only the number of squarings.
/// </summary>
internal static class MatrixExponential
{
    /// <summary>Right to the power 26, so even the far end of a chain of twelve states keeps its relative accuracy.</summary>
    private const int Degree = 13;

    /// <summary>A longer chain needs a few squarings, which build its high powers from low ones without cancellation.</summary>
    private const int ShortChain = 12, SquaringsForLongChain = 5;

    /// <summary>Above this norm, a result is refused if a nudge to the sample time moves it by more than the tolerance.</summary>
    private const double Harmless = 1e4, Nudge = 1e-13, Tolerance = 1e-8;

    /// <summary>The top rows of exp(M) - I, where M is the given rows with zero rows below to make it square.</summary>
    public static double[][] LessIdentity(Rational[][] top)
    {
        // Native providers round differently, and looking for them is slow.
        LinearAlgebraControl.UseManaged();
        var size = top[0].Length;
        var matrix = new DenseMatrix(size);
        for (var i = 0; i < top.Length; i++)
        {
            for (var j = 0; j < size; j++)
            {
                matrix.At(i, j, top[i][j].ToDouble());
            }
        }

        var least = top.Length > ShortChain ? SquaringsForLongChain : 0;
        var result = LessIdentity(matrix, least);
        if (matrix.L1Norm() > Harmless && IsSensitive(result.Diagonal(), LessIdentity(matrix * (1 + Nudge), least).Diagonal()))
        {
            throw new ModelError(
                Rules.NumberRange,
                null,
                "The plant is so fast beside its sample time that rounding would decide the step. Sample faster.");
        }

        return result.ToRowArrays();
    }

    /// <summary>Compares diagonals, because they alone do not depend on the units.</summary>
    private static bool IsSensitive(Vector<double> plain, Vector<double> nudged) =>
        Enumerable.Range(0, plain.Count).Any(i => Math.Abs(nudged[i] - plain[i]) > Tolerance * (1 + Math.Abs(plain[i])));

    private static Matrix<double> LessIdentity(Matrix<double> matrix, int leastSquarings)
    {
        var (squarings, scale) = (0, 1.0);
        for (var norm = matrix.L1Norm(); norm * scale > 0.5 || squarings < leastSquarings; squarings++)
        {
            scale /= 2;
        }

        var result = Pade(matrix * scale);
        for (; squarings > 0; squarings--)
        {
            result = result * result + result * 2;
        }

        return result;
    }

    /// <summary>exp(M) ≈ (even - odd)⁻¹ (even + odd), so exp(M) - I ≈ (even - odd)⁻¹ 2 odd.</summary>
    private static Matrix<double> Pade(Matrix<double> matrix)
    {
        Matrix<double> term = DenseMatrix.CreateIdentity(matrix.RowCount), even = term, odd = new DenseMatrix(matrix.RowCount);
        for (var k = 1; k <= Degree; k++)
        {
            term = term * matrix * ((Degree - k + 1.0) / (k * (2 * Degree - k + 1)));
            (even, odd) = k % 2 == 0 ? (even + term, odd) : (even, odd + term);
        }

        return (even - odd).LU().Solve(odd * 2);
    }
}
