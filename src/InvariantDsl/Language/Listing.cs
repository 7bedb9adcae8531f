using System.Globalization;
using System.Text;
using InvariantDsl.Language.Binding;
using InvariantDsl.Language.Parsing;

namespace InvariantDsl.Language;

/// <summary>
/// Prints a valid model in one spelling and without comments. Generated code quotes this, so it is the same bytes however
/// the file was typed.
/// </summary>
internal sealed class Listing(bool hasConditionals)
{
    private readonly StringBuilder text = new();
    private readonly HashSet<string> declared = [];

    /// <summary>How tightly an expression binds.</summary>
    private enum Level
    {
        Conditional,
        Or,
        And,
        Not,
        Membership,
        Comparison,
        Sum,
        Product,
        Sign,
        Power,
        Atom,
    }

    /// <param name="statements">Of a file without errors.</param>
    /// <param name="defines">Shown in place of the values that they override.</param>
    public static string Of(Statement[] statements, IReadOnlyDictionary<string, string>? defines)
    {
        static bool HasConditional(Expression root) => root is Conditional || Array.Exists(root.Operands, HasConditional);
        var listing = new Listing(statements.SelectMany(statement => statement.Expressions).Any(HasConditional));
        listing.declared.UnionWith(
            statements
                .SelectMany(statement =>
                    statement switch
                    {
                        Definition definition => [definition.Name, .. definition.Parameters],
                        Unpacking unpacking => unpacking.Names,
                        Declaration declaration => declaration.Variables.Select(variable => variable.Name),
                        _ => [],
                    }
                )
                .Select(name => name.Text)
        );
        foreach (var statement in statements)
        {
            listing.text.Append(StatementGrammar.Keywords[(int)statement.Keyword - 1])
                .Append(statement is Settings { Method: null, Options: [] } ? "" : " ");
            listing.Write(statement, defines);
            listing.text.Append('\n');
        }

        return listing.text.ToString();
    }

    private void Write(Statement statement, IReadOnlyDictionary<string, string>? defines)
    {
        switch (statement)
        {
            case Naming naming:
                text.Append(naming.Name.Text);
                break;
            case Definition definition when defines is not null && defines.TryGetValue(definition.Name.Text, out var value):
                text.Append(definition.Name.Text).Append(" = ").Append(value);
                break;
            case Definition { Name: var name, Parameters: var parameters } definition:
                text.Append(name.Text)
                    .Append(parameters is [] ? "" : $"({string.Join(", ", parameters.Select(each => each.Text))})");
                Write(" = ", definition.Body);
                break;
            case Unpacking unpacking:
                Write(unpacking, defines);
                break;
            case Declaration { Variables: var variables }:
                for (var i = 0; i < variables.Length; i++)
                {
                    text.Append(i == 0 ? "" : ", ").Append(variables[i].Name.Text);
                    if (variables[i].Size is { } size)
                    {
                        WriteList("[", [size], "]");
                    }
                }

                break;
            case Equation equation:
                Write("", equation.Left);
                Write(" = ", equation.Right);
                break;
            case Sensing sensing:
                Write(sensing.Name.Text + " = ", sensing.Body);
                break;
            case Sampling sampling:
                Write("", sampling.Time);
                Write(sampling.Unit);
                break;
            case Restriction restriction:
                Write("", restriction.Formula);
                break;
            case Settings { Method: var method, Options: var options }:
                text.Append(method is null ? "" : Lower(method) + (options is [] ? "" : " "));
                for (var i = 0; i < options.Length; i++)
                {
                    Write((i == 0 ? "" : ", ") + Lower(options[i].Key) + " = ", options[i].Value);
                    Write(options[i].Unit);
                }

                break;
        }
    }

    private void Write(Token? unit) =>
        text.Append(unit is null ? "" : " " + Lower(unit).Replace('\u00B5', 'u').Replace('\u03BC', 'u'));

    /// <summary>A result that is overridden gets a line of its own.</summary>
    private void Write(Unpacking line, IReadOnlyDictionary<string, string>? defines)
    {
        string[] names = [.. line.Names.Select(name => name.Text)];
        var overridden = Array.FindAll(names, name => defines?.ContainsKey(name) == true);
        Write($"[{string.Join(", ", names.Select(name => overridden.Contains(name) ? "~" : name))}] = ", line.Body);
        foreach (var name in overridden)
        {
            text.Append("\nconst ").Append(name).Append(" = ").Append(defines![name]);
        }
    }

    /// <summary>The usual spelling of a built-in name, unless the model has taken either for itself.</summary>
    private string Spelling(string written, string? usual) =>
        usual is null || declared.Contains(written) || declared.Contains(usual) ? written : usual;

    /// <summary>Only a model with an <c>if</c> tells a strict comparison from the other.</summary>
    private string Spelling(Token sign) => sign.IsStrict && hasConditionals ? $" {sign.Text} " : Infix(sign.Kind).Text;

    /// <summary>Some functions mean something else after NumPy's prefix, so it stays.</summary>
    private static string? UsualFunction(string name) =>
        Functions.Find(name) is var ours && NumPy.WithoutPrefix(name) is { } bare
            && (ours is not (null or "array") || bare == "matrix")
            ? "np." + bare
            : ours;

    private void Write(string before, Expression expression, Level least = Level.Conditional)
    {
        var level = LevelOf(expression);
        text.Append(before).Append(level < least ? "(" : "");
        switch (expression)
        {
            case NumberLiteral number:
                text.Append(Number(number.Digits.Text));
                break;
            case NameReference { Name.Text: var name }:
                text.Append(Spelling(name, Functions.IsPi(name) ? "pi" : null));
                break;
            case Call { Name: var name, Operands.Length: > 1 } when ExpressionGrammar.TakesTuple(name):
                WriteList(UsualFunction(name.Text) + "((", expression.Operands, "))");
                break;
            case Call { Name.Text: var name }:
                WriteList(Spelling(name, UsualFunction(name)) + "(", expression.Operands, ")");
                break;
            case Indexing indexing:
                Write("", indexing.Target, Level.Atom);
                WriteList("[", indexing.Indices, "]");
                break;
            case IndexRange range:
                WriteList(range.Operands is [] ? ":" : "", range.Operands, "", ":");
                break;
            case Unary { Operator.Kind: var kind } unary:
                Write(
                    kind switch
                    {
                        TokenKind.Not => "not ",
                        TokenKind.Minus => "-",
                        TokenKind.Plus => "+",
                        _ => "",
                    },
                    unary.Operand,
                    level
                );
                text.Append(kind == TokenKind.Transpose ? "'" : "");
                break;
            case Chain chain:
                for (var i = 0; i < chain.Operands.Length; i++)
                {
                    // Bare, an exponent's transpose would be that of the whole power in MATLAB.
                    var tighter = level + (level == Level.Power && i > 0 && chain.Operands[i] is Unary ? 2 : 1);
                    Write(i == 0 ? "" : Spelling(chain.Operators[i - 1]), chain.Operands[i], tighter);
                }

                break;
            case Conditional conditional:
                Write("if ", conditional.Condition, Level.Or);
                Write(" then ", conditional.Then, Level.Sum);
                Write(" else ", conditional.Else, conditional.Else is Conditional ? Level.Conditional : Level.Sum);
                break;
            case Membership membership:
                Write("", membership.Element, Level.Comparison);
                Write(" in ", membership.Set, Level.Sum);
                break;
            case SetLiteral:
                WriteList("{", expression.Operands, "}");
                break;
            case MatrixLiteral matrix:
                WriteMatrix(matrix);
                break;
        }

        text.Append(level < least ? ")" : "");
    }

    private void WriteList(string open, Expression[] items, string close, string between = ", ")
    {
        text.Append(open);
        for (var i = 0; i < items.Length; i++)
        {
            Write(i == 0 ? "" : between, items[i]);
        }

        text.Append(close);
    }

    /// <summary>Line breaks have a meaning here, and between blocks so has a space in place of a comma.</summary>
    private void WriteMatrix(MatrixLiteral matrix)
    {
        var hasBlocks = Array.Exists(matrix.Operands, cell => cell is MatrixLiteral);
        text.Append('[');
        for (var i = 0; i < matrix.Operands.Length; i++)
        {
            Write(
                i == 0
                    ? ""
                    : matrix.Separators[i] switch
                    {
                        Separator.Space when hasBlocks => " ",
                        Separator.Space or Separator.Comma => ", ",
                        Separator.LineBreak => "\n    ",
                        Separator.CommaAndLineBreak => ",\n    ",
                        Separator.Semicolon => "; ",
                        _ => ";\n    ",
                    },
                matrix.Operands[i],
                Level.Sum
            );
        }

        text.Append(']');
    }

    private static Level LevelOf(Expression expression) =>
        expression switch
        {
            Chain chain => Infix(chain.Kind).Level,
            Conditional => Level.Conditional,
            Membership => Level.Membership,
            Unary { Operator.Kind: TokenKind.Not } => Level.Not,
            Unary { Operator.Kind: not TokenKind.Transpose } => Level.Sign,
            _ => Level.Atom,
        };

    private static (string Text, Level Level) Infix(TokenKind kind) =>
        kind switch
        {
            TokenKind.Or => (" or ", Level.Or),
            TokenKind.And => (" and ", Level.And),
            TokenKind.AtMost => (" <= ", Level.Comparison),
            TokenKind.AtLeast => (" >= ", Level.Comparison),
            TokenKind.Equal => (" == ", Level.Comparison),
            TokenKind.Plus => (" + ", Level.Sum),
            TokenKind.Minus => (" - ", Level.Sum),
            TokenKind.Times => ("*", Level.Product),
            TokenKind.Divide => ("/", Level.Product),
            TokenKind.MatrixTimes => (" @ ", Level.Product),
            TokenKind.ElementTimes => (" .* ", Level.Product),
            TokenKind.ElementDivide => (" ./ ", Level.Product),
            TokenKind.ElementPower or TokenKind.NumPyPower => (" .^ ", Level.Power),
            _ => ("^", Level.Power),
        };

    private static string Lower(Token word) => word.Text.ToLowerInvariant();

    /// <summary>The significant digits, with a point where that needs few zeros, and else an exponent.</summary>
    private static string Number(string written)
    {
        const int MostZeros = 6;
        var parts = written.Replace('−', '-').Split('e', 'E');
        var whole = parts[0].IndexOf('.') is var dot and >= 0 ? dot : parts[0].Length;
        var digits = parts[0].Replace(".", "");
        var significant = digits.Trim('0');
        var exponent = 0;
        if (
            significant.Length == 0
            || (
                parts.Length > 1
                && !int.TryParse(parts[1], NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out exponent)
            )
        )
        {
            return significant.Length == 0 ? "0" : written;
        }

        var point = (long)whole + exponent - (digits.Length - digits.TrimStart('0').Length);
        return point < -MostZeros || point > significant.Length + MostZeros
                ? significant.Insert(1, ".").TrimEnd('.') + "e" + (point - 1).ToString(CultureInfo.InvariantCulture)
            : point <= 0 ? "0." + new string('0', (int)-point) + significant
            : significant.PadRight((int)point, '0').Insert((int)point, ".").TrimEnd('.');
    }
}
