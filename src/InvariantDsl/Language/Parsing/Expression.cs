using InvariantDsl.Model;

namespace InvariantDsl.Language.Parsing;

/// <summary>
/// A value or a formula; only the binder tells them apart. A run of operators is one node, so that trees stay shallow.
/// </summary>
internal abstract record Expression(Location Location, Expression[] Operands)
{
    /// <summary>From the start of one to the end of the other, as far as one line shows it.</summary>
    public static Location Span(Location first, Location last) =>
        first.Line == last.Line ? new(first.Line, first.Column, last.Column + last.Length - first.Column) : first;

    protected static Location Span(Expression[] operands) => Span(operands[0].Location, operands[operands.Length - 1].Location);
}

internal sealed record NumberLiteral(Token Digits) : Expression(Digits.Location, []);

internal sealed record NameReference(Token Name) : Expression(Name.Location, []);

/// <summary>A function or a region, with its arguments.</summary>
internal sealed record Call(Token Name, Expression[] Operands, Location Location) : Expression(Location, Operands);

internal sealed record Indexing(Expression Target, Expression[] Indices, Location Location)
    : Expression(Location, [Target, .. Indices]);

/// <summary><c>first:last</c>, or without operands <c>:</c> for everything.</summary>
internal sealed record IndexRange(Expression[] Operands, Location Location) : Expression(Location, Operands);

/// <summary>A sign, <c>not</c> or a transpose.</summary>
internal sealed record Unary(Token Operator, Expression Operand, Location Location) : Expression(Location, [Operand]);

/// <summary>Operands with operators of one precedence between them.</summary>
internal sealed record Chain(Expression[] Operands, Token[] Operators) : Expression(Span(Operands), Operands)
{
    public TokenKind Kind => Operators[0].Kind;
}

internal sealed record Membership(Expression Element, Expression Set)
    : Expression(Span(Element.Location, Set.Location), [Element, Set]);

internal sealed record Conditional(Expression Condition, Expression Then, Expression Else, Location Location)
    : Expression(Location, [Condition, Then, Else]);

internal sealed record SetLiteral(Expression[] Operands, Location Location) : Expression(Location, Operands);

/// <param name="Operands">The cells, in the order of the text.</param>
/// <param name="Separators">What stands before each cell.</param>
/// <param name="Location">From bracket to bracket.</param>
internal sealed record MatrixLiteral(Expression[] Operands, Separator[] Separators, Location Location)
    : Expression(Location, Operands);

[Flags]
internal enum Separator
{
    Space = 0,
    Comma = 1,
    LineBreak = 2,
    CommaAndLineBreak = Comma | LineBreak,
    Semicolon = 4,
}
