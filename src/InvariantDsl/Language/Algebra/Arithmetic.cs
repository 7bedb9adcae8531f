using System.Numerics;
using InvariantDsl.Diagnostics;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Language.Algebra;

/// <summary>The operators on values, with their rules for shapes. Each takes the place to blame.</summary>
internal sealed class Arithmetic(Quota quota)
{
    public UncertainArithmetic Uncertain { get; } = new(quota);

    public NonlinearArithmetic Nonlinear => field ??= new(quota);

    /// <summary>Combines two values element by element. A scalar goes with every element.</summary>
    public Value Zip(Value left, Value right, Func<Piecewise, Piecewise, Piecewise> combine, string verb, Location location)
    {
        if (left.IsScalar || right.IsScalar)
        {
            return left.IsScalar
                ? right.Map(element => combine(left.Elements[0], element), quota)
                : left.Map(element => combine(element, right.Elements[0]), quota);
        }

        var first = right.Columns == 1 ? left.AsColumn(right.Rows, quota) ?? left : left;
        var second = left.Columns == 1 ? right.AsColumn(left.Rows, quota) ?? right : right;
        return first.Rows == second.Rows && first.Columns == second.Columns
            ? Value.Build(
                first.Rows, first.Columns, (i, j) => combine(first[i, j], second[i, j]), quota, first.MayTurn && second.MayTurn)
            : throw new ModelError(Rules.Shape, location, $"Cannot {verb} {left.Shape} and {right.Shape}.");
    }

    public Value Add(Value left, int sign, Value right, string verb, Location location) =>
        Zip(left, right, (a, b) => a.Plus(sign, b, quota), verb, location);

    public Value Scale(Value value, Rational factor) => value.Map(element => element.Times(factor, quota), quota);

    public Value Multiply(Value left, Value right, Location location)
    {
        if (left.IsScalar || right.IsScalar)
        {
            return MultiplyElements(left, right, location);
        }

        var factor = right.Rows == left.Columns ? right : right.AsColumn(left.Columns, quota) ?? throw new ModelError(
            Rules.Shape,
            location,
            $"Cannot multiply {left.Shape} by {right.Shape}: "
            + $"{DiagnosticText.Count(left.Columns, "column")} against {DiagnosticText.Count(right.Rows, "row")}.");
        return Value.Build(left.Rows, factor.Columns, Element, quota);

        Piecewise Element(int row, int column)
        {
            var sum = Piecewise.Zero;
            for (var k = 0; k < left.Columns; k++)
            {
                sum = AddProduct(sum, left[row, k], factor[k, column], location);
            }

            return sum;
        }
    }

    /// <summary>NumPy's vectors are neither rows nor columns, so between two of them <c>@</c> is the inner product.</summary>
    public Value MultiplyAsNumPy(Value left, Value right, Location location)
    {
        if (left.Columns > 1 || left.IsScalar || !right.IsVector || right.Elements.Length != left.Rows)
        {
            return Multiply(left, right, location);
        }

        return right.Columns == 1 ? Multiply(left.Transpose(quota), right, location)
            : left.IsConstant ? Multiply(left, right, location)
            : throw new ModelError(
                Rules.Ambiguous,
                location,
                $"'@' between {left.Shape} and {right.Shape} could be the inner or the outer product. "
                + "Put the row first for the inner one, or write '*' for the outer one.");
    }

    public Value MultiplyElements(Value left, Value right, Location location) =>
        ZipElements(left, right, (a, b) => Product(a, b, location), "multiply", location);

    public Piecewise Product(Piecewise left, Piecewise right, Location location) =>
        AddProduct(Piecewise.Zero, left, right, location);

    public Value DivideElements(Value left, Value right, Location location) =>
        ZipElements(left, right, (a, b) => Divide(Value.Of(a), Value.Of(b), location).Elements[0], "divide", location);

    public Value PowerOfElements(Value left, Value right, Location location) =>
        ZipElements(left, right, (a, b) => Power(Value.Of(a), Value.Of(b), location).Elements[0], "take powers of", location);

    public Value PowerAsNumPy(Value left, Value right, Location location) =>
        left.IsScalar || left.Rows != left.Columns ? PowerOfElements(left, right, location) : throw new ModelError(
            Rules.Ambiguous,
            location,
            $"'**' of {left.Shape} differs between np.array and np.matrix. "
            + "Write '.^' for each element, or '^' for the matrix power.");

    public Value Divide(Value left, Value right, Location location) =>
        !right.IsScalar ? throw new ModelError(
            Rules.Shape, location, $"Cannot divide by {right.Shape}. Write './' for each element, or multiply by inv(...).")
        : !right.IsConstant ? Multiply(left, Value.Of(Reciprocal(right.Elements[0], location)), location)
        : right.Number().IsZero ? throw DivisionByZero(location)
        : Scale(left, Rational.One / right.Number());

    public Value Power(Value value, Value exponent, Location location)
    {
        if (!exponent.IsScalar)
        {
            throw new ModelError(Rules.Shape, location, $"An exponent must be a scalar, not {exponent.Shape}.");
        }

        if (value.IsScalar && !(value.IsConstant && exponent.IsConstant))
        {
            return VariablePower(value, exponent.Elements[0], location);
        }

        if (!exponent.IsConstant || !(value.IsConstant || exponent.Number() == Rational.One))
        {
            throw new ModelError(
                Rules.NotAffine,
                location,
                $"A power of {value.Shape} with a variable in it is not affine. Write '.^' for each element.");
        }

        var power = exponent.Number();
        return power == Rational.One ? value
            : value.IsScalar ? Value.Of(Power(value.Number(), power, location))
            : MatrixPower(value, power, location);
    }

    public Value Identity(int rows, int columns)
    {
        var one = Piecewise.Of(Rational.One);
        return Value.Build(rows, columns, (i, j) => i == j ? one : Piecewise.Zero, quota);
    }

    /// <summary>
    /// Of a constant row and a constant column, MATLAB and NumPy would make a matrix, so neither is taken for the other.
    /// </summary>
    private Value ZipElements(
        Value left, Value right, Func<Piecewise, Piecewise, Piecewise> combine, string verb, Location location) =>
        left.IsConstant && right.IsConstant && !left.IsScalar && !right.IsScalar && left.Rows != right.Rows
            ? throw new ModelError(Rules.Shape, location, $"Cannot {verb} {left.Shape} and {right.Shape} element by element.")
            : Zip(left, right, combine, verb, location);

    private Rational Power(Rational value, Rational power, Location location)
    {
        if (value.IsZero)
        {
            return power.Sign < 0 ? throw DivisionByZero(location) : power.IsZero ? Rational.One : value;
        }

        if (!power.IsInteger)
        {
            return value.Sign > 0
                ? Elementary.Power(value, power, quota)
                : throw new ModelError(Rules.Undefined, location, "A negative number has no fractional power.");
        }

        var result = Rational.One;
        var square = power.Sign < 0 ? Rational.One / value : value;
        for (var rest = BigInteger.Abs(power.Numerator); !rest.IsZero; rest >>= 1)
        {
            result = rest.IsEven ? result : quota.Pay(result * square);
            square = rest.IsOne ? square : quota.Pay(square * square);
        }

        return result;
    }

    private Piecewise Reciprocal(Piecewise value, Location location) =>
        Uncertain.IsScale(value) ? Uncertain.Reciprocal(value, location) : Nonlinear.Reciprocal(value, location);

    /// <summary>A small whole power of uncertain values is a weight like any other.</summary>
    private Value VariablePower(Value value, Piecewise exponent, Location location)
    {
        var power = exponent.IsConstant ? exponent.Linear.Constant : Limits.Factors + 1;
        if (!power.IsInteger || Rational.Abs(power) > Limits.Factors || !Uncertain.IsScale(value.Elements[0]))
        {
            return power == Rational.One ? value : Value.Of(Nonlinear.Power(value.Elements[0], exponent, location));
        }

        var (result, factor) = (Value.Of(1), power.Sign < 0 ? Divide(Value.Of(1), value, location) : value);
        for (var k = 0; k < BigInteger.Abs(power.Numerator); k++)
        {
            result = Multiply(result, factor, location);
        }

        return result;
    }

    private Value MatrixPower(Value value, Rational power, Location location)
    {
        if (value.Rows != value.Columns)
        {
            throw new ModelError(Rules.Shape, location, $"Only a scalar or a square matrix has powers, not {value.Shape}.");
        }

        if (!power.IsInteger || power.Sign < 0)
        {
            throw new ModelError(
                Rules.Undefined, location, "The power of a matrix must be a whole number, 0 or more. The inverse is inv(...).");
        }

        var result = Identity(value.Rows, value.Rows);
        for (var rest = power.Numerator; !rest.IsZero; rest >>= 1)
        {
            result = rest.IsEven ? result : Multiply(result, value, location);
            value = rest.IsOne ? value : Multiply(value, value, location);
        }

        return result;
    }

    private Piecewise AddProduct(Piecewise sum, Piecewise left, Piecewise right, Location location) =>
        left.IsConstant && (left.Infinity == 0 || !right.IsConstant) ? sum.Plus(left.Linear.Constant, right, quota)
        : right.IsConstant ? sum.Plus(right.Linear.Constant, left, quota)
        : sum.Plus(1, Uncertain.Product(left, right, location) ?? Nonlinear.Product(left, right, location), quota);

    private static ModelError DivisionByZero(Location location) => new(Rules.Undefined, location, "Division by zero.");
}
