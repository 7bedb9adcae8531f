using InvariantDsl.Diagnostics;
using InvariantDsl.Dynamics;
using InvariantDsl.Language.Algebra;
using InvariantDsl.Language.Parsing;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Language.Binding;

/// <summary>The functions of a plant's matrices: <c>expm</c>, <c>c2d</c>, <c>dlqr</c> and <c>lqr</c>.</summary>
internal sealed class PlantFunctions(Quota quota)
{
    /// <summary>How far a weight that was computed in doubles may be from symmetric, in parts of its elements.</summary>
    private const double Asymmetry = 1e-12;

    public static bool HasSeveralResults(string name) => name is "c2d" or "dlqr" or "lqr";

    /// <summary>The rows of an argument that must be a square constant.</summary>
    public static Rational[][] Square(Call call, Value value) =>
        !value.IsConstant ? throw NotConstant(call)
        : value.Rows == value.Columns ? value.Numbers()
        : throw new ModelError(
            Rules.Shape, call.Operands[0].Location, $"'{call.Name.Text}' needs a square matrix here, not {value.Shape}.");

    public Value[] Results(string name, Call call, Value[] arguments)
    {
        var (count, usage) = name == "c2d" ? (3, "c2d(A, B, dt)") : (4, name + "(A, B, Q, R)");
        if (arguments.Length != count)
        {
            throw new ModelError(
                Rules.Shape, call.Location, $"'{call.Name.Text}' takes {count} arguments, not {arguments.Length}: {usage}.");
        }

        if (!Array.TrueForAll(arguments, argument => argument.IsConstant))
        {
            throw NotConstant(call);
        }

        var a = Square(call, arguments[0]);
        var b = arguments[1].Rows == a.Length ? arguments[1] : arguments[1].AsColumn(a.Length, quota) ?? throw new ModelError(
            Rules.Shape,
            call.Operands[1].Location,
            $"B in {usage} needs {DiagnosticText.Count(a.Length, "row")}, as A has, but it is {arguments[1].Shape}.");
        CheckSizes(call, arguments);
        return name == "c2d" ? Hold(call, a, b.Numbers(), arguments[2]) : Gain(call, name == "lqr", a, b.Numbers(), arguments);
    }

    public Value Exponential(Call call, Value value)
    {
        var matrix = Square(call, value);
        CheckSizes(call, [value]);
        return value.IsScalar
            ? Value.Of(Elementary.Exp(value.Number(), quota))
            : Value.Of(Discretize(call, matrix, Rational.One, "This exponential is beyond what doubles can compute."), quota);
    }

    private Value[] Hold(Call call, Rational[][] a, Rational[][] b, Value step)
    {
        var time = Functions.Scalar(step, "The sample time", call.Operands[2].Location);
        if (time.Sign <= 0)
        {
            throw new ModelError(Rules.Undefined, call.Operands[2].Location, "The sample time must be above zero.");
        }

        var both = Discretize(call, [.. a.Zip(b, (left, right) => (Rational[])[.. left, .. right])], time);
        return
        [
            Value.Build(a.Length, a.Length, (i, j) => Piecewise.Of(both[i][j]), quota),
            Value.Build(a.Length, b[0].Length, (i, j) => Piecewise.Of(both[i][a.Length + j]), quota),
        ];
    }

    /// <summary>A model discretises once by <c>der</c>, but may call these often, so they pay for their doubles too.</summary>
    private Rational[][] Discretize(Call call, Rational[][] rates, Rational time, string? outOfRange = null)
    {
        const int Products = 24;
        var largest = rates.SelectMany(row => row).Max(Rational.Abs) * time;
        var squarings = Quota.Bits(largest.Numerator / largest.Denominator) + 32;
        quota.Spend(2 * (Products + squarings) * Riccati.ProductCost(rates[0].Length));
        try
        {
            return ZeroOrderHold.Discretize(rates, time, quota);
        }
        catch (ModelError error) when (error.Rule == Rules.NumberRange)
        {
            throw new ModelError(error.Rule, call.Location, outOfRange ?? error.Message);
        }
    }

    private Value[] Gain(Call call, bool isContinuous, Rational[][] a, Rational[][] b, Value[] arguments)
    {
        var q = Weight("Q", a.Length, "state", arguments[2], call.Operands[2].Location);
        var r = Weight("R", b[0].Length, "input", arguments[3], call.Operands[3].Location);
        if (!Regulator.IsPositive(q, strictly: false))
        {
            throw new ModelError(
                Rules.Undefined,
                call.Operands[2].Location,
                "The weight Q must be positive semidefinite, but it gives some state a negative cost.");
        }

        if (!Regulator.IsPositive(r, strictly: true))
        {
            throw new ModelError(
                Rules.Undefined,
                call.Operands[3].Location,
                "The weight R must be positive definite, but it gives some input no cost, or a negative one.");
        }

        var regulator = new Regulator(Doubles(a), Doubles(b), q, r, isContinuous, quota.Spend);
        if (regulator.Solve() is { } solution)
        {
            return [Exactly(solution.Gain), Exactly(solution.Cost)];
        }

        var (edge, beyond) = isContinuous ? ("the imaginary axis", "right of") : ("the unit circle", "outside");
        throw regulator.IsStabilisable()
            ? new ModelError(
                Rules.Undefined,
                call.Location,
                $"No optimal gain stabilises this plant: Q gives no weight to a mode of A on {edge}, or so little that "
                + "rounding would decide the gain. Give every state some weight.")
            : new ModelError(
                Rules.Undefined,
                call.Location,
                $"The pair (A, B) cannot be stabilised: B does not reach a mode of A on or {beyond} {edge}, "
                + "or so weakly that rounding would decide the gain.");
    }

    /// <summary>A scalar weighs each state, or each input, alike.</summary>
    private static double[][] Weight(string name, int size, string noun, Value value, Location location)
    {
        if (!value.IsScalar && (value.Rows != size || value.Columns != size))
        {
            throw new ModelError(
                Rules.Shape,
                location,
                $"The weight {name} must be a scalar or {size}x{size}, with a row per {noun}, not {value.Shape}."
                + (value.IsVector && value.Elements.Length == size ? " Write diag(...) for a weight on each." : ""));
        }

        var given = Doubles(value.Numbers());
        return [.. Enumerable.Range(0, size).Select(i => Enumerable.Range(0, size).Select(j => Element(i, j)).ToArray())];

        double Element(int i, int j) =>
            value.IsScalar ? (i == j ? given[0][0] : 0)
            : Math.Abs(given[i][j] - given[j][i]) <= Asymmetry * Math.Sqrt(Math.Abs(given[i][i] * given[j][j]))
                ? (given[i][j] + given[j][i]) / 2
            : throw new ModelError(
                Rules.Undefined,
                location,
                $"The weight {name} must be symmetric, but {name}[{i + 1}, {j + 1}] differs from {name}[{j + 1}, {i + 1}].");
    }

    private void CheckSizes(Call call, Value[] arguments)
    {
        for (var k = 0; k < arguments.Length; k++)
        {
            var (value, location) = (arguments[k], call.Operands[k].Location);
            if (Math.Max(value.Rows, value.Columns) > Limits.PlantSize)
            {
                throw Limits.Exceeded($"This has too many rows or columns for '{call.Name.Text}'", Limits.PlantSize, location);
            }

            foreach (var element in value.Elements)
            {
                Limits.CheckMagnitude(quota.PayInPassing(element.Linear.Constant), "A number here", location);
            }
        }
    }

    private Value Exactly(double[][] matrix) =>
        Value.Build(matrix.Length, matrix[0].Length, (i, j) => Piecewise.Of(quota.Pay(Rational.FromDouble(matrix[i][j]))), quota);

    private static double[][] Doubles(Rational[][] matrix) =>
        Array.ConvertAll(matrix, row => Array.ConvertAll(row, element => element.ToDouble()));

    private static ModelError NotConstant(Call call) =>
        new(Rules.NotAffine, call.Location, $"'{call.Name.Text}' of a variable is not affine; its arguments must be constants.");
}
