using InvariantDsl.Diagnostics;
using InvariantDsl.Language.Algebra;
using InvariantDsl.Language.Binding;
using InvariantDsl.Language.Parsing;
using InvariantDsl.Model;

namespace InvariantDsl.Language.Pasted;

/// <summary>Tells the user where MATLAB would read an expression otherwise.</summary>
internal sealed class MatlabChecks(DiagnosticBag diagnostics)
{
    /// <summary>Refuses what MATLAB cuts into other signs, or groups otherwise.</summary>
    /// <param name="chain">The run of operators.</param>
    /// <param name="place">Of the operator in it.</param>
    /// <param name="left">The value of all that stands before it.</param>
    /// <param name="right">That of its other operand.</param>
    public static void CheckSigns(Chain chain, int place, Value left, Value right)
    {
        var sign = chain.Operators[place];
        if (sign is { Kind: TokenKind.Times, Gap: Gap.None } && !left.IsScalar && !right.IsScalar
            && !left.IsArray && !right.IsArray
            && !(left.Columns == 1 && right.Rows == 1)
            && Last(chain.Operands[place]) is NumberLiteral { Digits: { Text: [.., '.'] } number } && number.Next == sign)
        {
            throw new ModelError(
                Rules.Ambiguous,
                sign.Location,
                $"In MATLAB the point of '{number.Text}*' belongs to the operator. "
                + "Write ' .* ' for each element, or leave the point out for the matrix product.");
        }

        if (sign.Kind is TokenKind.Power or TokenKind.ElementPower && !left.IsScalar
            && Unsigned(chain.Operands[place + 1]) is Unary { Operator: { Kind: TokenKind.Transpose, Text: not ".T" } mark }
            && sign.Onwards().TakeWhile(token => token != mark).Sum(token => token.Opens ? 1 : token.Closes ? -1 : 0) == 0)
        {
            throw new ModelError(
                Rules.Ambiguous, mark.Location, "Languages differ on a^b'. Write (a^b)', as MATLAB reads it, or a^(b').");
        }
    }

    /// <summary>Of brackets outside NumPy's functions.</summary>
    public static void CheckBlocks(MatrixLiteral matrix, Value value)
    {
        if (value.Rows == matrix.Operands.Length && matrix.Separators.Contains(Separator.Comma)
            && MatrixAssembler.IsListOfRows(matrix)
            && matrix.Operands.Any(row => Array.LastIndexOf(((MatrixLiteral)row).Separators, Separator.Space) > 0))
        {
            throw new ModelError(
                Rules.Ambiguous,
                matrix.Location,
                "MATLAB puts these blocks side by side, and NumPy's rows have commas inside. "
                + "Write ';' between rows, or only a space between blocks.");
        }
    }

    /// <summary>Warns where an operator has taken a constant row for a column.</summary>
    public void CheckTurning(Token sign, Value left, Value right)
    {
        if (sign.Kind is TokenKind.Plus or TokenKind.Minus)
        {
            CheckElementByElement([left, right], sign.Location);
        }
        else if (sign.Kind == TokenKind.Times && left.IsConstant && right.IsConstant && left.Columns > 1 && !right.IsScalar
            && right.Rows == 1 && !(left.IsArray && right.IsArray)

            // A matrix times [2, 3] is Julia's way to write it.
            && (left.Rows == 1 || right.Form == Form.Own))
        {
            diagnostics.Report(
                Rules.PastedDiffers,
                sign.Location,
                $"MATLAB refuses to multiply {left.Shape} by {right.Shape}, which is read as a column here. "
                + "Write it as one, or write '.*' for each element.");
        }
    }

    public void CheckElementByElement(Value[] operands, Location location)
    {
        var vectors = Array.FindAll(operands, operand => !operand.IsScalar);
        if (Array.TrueForAll(operands, operand => operand is { IsConstant: true, IsArray: false })
            && vectors.Any(vector => vector.Rows == 1) && vectors.Any(vector => vector.Columns == 1))
        {
            diagnostics.Report(
                Rules.PastedDiffers,
                location,
                "Of a row and a column MATLAB makes a matrix, but the row is read as a column here. Write both alike.");
        }
    }

    private static Expression Last(Expression expression)
    {
        while (expression is Chain or Unary)
        {
            expression = expression.Operands[expression.Operands.Length - 1];
        }

        return expression;
    }

    private static Expression Unsigned(Expression expression)
    {
        while (expression is Unary { Operator.Kind: TokenKind.Plus or TokenKind.Minus } signed)
        {
            expression = signed.Operand;
        }

        return expression;
    }
}
