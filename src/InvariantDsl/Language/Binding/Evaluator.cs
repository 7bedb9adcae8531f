using System.Globalization;
using System.Numerics;
using InvariantDsl.Diagnostics;
using InvariantDsl.Language.Algebra;
using InvariantDsl.Language.Parsing;
using InvariantDsl.Language.Pasted;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Language.Binding;

/// <summary>Gives an expression its exact value.</summary>
internal sealed class Evaluator(SymbolTable symbols, Arithmetic arithmetic, DiagnosticBag diagnostics, Quota quota)
{
    private readonly Functions functions = new(arithmetic, quota);
    private readonly NumPyOperators operators = new(arithmetic, diagnostics, quota);
    private readonly NumPyFunctions numPy = new(diagnostics, quota);
    private readonly MatlabChecks matlab = new(diagnostics);

    /// <summary>What <c>prev</c> stands for.</summary>
    public InputHistory History { get; } = new(quota);

    /// <param name="expression">May not depend on a variable.</param>
    /// <param name="what">Starts the message if it does: "The sample time".</param>
    public Value Constant(Expression expression, string what) => Evaluate(expression, new(ConstantOnly: what));

    public Value Evaluate(Expression expression, Scope scope)
    {
        using var level = quota.Descend();
        return expression switch
        {
            NumberLiteral number => Value.Of(quota.Pay(Parse(number.Digits))),
            NameReference reference => Lookup(reference.Name, scope),
            Call call => Apply(call, scope),
            Indexing indexing => Index(indexing, scope),
            MatrixLiteral matrix => Matrix(matrix, scope),
            Unary { Operator: { Kind: TokenKind.Plus or TokenKind.Minus } sign } signed =>
                operators.Signed(sign, Evaluate(signed.Operand, scope)),
            Unary { Operator: { Kind: TokenKind.Transpose } mark } transpose =>
                operators.Transposed(mark, Evaluate(transpose.Operand, scope)),
            Chain { Kind: >= TokenKind.Plus and <= TokenKind.Power } chain => Fold(chain, scope),
            Conditional conditional => new BranchBinder(symbols, this, arithmetic, quota).Bind(conditional, scope),
            SetLiteral => throw new ModelError(Rules.Misplaced, expression.Location, "A set in braces can only follow 'in'."),
            _ => throw new ModelError(
                Rules.Misplaced, expression.Location, "Expected a value, not a formula. A 'region' names a formula."),
        };
    }

    public Value[] EvaluateAll(Expression[] expressions, Scope scope) =>
        Array.ConvertAll(expressions, expression => Evaluate(expression, scope));

    /// <summary>A value for each name in <c>const [Ad, Bd] = ...</c>.</summary>
    public Value[] Results(Unpacking line)
    {
        var results = line.Body is Call call && symbols.FunctionOf(call) is { } name && PlantFunctions.HasSeveralResults(name)
            ? functions.Plants.Results(name, call, EvaluateAll(call.Operands, new(ConstantOnly: "A constant")))
            : [Constant(line.Body, "A constant")];
        return line.Names.Length <= results.Length ? results : throw new ModelError(
            Rules.Shape,
            line.Body.Location,
            $"This gives {DiagnosticText.Count(results.Length, "result")}, but the left side names {line.Names.Length}.");
    }

    private static Rational Parse(Token number)
    {
        var parts = number.Text.Replace('−', '-').Split('e', 'E');
        var point = parts[0].IndexOf('.');
        var power = parts.Length > 1 ? parts[1] : "0";
        if (number.Text.Length > Limits.Digits
            || !int.TryParse(power, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var exponent)
            || exponent is > Limits.Digits or < -Limits.Digits)
        {
            throw Quota.TooManyDigits(number.Location);
        }

        var digits =
            BigInteger.Parse(point < 0 ? parts[0] : parts[0].Remove(point, 1), NumberStyles.None, CultureInfo.InvariantCulture);
        exponent -= point < 0 ? 0 : parts[0].Length - point - 1;
        var scale = BigInteger.Pow(10, Math.Abs(exponent));
        return exponent >= 0 ? new(digits * scale, BigInteger.One) : new(digits, scale);
    }

    private Value Matrix(MatrixLiteral matrix, Scope scope)
    {
        var value = Assemble(matrix, scope, inArray: false);
        MatlabChecks.CheckBlocks(matrix, value);
        return value.As(PythonLists.FormOf(matrix, value));
    }

    private Value Assemble(MatrixLiteral matrix, Scope scope, bool inArray) =>
        new MatrixAssembler(cell => Evaluate(cell, scope), quota).Assemble(matrix, inArray);

    private Value Lookup(Token name, Scope scope)
    {
        if (scope.Argument(name.Text) is { } argument)
        {
            return argument;
        }

        return symbols.Find(name.Text) switch
        {
            null when Functions.IsPi(name.Text) && !symbols.IsExcused(name.Text) => Value.Of(Elementary.Pi),
            null when Functions.IsInf(name.Text) && !symbols.IsExcused(name.Text) => Value.Of(Piecewise.Infinite(1)),
            { Kind: Keyword.Region } => throw RegionAsValue(name),
            { Kind: Keyword.Let } named when scope.ConstantOnly is { } what => throw new ModelError(
                Rules.Misplaced,
                name.Location,
                $"{what} cannot depend on {named.Description}. If that has no variable, write 'const' for its 'let'."),
            { IsVariable: true } variable when scope.ConstantOnly is { } what =>
                throw new ModelError(Rules.Misplaced, name.Location, $"{what} cannot depend on {variable.Description}."),
            var symbol => symbol?.Value ?? throw ModelError.AlreadyReported(),
        };
    }

    private Value Apply(Call call, Scope scope)
    {
        if (symbols.FunctionOf(call) is { } function)
        {
            return function == "prev"
                ? History.Previous(call, EvaluateAll(call.Operands, scope))
                : ApplyBuiltIn(function, call, scope);
        }

        var name = call.Name.Text;
        throw symbols.Find(name) switch
        {
            null => ModelError.AlreadyReported(),
            { Kind: Keyword.Region } => RegionAsValue(call.Name),
            _ => new ModelError(
                Rules.Misplaced,
                call.Location,
                $"'{name}' is no function. Write {name}[...] to index, or {name}*(...) to multiply."),
        };
    }

    private Value ApplyBuiltIn(string function, Call call, Scope scope)
    {
        var isMaximumNorm = symbols.IsMaximumNorm(call) && scope.Argument(((NameReference)call.Operands[1]).Name.Text) is null;
        var arguments = Array.ConvertAll(isMaximumNorm ? [call.Operands[0]] : call.Operands, Argument);
        var result = isMaximumNorm ? functions.MaximumNorm(call, arguments[0]) : functions.Apply(function, call, arguments);
        if (function is "min" or "max")
        {
            matlab.CheckElementByElement(arguments, call.Location);
        }

        return numPy.Check(function, call, arguments, result);

        Value Argument(Expression operand) =>
            operand is MatrixLiteral list && (NumPy.Has(call) || function == "array")
                ? PythonLists.AsArray(list, cell => Evaluate(cell, scope), quota) ?? Assemble(list, scope, function == "array")
                : Evaluate(operand, scope);
    }

    private Value Fold(Chain chain, Scope scope)
    {
        if (chain is { Kind: >= TokenKind.ElementPower, Operators.Length: > 1 })
        {
            throw new ModelError(
                Rules.Ambiguous, chain.Location, "Languages differ on a^b^c. Write (a^b)^c or a^(b^c).");
        }

        var left = Evaluate(chain.Operands[0], scope);
        for (var i = 1; i < chain.Operands.Length; i++)
        {
            var right = Evaluate(chain.Operands[i], scope);
            var sign = chain.Operators[i - 1];
            MatlabChecks.CheckSigns(chain, i - 1, left, right);
            var result = operators.Apply(sign, left, right);
            matlab.CheckTurning(sign, left, right);
            left = result;
        }

        return left;
    }

    private Value Index(Indexing indexing, Scope scope)
    {
        var target = Evaluate(indexing.Target, scope);
        var indices = indexing.Indices;
        if (indices.Length > 2 || (indices.Length == 1 && !target.IsVector))
        {
            throw new ModelError(
                Rules.Shape,
                indexing.Location,
                $"This is {target.Shape}, which takes {(target.IsVector ? "one index" : "two indices")}.");
        }

        var isRow = indices.Length == 1 && target.Rows == 1;
        var (top, rows) = isRow ? (0, 1) : Range(indices[0], target.Rows);
        var (left, columns) = isRow || indices.Length == 2 ? Range(indices[indices.Length - 1], target.Columns) : (0, 1);
        if (target.IsArray && !Array.TrueForAll(indices, index => index is IndexRange { Operands: [] }))
        {
            diagnostics.Report(
                Rules.PastedDiffers,
                indexing.Location,
                "Indices start at 1 here, and at 0 in NumPy. If 1 is the first, write the array without NumPy, as [1 2; 3 4].");
        }

        return Value.Build(rows, columns, (i, j) => target[top + i, left + j], quota);

        (int First, int Count) Range(Expression index, int length)
        {
            if (index is not IndexRange range)
            {
                return (Position(index, 1, length) - 1, 1);
            }

            var first = range.Operands.Length == 0 ? 1 : Position(range.Operands[0], 1, length);
            var last = range.Operands.Length == 0 ? length : Position(range.Operands[1], first, length);
            return (first - 1, last - first + 1);
        }

        int Position(Expression index, int least, int most) =>
            Functions.WholeNumber(
                Evaluate(index, scope), least, most, $"This index into {target.Shape}", Rules.Shape, index.Location);
    }

    private static ModelError RegionAsValue(Token name) =>
        new(
            Rules.Misplaced,
            name.Location,
            $"'{name.Text}' is a region, not a value. It is a formula by itself, as in 'avoid {name.Text}'.");
}
