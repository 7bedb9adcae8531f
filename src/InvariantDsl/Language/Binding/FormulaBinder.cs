using InvariantDsl.Diagnostics;
using InvariantDsl.Language.Algebra;
using InvariantDsl.Language.Parsing;
using InvariantDsl.Language.Sets;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Language.Binding;

/// <summary>Turns a formula into half-spaces, with its regions expanded.</summary>
internal sealed class FormulaBinder(SymbolTable symbols, Evaluator evaluator, Arithmetic arithmetic, Quota quota)
{
    /// <summary>Whether a polytope has stood in for a round set in some formula.</summary>
    public bool HasRoundSets { get; private set; }

    /// <summary>Whether <c>&lt;</c> leaves equality out. A limit is closed, but a switch may well be at the very value.</summary>
    public bool KeepsStrictness { get; init; }

    public Condition Bind(Expression formula, Scope scope)
    {
        using var level = quota.Descend();
        return formula switch
        {
            Chain { Kind: TokenKind.And or TokenKind.Or } chain =>
                Condition.Join(chain.Kind == TokenKind.And, Array.ConvertAll(chain.Operands, part => Bind(part, scope)), quota),
            Chain { Kind: TokenKind.AtMost or TokenKind.AtLeast or TokenKind.Equal } chain => Compare(chain, scope),
            Unary { Operator.Kind: TokenKind.Not } negation => Bind(negation.Operand, scope.Negated).Negate(quota),
            Membership membership => Member(evaluator.Evaluate(membership.Element, scope), membership.Set, scope),
            Call call when symbols.FindRegion(call.Name) is { } region => Expand(region, call, scope),
            NameReference { Name: var name } when scope.Argument(name.Text) is null && symbols.FindRegion(name) is { } region =>
                Expand(region, new(name, [], name.Location), scope),
            _ => throw new ModelError(
                Rules.Misplaced,
                formula.Location,
                $"Expected a formula such as 'x <= 1', not {evaluator.Evaluate(formula, scope).Shape}."),
        };
    }

    private Condition Expand(Symbol region, Call call, Scope scope)
    {
        var definition = region.Definition ?? throw ModelError.AlreadyReported();
        Functions.CheckCount(call, definition.Parameters.Length, definition.Parameters.Length);
        var arguments = new Dictionary<string, Value>(StringComparer.Ordinal);
        for (var i = 0; i < call.Operands.Length; i++)
        {
            arguments[definition.Parameters[i].Text] = evaluator.Evaluate(call.Operands[i], scope);
        }

        // The fault may lie in the arguments, so the outermost use is named.
        var namesUse = scope.Arguments is null && arguments.Count > 0;
        try
        {
            return Bind(definition.Body, new(arguments) { Side = scope.Side });
        }
        catch (ModelError error) when (namesUse && error is { Rule: not null, Location: not null })
        {
            throw new ModelError(
                error.Rule, error.Location, $"{error.Message} This is where line {call.Location.Line} uses '{call.Name.Text}'.");
        }
    }

    private Condition Compare(Chain chain, Scope scope)
    {
        var values = evaluator.EvaluateAll(chain.Operands, scope);
        var parts = new List<Condition>();
        for (var i = 0; i < chain.Operators.Length; i++)
        {
            var sign = chain.Operators[i];
            parts.Add(Compare(values[i], sign.Kind, values[i + 1], scope.Side, sign.Location, KeepsStrictness && sign.IsStrict));
        }

        return Condition.All(parts, quota);
    }

    private Condition Compare(Value left, TokenKind relation, Value right, Side side, Location location, bool isStrict = false)
    {
        var parts = new List<Condition>();
        foreach (var difference in arithmetic.Add(left, -1, right, "compare", location).Elements)
        {
            if (relation == TokenKind.Equal && side == Side.Inside && IsRoundSurface(difference))
            {
                throw new ModelError(
                    Rules.NotAffine, location, "No polytope lies within a round surface. Give the norm a range, not one value.");
            }

            if (isStrict)
            {
                parts.Add(NotPositive(difference.Times(relation == TokenKind.AtMost ? -1 : 1, quota), side).Negate(quota));
                continue;
            }

            if (relation != TokenKind.AtLeast)
            {
                parts.Add(NotPositive(difference, side));
            }

            if (relation != TokenKind.AtMost)
            {
                parts.Add(NotPositive(difference.Times(-1, quota), side));
            }
        }

        return Condition.All(parts, quota);
    }

    private Condition NotPositive(Piecewise value, Side side)
    {
        // The expansion comes first, as it pays for a walk through the same maxima.
        var condition = Condition.NotPositive(value, side, quota);
        HasRoundSets = HasRoundSets || IsRoundSurface(value) || HasNestedNorm(value);
        return condition;
    }

    private static bool HasNestedNorm(Piecewise value) =>
        value.Maxima.SelectMany(maximum => maximum.Options)
            .Any(option => Array.Exists(option.Maxima, maximum => maximum.Stretch is not null) || HasNestedNorm(option));

    /// <summary>A norm that equals zero is a point, which needs no polytope.</summary>
    private static bool IsRoundSurface(Piecewise difference) =>
        Array.Exists(difference.Maxima, maximum => maximum.Stretch is not null)
        && !(difference.Maxima.Length == 1 && difference.Linear.SameAs(Affine.Zero));

    private Condition Member(Value element, Expression set, Scope scope)
    {
        if (!element.IsVector)
        {
            throw new ModelError(Rules.Shape, set.Location, $"'in' needs a scalar or a vector on its left, not {element.Shape}.");
        }

        var column = element.Columns == 1 ? element : element.Transpose(quota);
        return set switch
        {
            SetLiteral choices => OneOf(column, choices, scope),
            Call call when symbols.FunctionOf(call) == "hull" => InHull(column, call, scope),
            _ => InRange(column, set, scope),
        };
    }

    private Condition OneOf(Value element, SetLiteral set, Scope scope)
    {
        var choices = evaluator.EvaluateAll(set.Operands, scope);
        if (choices.Length == 0)
        {
            throw new ModelError(Rules.EmptySet, set.Location, "A set needs at least one value.");
        }

        if (!element.IsScalar && choices.Length > 1 && Array.TrueForAll(choices, choice => choice.IsScalar))
        {
            throw new ModelError(
                Rules.Ambiguous,
                set.Location,
                $"Scalar choices for {element.Shape} could hold for each element alone or for all at once. "
                + "Write a formula for each element, or list whole vectors.");
        }

        return Condition.Any(
            choices.Select((choice, i) =>
                Compare(element, TokenKind.Equal, Fit(choice, element, set.Operands[i]), scope.Side, set.Location)),
            quota);
    }

    private Condition InRange(Value element, Expression range, Scope scope)
    {
        Value low, high;
        if (range is MatrixLiteral { Separators: [_, Separator.Space or Separator.Comma or Separator.CommaAndLineBreak] } pair
            && !MatrixAssembler.IsListOfRows(pair))
        {
            low = Fit(evaluator.Evaluate(pair.Operands[0], scope), element, pair.Operands[0]);
            high = Fit(evaluator.Evaluate(pair.Operands[1], scope), element, pair.Operands[1]);
        }
        else
        {
            var table = evaluator.Evaluate(range, scope);
            if (table.Columns != 2 || (table.Rows != 1 && table.Rows != element.Rows))
            {
                var wanted = element.IsScalar ? "1x2" : $"1x2 or {element.Rows}x2";
                throw new ModelError(
                    Rules.Shape,
                    range.Location,
                    $"The range of {element.Shape} must be [low, high], {wanted}, not {table.Shape}.");
            }

            low = Value.Build(table.Rows, 1, (i, _) => table[i, 0], quota);
            high = Value.Build(table.Rows, 1, (i, _) => table[i, 1], quota);
        }

        var widths = arithmetic.Add(high, -1, low, "compare", range.Location).Elements;
        if (Array.Exists(widths, width =>
            width.IsConstant && Condition.NotPositive(width.Times(-1, quota), scope.Side, quota) == Condition.False))
        {
            throw new ModelError(Rules.EmptySet, range.Location, "This range is empty: a lower bound is above its upper bound.");
        }

        return Condition.All(
            [
                Compare(element, TokenKind.AtLeast, low, scope.Side, range.Location),
                Compare(element, TokenKind.AtMost, high, scope.Side, range.Location),
            ],
            quota);
    }

    private Condition InHull(Value element, Call hull, Scope scope)
    {
        Functions.CheckCount(hull, 1, 1);
        var table = evaluator.Evaluate(hull.Operands[0], scope);
        table = element.IsScalar && table.Rows == 1 ? table.Transpose(quota) : table;
        if (!table.IsConstant)
        {
            throw new ModelError(
                Rules.NotAffine, hull.Location, "A hull of variables is not affine; its points must be constants.");
        }

        if (table.Columns != element.Rows)
        {
            throw new ModelError(
                Rules.Shape,
                hull.Location,
                $"A hull has a point per row, so for {element.Shape} it needs "
                + $"{DiagnosticText.Count(element.Rows, "column")}, not {table.Shape}.");
        }

        return Condition.All(ConvexHull.Facets(table.Numbers(), quota).Select(Within), quota);

        Condition Within(Rational[] facet)
        {
            var sum = Piecewise.Of(facet[element.Rows]);
            for (var i = 0; i < element.Rows; i++)
            {
                sum = sum.Plus(facet[i], element.Elements[i], quota);
            }

            return NotPositive(sum, scope.Side);
        }
    }

    /// <summary>A bound or a choice: a scalar, or a value for each element.</summary>
    private Value Fit(Value value, Value element, Expression source) =>
        value.IsScalar ? value : value.AsColumn(element.Rows, quota) ?? throw new ModelError(
            Rules.Shape, source.Location, $"This is {value.Shape}, but what stands before 'in' is {element.Shape}.");
}
