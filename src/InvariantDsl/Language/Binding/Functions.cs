using InvariantDsl.Diagnostics;
using InvariantDsl.Language.Algebra;
using InvariantDsl.Language.Parsing;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Language.Binding;

/// <summary>The built-in functions. Like keywords, they are known in any letter case and reserve no name.</summary>
internal sealed class Functions(Arithmetic arithmetic, Quota quota)
{
    public static readonly string[] Names =
    [
        "abs", "min", "max", "sqrt", "sin", "cos", "tan", "exp", "log", "eye", "zeros", "ones", "diag", "hull", "array",
        "sinh", "cosh", "tanh", "asin", "acos", "atan", "deg2rad", "sum", "norm", "inv", "blkdiag", "kron",
        "expm", "c2d", "dlqr", "lqr", "prev",
    ];

    private readonly MatrixFunctions matrices = new(arithmetic, quota);

    public PlantFunctions Plants { get; } = new(quota);

    /// <summary>The function's name as listed; null where there is none.</summary>
    public static string? Find(string name)
    {
        var ours = NumPy.Function(name) ?? name;
        return Array.Find(Names, known => known.Equals(ours, StringComparison.OrdinalIgnoreCase));
    }

    public static bool IsInf(string name) =>
        (NumPy.WithoutPrefix(name) ?? name).Equals("Inf", StringComparison.OrdinalIgnoreCase);

    public static bool IsPi(string name) =>
        name == "π" || (NumPy.WithoutPrefix(name) ?? name).Equals("pi", StringComparison.OrdinalIgnoreCase);

    public static void CheckCount(Call call, int least, int most)
    {
        if (call.Operands.Length < least || call.Operands.Length > most)
        {
            var wanted = (most == int.MaxValue ? "at least " : most > least ? $"{least} or " : "")
                + DiagnosticText.Count(most == int.MaxValue ? least : most, "argument");
            throw new ModelError(Rules.Shape, call.Location, $"'{call.Name.Text}' takes {wanted}, not {call.Operands.Length}.");
        }
    }

    /// <summary>A constant scalar that is a whole number within bounds.</summary>
    public static int WholeNumber(Value value, int least, int most, string what, Rule rule, Location location)
    {
        var number = Scalar(value, what, location);
        return number.IsInteger && number >= least && number <= most
            ? (int)number.Numerator
            : throw new ModelError(
                rule,
                location,
                $"{what} must be a whole number from {least} to {DiagnosticText.Number(most)}, not {DiagnosticText.Number(number)}.");
    }

    public static Rational Scalar(Value value, string what, Location location) =>
        !value.IsConstant ? throw new ModelError(Rules.Misplaced, location, $"{what} must be a constant.")
        : !value.IsScalar ? throw new ModelError(Rules.Shape, location, $"{what} must be a scalar, not {value.Shape}.")
        : value.Number();

    /// <summary>A number of rows or columns.</summary>
    public static int Size(Value value, Location location) =>
        WholeNumber(
            value,
            1,
            Limits.MatrixElements,
            "A size",
            Scalar(value, "A size", location) > Limits.MatrixElements ? Rules.OverLimit : Rules.Shape,
            location);

    public Value Apply(string name, Call call, Value[] arguments)
    {
        if (PlantFunctions.HasSeveralResults(name))
        {
            return name != "c2d" ? Plants.Results(name, call, arguments)[0] : throw new ModelError(
                Rules.Misplaced, call.Location, "'c2d' has two results. Write 'const [Ad, Bd] = c2d(A, B, dt)'.");
        }

        var (least, most) = (name, NumPy.WithoutPrefix(call.Name.Text)) switch
        {
            (_, "min" or "max" or "sum") => (1, 1),
            ("kron", _) or (_, "minimum" or "maximum") => (2, 2),
            ("min" or "max" or "blkdiag", _) => (1, int.MaxValue),
            ("eye" or "zeros" or "ones" or "sum" or "norm", _) => (1, 2),
            _ => (1, 1),
        };
        CheckCount(call, least, most);
        return name switch
        {
            "sum" => matrices.Sum(call, arguments),
            "norm" => Norm(call, arguments),
            "inv" => matrices.Inverse(call, arguments[0]),
            "blkdiag" => matrices.BlockDiagonal(arguments),
            "kron" => matrices.Kronecker(call, arguments[0], arguments[1]),
            "expm" => Plants.Exponential(call, arguments[0]),
            "deg2rad" => arithmetic.Scale(arguments[0], Elementary.Pi / 180),
            "abs" => arguments[0].Map(element => element.Abs(quota), quota),
            "min" => Extreme(call, arguments, Piecewise.Min),
            "max" => Extreme(call, arguments, Piecewise.Max),
            "eye" or "zeros" or "ones" => Filled(name, call, arguments),
            "diag" => Diagonal(arguments[0]),
            "array" => arguments[0],
            "hull" => throw new ModelError(Rules.Misplaced, call.Location, "hull(...) is a set, so it can only follow 'in'."),
            _ => Irrational(name, call, arguments[0]),
        };
    }

    public Value MaximumNorm(Call call, Value vector) => Value.Of(Norms.Maximum(Elements(call, vector), quota));

    private Value Norm(Call call, Value[] arguments)
    {
        var elements = Elements(call, arguments[0]);
        var order = arguments.Length == 1 ? 2 : Scalar(arguments[1], "The order of a norm", call.Operands[1].Location);
        return Value.Of(
            order == 1 ? Norms.Sum(elements, quota)
            : order == 2 ? Norms.Euclidean(elements, call.Location, quota)
            : throw new ModelError(
                Rules.Undefined, call.Operands[1].Location,
                    $"The order of a norm is 1, 2 or Inf, not {DiagnosticText.Number(order)}."));
    }

    private static Piecewise[] Elements(Call call, Value vector) =>
        vector.IsVector
            ? vector.Elements
            : throw new ModelError(Rules.Shape, call.Location, $"'{call.Name.Text}' needs a vector, not {vector.Shape}.");

    private Value Extreme(Call call, Value[] arguments, Func<Piecewise[], Quota, Piecewise> pick)
    {
        if (arguments is [var only])
        {
            return only.IsVector || NumPy.Has(call)
                ? Value.Of(pick(only.Elements, quota))
                : throw new ModelError(
                    Rules.Shape, call.Location, $"'{call.Name.Text}' of one argument needs a vector, not {only.Shape}.");
        }

        var shape =
            arguments.Aggregate((left, right) => arithmetic.Zip(left, right, (element, _) => element, "compare", call.Location));
        return Value.Build(
            shape.Rows,
            shape.Columns,
            (i, j) => pick(Array.ConvertAll(arguments, each => each.Elements[each.IsScalar ? 0 : i * shape.Columns + j]), quota),
            quota);
    }

    private Value Filled(string name, Call call, Value[] sizes)
    {
        sizes = sizes is [{ Elements.Length: 2 } both] ? Array.ConvertAll(both.Elements, Value.Of) : sizes;
        var columns = Size(sizes[sizes.Length - 1], call.Operands[call.Operands.Length - 1].Location);
        var rows = sizes.Length == 1 && name != "eye" && NumPy.Has(call) ? 1 : Size(sizes[0], call.Operands[0].Location);
        var element = Piecewise.Of(name == "ones" ? 1 : 0);
        return name == "eye" ? arithmetic.Identity(rows, columns) : Value.Build(rows, columns, (_, _) => element, quota);
    }

    private Value Diagonal(Value value) =>
        value.IsVector
            ? Value.Build(
                value.Elements.Length, value.Elements.Length, (i, j) => i == j ? value.Elements[i] : Piecewise.Zero, quota)
            : Value.Build(Math.Min(value.Rows, value.Columns), 1, (i, _) => value[i, i], quota);

    private Value Irrational(string name, Call call, Value value)
    {
        if (!value.IsScalar && value.Rows == value.Columns && !NumPy.Has(call))
        {
            throw new ModelError(
                Rules.Ambiguous,
                call.Location,
                $"'{name}' of {value.Shape} could mean each element or the matrix function. "
                + $"Write np.{name}(...) for each element. To discretise, use 'der' and 'sample', 'c2d' or 'expm'.");
        }

        Piecewise Of(Piecewise element) => element.IsConstant
            ? Piecewise.Of(Irrational(name, element.Linear.Constant, call.Location))
            : arithmetic.Nonlinear.Function(name, element, call.Location);
        return value.Map(Of, quota);
    }

    private Rational Irrational(string name, Rational x, Location location) => name switch
    {
        "sqrt" when x.Sign >= 0 => Elementary.Sqrt(x, quota),
        "log" when x.Sign > 0 => Elementary.Log(x, quota),
        "exp" => Elementary.Exp(x, quota),
        "sin" => Elementary.Sin(x, quota),
        "cos" => Elementary.Cos(x, quota),
        "tan" => Elementary.Tan(x, quota),
        "sinh" => Elementary.Sinh(x, quota),
        "cosh" => Elementary.Cosh(x, quota),
        "tanh" => Elementary.Tanh(x, quota),
        "atan" => Elementary.Atan(x, quota),
        "asin" or "acos" when Rational.Abs(x) > 1 =>
            throw new ModelError(
                Rules.Undefined, location, $"'{name}' is defined from -1 to 1, not for {DiagnosticText.Number(x)}."),
        "asin" => Elementary.Asin(x, quota),
        "acos" => Elementary.Acos(x, quota),
        _ => throw new ModelError(
            Rules.Undefined, location, $"'{name}' is not defined for {(x.IsZero ? "zero" : "a negative number")}."),
    };
}
