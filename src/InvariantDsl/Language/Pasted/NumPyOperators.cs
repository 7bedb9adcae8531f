using InvariantDsl.Diagnostics;
using InvariantDsl.Language.Algebra;
using InvariantDsl.Language.Parsing;
using InvariantDsl.Model;

namespace InvariantDsl.Language.Pasted;

/// <summary>Applies an operator, and tells the user wherever NumPy would give another value for its arrays, or none.</summary>
internal sealed class NumPyOperators(Arithmetic arithmetic, DiagnosticBag diagnostics, Quota quota)
{
    private const string BothProducts = "Write '.*' for each element, or '@' for the matrix product.";

    public Value Apply(Token sign, Value left, Value right)
    {
        if (!left.IsArray && !right.IsArray)
        {
            var result = Own(sign, left, right);
            var isOfLists = (left.Form, right.Form) != (Form.Own, Form.Own) && IsPython(left) && IsPython(right);
            return isOfLists && result.IsConstant ? result.As(Form.ListArithmetic) : result;
        }

        return NumPyShapes.Of(left) is { } first && NumPyShapes.Of(right) is { } second
            ? BetweenArrays(sign, new(left, first), new(right, second))
            : Mixed(sign, left, right);
    }

    public Value Signed(Token sign, Value value) =>
        (sign.Kind == TokenKind.Minus ? arithmetic.Scale(value, -1) : value)
            .As(value.Form is Form.List or Form.ListOfRows ? Form.ListArithmetic : value.Form);

    /// <summary>NumPy's <c>.T</c> leaves a flat array flat, and our own sign makes a column of it.</summary>
    public Value Transposed(Token sign, Value value) =>
        value.Transpose(quota).As(value.IsArray && (value.Form != Form.Flat || sign.Text == ".T") ? value.Form : Form.Own);

    private static bool IsPython(Value value) => value.Form != Form.Own || value.IsScalar;

    private static ModelError Differs(Token sign, string message) => new(Rules.Ambiguous, sign.Location, message);

    private Value Own(Token sign, Value left, Value right) => (sign.Kind switch
    {
        TokenKind.Plus => arithmetic.Add(left, 1, right, "add", sign.Location),
        TokenKind.Minus => arithmetic.Add(left, -1, right, "take the difference of", sign.Location),
        TokenKind.Times => arithmetic.Multiply(left, right, sign.Location),
        TokenKind.Divide => arithmetic.Divide(left, right, sign.Location),
        TokenKind.MatrixTimes => arithmetic.MultiplyAsNumPy(left, right, sign.Location),
        TokenKind.ElementTimes => arithmetic.MultiplyElements(left, right, sign.Location),
        TokenKind.ElementDivide => arithmetic.DivideElements(left, right, sign.Location),
        TokenKind.ElementPower => arithmetic.PowerOfElements(left, right, sign.Location),
        TokenKind.NumPyPower => arithmetic.PowerAsNumPy(left, right, sign.Location),
        _ => arithmetic.Power(left, right, sign.Location),
    }).As(Form.Own);

    /// <summary>An array with something of our own. Only where that is a vector of variables could the line be Python.</summary>
    private Value Mixed(Token sign, Value left, Value right)
    {
        var (array, other) = left.IsArray ? (left, right) : (right, left);
        var areProductsTwo = sign.Kind == TokenKind.Times && !other.IsConstant && !array.IsScalar;
        if (areProductsTwo && array.Form == Form.Flat)
        {
            throw Differs(sign, $"'*' takes a flat array element by element in NumPy, and not here. {BothProducts}");
        }

        var result = Own(sign, left, right);
        if (areProductsTwo && array.Form == Form.Grid)
        {
            Warn(sign, "This '*' is read as the matrix product, though in NumPy it works element by element. Write '@'.");
        }
        else if (other.Form == Form.ListArithmetic)
        {
            Warn(sign, NumPyFunctions.ListsDiffer);
        }

        return result;
    }

    private Value BetweenArrays(Token sign, Operand left, Operand right)
    {
        var isMatrix = left.Value.Form == Form.Matrix || right.Value.Form == Form.Matrix;
        if (sign.Kind == TokenKind.MatrixTimes || (sign.Kind == TokenKind.Times && isMatrix && left.IsArray && right.IsArray))
        {
            return MatrixProduct(sign, left, right, isMatrix);
        }

        var ours = sign.Kind == TokenKind.Times && !left.Value.IsScalar && !right.Value.IsScalar
            ? ProductThatIsBoth(sign, left, right)
            : Own(sign, left.Value, right.Value);
        if (sign.Kind == TokenKind.NumPyPower && isMatrix && !IsMatrixPower(left, right))
        {
            Warn(sign, "This '**' is read element by element, which it is not with an np.matrix. Write '.^'.");
        }

        // Whatever shapes we can take element by element, NumPy can too.
        return NumPyShapes.Adopt(ours, NumPyShapes.Broadcast(left.Shape, right.Shape)!, isMatrix, sign.Location, quota);
    }

    private static bool IsMatrixPower(Operand left, Operand right) =>
        left.Value.IsScalar && !right.IsArray && right.Value.IsConstant && right.Value.Number().IsInteger;

    /// <summary>The two products agree for a column times a row, and by chance for some squares, such as diagonal ones.</summary>
    private Value ProductThatIsBoth(Token sign, Operand left, Operand right)
    {
        var (a, b) = (left.Value, right.Value);
        if (left.Shape is [_, 1] && b.Rows == 1)
        {
            return Own(sign, a, b);
        }

        if (a.IsConstant && b.IsConstant && a.Rows == a.Columns && (b.Rows, b.Columns) == (a.Rows, a.Rows))
        {
            var (product, each) = (Own(sign, a, b), arithmetic.MultiplyElements(a, b, sign.Location));
            if (Enumerable.Range(0, each.Elements.Length).All(k => product.Number(k) == each.Number(k)))
            {
                return product;
            }
        }

        throw Differs(sign, $"'*' between arrays works element by element in NumPy, and not here. {BothProducts}");
    }

    /// <summary>A flat array is a row on the left and a column on the right, but always a row for np.matrix's '*'.</summary>
    private Value MatrixProduct(Token sign, Operand left, Operand right, bool isMatrix)
    {
        var isColumn = right.Shape.Length == 1 && sign.Kind == TokenKind.MatrixTimes;
        var a = left.Shape.Length == 1 && left.Value.Rows > 1 ? left.Value.Transpose(quota) : left.Value;
        var b = right.Shape.Length == 1 && (right.Value.Rows > 1) != isColumn ? right.Value.Transpose(quota) : right.Value;

        // A scalar input or disturbance may well be an array of one element there.
        var fits = a.Columns == b.Rows && (left.IsArray || !a.IsConstant) && (right.IsArray || !b.IsConstant);
        if (fits)
        {
            var product = arithmetic.Multiply(a, b, sign.Location);
            int[] shape = (left.Shape.Length == 2, isColumn) switch
            {
                (true, false) => [a.Rows, b.Columns],
                (true, true) => [a.Rows],
                (false, false) => [b.Columns],
                (false, true) => [],
            };
            return !left.IsArray || !right.IsArray
                ? product.As(Form.Own)
                : NumPyShapes.Adopt(product, shape, isMatrix, sign.Location, quota);
        }

        var refusal = $"NumPy refuses '{sign.Text}' between {NumPyShapes.Text(left.Shape)} and {NumPyShapes.Text(right.Shape)}.";
        if (!a.IsScalar && !b.IsScalar)
        {
            throw new ModelError(
                Rules.Shape, sign.Location, $"{refusal} A column is written as np.array([[1], [2]]) or [1; 2].");
        }

        Warn(sign, $"{refusal} It is read as a multiple; write '.*' for that.");
        return Own(sign, left.Value, right.Value);
    }

    private void Warn(Token sign, string message) => diagnostics.Report(Rules.PastedDiffers, sign.Location, message);

    private readonly record struct Operand(Value Value, int[] Shape)
    {
        public bool IsArray => Shape.Length > 0;
    }
}
