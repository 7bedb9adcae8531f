using System.Numerics;
using InvariantDsl.Diagnostics;
using InvariantDsl.Numerics;

namespace InvariantDsl.Dynamics;

/// <summary>
/// Finds the elements of Σ Aᵏ M / (k + 1)! whose series end, and sums them exactly. A is the square part of M. By Cayley and
/// Hamilton, an element of AᵏM obeys a recurrence of order n. So it is zero for good from some k on exactly if it is zero for
/// k = n to 2n - 1. The powers are taken in whole numbers, which need no reducing.
/// </summary>
internal static class FiniteSeries
{
    /// <summary>Below 2²⁸, so that a row of products of remainders fits a long.</summary>
    private const int Prime = 268_435_399;

    /// <summary>The sums, and zero for the elements that are endless.</summary>
    public static Rational[][] Sum(Rational[][] matrix, Quota quota, out bool[][] isEndless)
    {
        int states = matrix.Length, width = matrix[0].Length;
        var whole = OverOneDenominator(matrix, quota, out var denominator);
        isEndless = SurelyEndless(whole, quota);
        var powers = Powers(whole, Needed(whole, isEndless), quota);
        var sums = new Rational[states][];
        for (var i = 0; i < states; i++)
        {
            sums[i] = new Rational[width];
            for (var j = 0; j < width; j++)
            {
                var last = powers.Count - 1;
                while (last >= 0 && powers[last][i][j].IsZero)
                {
                    last--;
                }

                isEndless[i][j] |= last >= states;
                var divisor = BigInteger.One;
                for (var k = 0; k <= last && !isEndless[i][j]; k++)
                {
                    divisor *= denominator * (k + 1);
                    sums[i][j] = quota.Pay(sums[i][j] + new Rational(powers[k][i][j], divisor));
                }
            }
        }

        return sums;
    }

    /// <summary>What leaves a remainder is not zero. That settles nearly all of a dense plant without a long number.</summary>
    private static bool[][] SurelyEndless(BigInteger[][] whole, Quota quota)
    {
        int states = whole.Length, width = whole[0].Length;
        var (first, isEndless) = (new long[states][], new bool[states][]);
        for (var i = 0; i < states; i++)
        {
            (first[i], isEndless[i]) = (new long[width], new bool[width]);
            for (var j = 0; j < width; j++)
            {
                first[i][j] = (long)(whole[i][j] % Prime);
            }
        }

        var power = first;
        for (var exponent = 1; exponent < 2 * states; exponent++)
        {
            quota.Spend(states * states * width / 2);
            var product = new long[states][];
            for (var i = 0; i < states; i++)
            {
                product[i] = RowTimes(first[i], power);
                for (var j = 0; j < width && exponent >= states; j++)
                {
                    isEndless[i][j] |= product[i][j] != 0;
                }
            }

            power = product;
        }

        return isEndless;
    }

    private static long[] RowTimes(long[] row, long[][] matrix)
    {
        var product = new long[row.Length];
        for (var k = 0; k < matrix.Length; k++)
        {
            var (factor, other) = (row[k], matrix[k]);
            for (var j = 0; j < product.Length && factor != 0; j++)
            {
                product[j] += factor * other[j];
            }
        }

        for (var j = 0; j < product.Length; j++)
        {
            product[j] %= Prime;
        }

        return product;
    }

    /// <summary>The elements whose series may end, and those that their powers depend on.</summary>
    private static bool[][] Needed(BigInteger[][] whole, bool[][] isEndless)
    {
        var needed = Array.ConvertAll(isEndless, row => new bool[row.Length]);
        for (var i = 0; i < needed.Length; i++)
        {
            for (var j = 0; j < needed[i].Length; j++)
            {
                if (!isEndless[i][j])
                {
                    Mark(i, j);
                }
            }
        }

        return needed;

        void Mark(int row, int column)
        {
            if (needed[row][column])
            {
                return;
            }

            needed[row][column] = true;
            for (var k = 0; k < needed.Length; k++)
            {
                if (!whole[row][k].IsZero)
                {
                    Mark(k, column);
                }
            }
        }
    }

    /// <summary>The needed elements of AᵏM, for k up to 2n - 1 or until they are all zero.</summary>
    private static List<BigInteger[][]> Powers(BigInteger[][] whole, bool[][] needed, Quota quota)
    {
        List<BigInteger[][]> powers = [whole];
        while (powers.Count < 2 * whole.Length && Multiply(whole, powers[powers.Count - 1], needed, quota) is { } next)
        {
            powers.Add(next);
        }

        return powers;
    }

    /// <summary>The needed elements of the square part of the left times the right; null where they are all zero.</summary>
    private static BigInteger[][]? Multiply(BigInteger[][] left, BigInteger[][] right, bool[][] needed, Quota quota)
    {
        var product = new BigInteger[left.Length][];
        var isZero = true;
        for (var i = 0; i < left.Length; i++)
        {
            product[i] = new BigInteger[right[i].Length];
            for (var k = 0; k < left.Length; k++)
            {
                var words = 2 + Quota.Bits(left[i][k]) / 64;
                for (var j = 0; j < product[i].Length && !left[i][k].IsZero; j++)
                {
                    if (needed[i][j] && !right[k][j].IsZero)
                    {
                        quota.Spend(words * (8 + Quota.Bits(right[k][j]) / 64));
                        product[i][j] += left[i][k] * right[k][j];
                    }
                }
            }

            isZero &= Array.TrueForAll(product[i], element => element.IsZero);
        }

        return isZero ? null : product;
    }

    public static BigInteger[][] OverOneDenominator(Rational[][] matrix, Quota quota, out BigInteger denominator)
    {
        denominator = BigInteger.One;
        foreach (var row in matrix)
        {
            foreach (var element in row)
            {
                denominator *= quota.PayInPassing(new(denominator, element.Denominator)).Denominator;
            }
        }

        var whole = new BigInteger[matrix.Length][];
        for (var i = 0; i < whole.Length; i++)
        {
            whole[i] = new BigInteger[matrix[i].Length];
            for (var j = 0; j < whole[i].Length; j++)
            {
                whole[i][j] = matrix[i][j].Numerator * (denominator / matrix[i][j].Denominator);
            }
        }

        return whole;
    }
}
