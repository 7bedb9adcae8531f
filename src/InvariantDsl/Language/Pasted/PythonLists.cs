using InvariantDsl.Diagnostics;
using InvariantDsl.Language.Algebra;
using InvariantDsl.Language.Parsing;
using InvariantDsl.Model;

namespace InvariantDsl.Language.Pasted;

/// <summary>Brackets that Python could have written too.</summary>
internal static class PythonLists
{
    /// <summary>Of a list that stands alone, and so was laid out by our own rules.</summary>
    public static Form FormOf(MatrixLiteral list, Value value) =>
        !IsList(list, allowsSigns: false) ? Form.Own
        : Array.TrueForAll(list.Operands, cell => cell is MatrixLiteral) && value.Rows == list.Operands.Length ? Form.ListOfRows
        : (value.Rows, value.Columns) == (1, list.Operands.Length) ? Form.List
        : Form.Own;

    /// <summary>What NumPy makes of a list that it is given; null where that is no Python.</summary>
    public static Value? AsArray(MatrixLiteral list, Func<Expression, Value> evaluate, Quota quota)
    {
        if (!IsList(list, allowsSigns: true))
        {
            return null;
        }

        if (Enumerable.Range(1, list.Operands.Length - 1).FirstOrDefault(i => !FollowsComma(list, i)) is > 0 and var signed)
        {
            throw new ModelError(
                Rules.Ambiguous,
                list.Operands[signed].Location,
                "Python adds this to what stands before it, and here it starts an element. "
                + "Put a comma before it, or the sum in parentheses.");
        }

        using var level = quota.Descend();
        var cells = Array.ConvertAll(list.Operands, cell =>
            cell is MatrixLiteral inner ? AsArray(inner, evaluate, quota)! : evaluate(cell));
        var shape = NumPyShapes.Of(cells[0]);
        var odd = Array.FindIndex(cells, cell => NumPyShapes.Of(cell) is not { Length: < 2 } own || !own.SequenceEqual(shape!));
        if (odd >= 0)
        {
            throw new ModelError(
                Rules.Shape,
                list.Operands[odd].Location,
                shape is [var length] && NumPyShapes.Of(cells[odd]) is [var other]
                    ? $"This row has {DiagnosticText.Count(other, "column")}, but the first has {length}."
                    : "NumPy makes a matrix only of numbers, or of flat rows. Write blocks as [A, B; C, D], without np.array.");
        }

        return shape is [var columns]
            ? Value.Build(cells.Length, columns, (i, j) => cells[i].Elements[j], quota).As(Form.Grid)
            : Value.Build(1, cells.Length, (_, j) => cells[j].Elements[0], quota).As(Form.Flat);
    }

    /// <param name="list">With the lists in it.</param>
    /// <param name="allowsSigns">Whether <c>[1 -2]</c> counts, which Python reads as a difference.</param>
    private static bool IsList(MatrixLiteral list, bool allowsSigns) =>
        list.Operands.Length > 0
        && Enumerable.Range(1, list.Operands.Length - 1).All(i =>
            (list.Separators[i] & Separator.Semicolon) == 0
            && (FollowsComma(list, i) || (allowsSigns && StartsWithSign(list.Operands[i]))))
        && list.Operands.OfType<MatrixLiteral>().All(inner => IsList(inner, allowsSigns));

    private static bool FollowsComma(MatrixLiteral list, int cell) => (list.Separators[cell] & Separator.Comma) != 0;

    private static bool StartsWithSign(Expression cell) =>
        cell is Unary { Operator: { Kind: TokenKind.Plus or TokenKind.Minus, Gap: not Gap.None } }
        || (cell is Chain chain && StartsWithSign(chain.Operands[0]));
}
