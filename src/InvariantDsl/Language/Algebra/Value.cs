using InvariantDsl.Diagnostics;
using InvariantDsl.Numerics;

namespace InvariantDsl.Language.Algebra;

/// <summary>What an expression stands for: a matrix, never empty, whose elements may depend on variables.</summary>
internal sealed class Value
{
    private Value(int rows, int columns, Piecewise[] elements, bool mayTurn)
    {
        (Rows, Columns, Elements) = (rows, columns, elements);
        IsConstant = Array.TrueForAll(elements, element => element.IsConstant);
        MayTurn = rows == 1 && (IsConstant || mayTurn);
    }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>Row by row.</summary>
    public Piecewise[] Elements { get; }

    public bool IsConstant { get; }

    /// <summary>
    /// Whether this is a constant row, or made of such rows, which stands for a column where only a column fits.
    /// </summary>
    public bool MayTurn { get; }

    public Form Form { get; private set; }

    /// <summary>Whether NumPy made it.</summary>
    public bool IsArray => Form >= Form.Flat;

    public bool IsScalar => Elements.Length == 1;

    public bool IsVector => Rows == 1 || Columns == 1;

    /// <summary>The shape in words, for messages.</summary>
    public string Shape =>
        IsScalar ? "a scalar" : $"a {Rows}x{Columns} {(Rows == 1 ? "row" : Columns == 1 ? "column" : "matrix")}";

    public Piecewise this[int row, int column] => Elements[row * Columns + column];

    public static Value Of(Piecewise scalar) => new(1, 1, [scalar], mayTurn: false);

    public static Value Of(Rational constant) => Of(Piecewise.Of(constant));

    public static Value Of(Rational[][] matrix, Quota quota) =>
        Build(matrix.Length, matrix[0].Length, (i, j) => Piecewise.Of(matrix[i][j]), quota);

    public static Value Build(long rows, long columns, Func<int, int, Piecewise> element, Quota quota, bool mayTurn = false)
    {
        if (rows > Limits.MatrixElements || rows * columns > Limits.MatrixElements)
        {
            throw Limits.Exceeded($"A {rows}x{columns} matrix has too many elements", Limits.MatrixElements);
        }

        var elements = new Piecewise[rows * columns];
        quota.Spend(Quota.Step + (long)Quota.Step * elements.Length);
        for (var i = 0; i < elements.Length; i++)
        {
            elements[i] = element(i / (int)columns, i % (int)columns);
        }

        return new((int)rows, (int)columns, elements, mayTurn);
    }

    /// <summary>The number at a place in <see cref="Elements"/>, for a constant.</summary>
    public Rational Number(int index = 0) => Elements[index].Linear.Constant;

    /// <summary>The rows of a constant.</summary>
    public Rational[][] Numbers() =>
        [.. Enumerable.Range(0, Rows).Select(row => Enumerable.Range(row * Columns, Columns).Select(Number).ToArray())];

    public Value As(Form form)
    {
        var copy = (Value)MemberwiseClone();
        copy.Form = form;
        return copy;
    }

    public Value Map(Func<Piecewise, Piecewise> change, Quota quota) =>
        Build(Rows, Columns, (row, column) => change(this[row, column]), quota, MayTurn);

    public Value Transpose(Quota quota) => Build(Columns, Rows, (row, column) => this[column, row], quota);

    /// <summary>This as a column of the given length; null where it is none.</summary>
    public Value? AsColumn(int length, Quota quota) =>
        Elements.Length != length ? null : Columns == 1 ? this : MayTurn ? Transpose(quota) : null;
}
