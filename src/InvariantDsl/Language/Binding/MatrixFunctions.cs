using System.Numerics;
using InvariantDsl.Diagnostics;
using InvariantDsl.Dynamics;
using InvariantDsl.Language.Algebra;
using InvariantDsl.Language.Parsing;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Language.Binding;

/// <summary>The functions of matrices that are exact: <c>sum</c>, <c>blkdiag</c>, <c>kron</c> and <c>inv</c>.</summary>
internal sealed class MatrixFunctions(Arithmetic arithmetic, Quota quota)
{
    /// <summary>MATLAB sums a matrix's columns, and NumPy all of it.</summary>
    public Value Sum(Call call, Value[] arguments)
    {
        var value = arguments[0];
        if (arguments.Length == 1 && (value.IsVector || NumPy.Has(call)))
        {
            return Value.Of(Total(value.Elements));
        }

        var dimension = arguments.Length == 1
            ? 1
            : Functions.WholeNumber(arguments[1], 1, 2, "The dimension of a sum", Rules.Shape, call.Operands[1].Location);
        return dimension == 1
            ? Value.Build(1, value.Columns, (_, j) => Total(Enumerable.Range(0, value.Rows).Select(i => value[i, j])), quota)
            : Value.Build(value.Rows, 1, (i, _) => Total(Enumerable.Range(0, value.Columns).Select(j => value[i, j])), quota);

        Piecewise Total(IEnumerable<Piecewise> terms) => terms.Aggregate(Piecewise.Zero, (sum, term) => sum.Plus(1, term, quota));
    }

    public Value BlockDiagonal(Value[] blocks)
    {
        // The rows are asked for in order, so one block at a time is enough.
        int current = 0, top = 0, left = 0;
        return Value.Build(blocks.Sum(block => (long)block.Rows), blocks.Sum(block => (long)block.Columns), Element, quota);

        Piecewise Element(int row, int column)
        {
            if (row == top + blocks[current].Rows)
            {
                (top, left, current) = (row, left + blocks[current].Columns, current + 1);
            }

            return column >= left && column < left + blocks[current].Columns
                ? blocks[current][row - top, column - left]
                : Piecewise.Zero;
        }
    }

    public Value Kronecker(Call call, Value outer, Value inner) =>
        Value.Build(
            (long)outer.Rows * inner.Rows,
            (long)outer.Columns * inner.Columns,
            (i, j) => arithmetic.Product(
                outer[i / inner.Rows, j / inner.Columns], inner[i % inner.Rows, j % inner.Columns], call.Location),
            quota);

    /// <summary>Bareiss's elimination, in whole numbers: no division leaves a remainder, so nothing needs reducing.</summary>
    public Value Inverse(Call call, Value value)
    {
        var whole = FiniteSeries.OverOneDenominator(PlantFunctions.Square(call, value), quota, out var denominator);
        var size = whole.Length;
        var rows = whole.Select((row, i) => (BigInteger[])[.. row, .. row.Select((_, j) => i == j ? denominator : 0)]).ToArray();
        var divisor = BigInteger.One;
        for (var k = 0; k < size; k++)
        {
            var found = Array.FindIndex(rows, k, row => !row[k].IsZero);
            if (found < 0)
            {
                var cause = k == 0 ? "its first column is zero" : $"column {k + 1} is a combination of those before it";
                throw new ModelError(Rules.Undefined, call.Location, $"This matrix is singular, so it has no inverse: {cause}.");
            }

            (rows[k], rows[found]) = (rows[found], rows[k]);
            foreach (var row in rows.Where(row => row != rows[k]))
            {
                Eliminate(row, rows[k], k, divisor);
            }

            divisor = rows[k][k];
        }

        return Value.Build(size, size, (i, j) => Piecewise.Of(quota.Pay(new Rational(rows[i][size + j], divisor))), quota);
    }

    private void Eliminate(BigInteger[] row, BigInteger[] pivotRow, int column, BigInteger divisor)
    {
        var words = 1 + Math.Max(Quota.Bits(pivotRow[column]), Quota.Bits(row[column])) / 64;
        for (var j = column + 1; j < row.Length; j++)
        {
            var isZero = row[j].IsZero && pivotRow[j].IsZero;
            var bits = Math.Max(Quota.Bits(row[j]), Quota.Bits(pivotRow[j]));
            quota.Spend(isZero ? 4 : 2 * Quota.Step + 3 * words * (8 + bits / 64));
            row[j] = isZero ? row[j] : (pivotRow[column] * row[j] - row[column] * pivotRow[j]) / divisor;
        }
    }
}
