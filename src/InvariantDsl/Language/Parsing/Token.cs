using InvariantDsl.Model;
using Sprache;

namespace InvariantDsl.Language.Parsing;

internal enum TokenKind
{
    /// <summary>Closes every statement.</summary>
    End,

    /// <summary>Something that is no part of the language; its text is the complaint.</summary>
    Invalid,
    Name,
    Number,
    OpenParenthesis,
    OpenBracket,
    OpenBrace,
    CloseParenthesis,
    CloseBracket,
    CloseBrace,
    Transpose,
    Semicolon,

    /// <summary>MATLAB's <c>~</c>, for a result that is not wanted.</summary>
    Unwanted,

    // From here on, each wants something after it.
    Comma,
    Colon,
    Assign,
    Plus,
    Minus,
    Times,
    Divide,

    /// <summary>NumPy's <c>@</c>.</summary>
    MatrixTimes,
    ElementTimes,
    ElementDivide,
    ElementPower,

    /// <summary>NumPy's <c>**</c>.</summary>
    NumPyPower,
    Power,
    AtMost,
    AtLeast,
    Equal,
    And,
    Or,
    Not,
}

/// <summary>What stands between a token and the one before it. Inside a matrix, this is part of the grammar.</summary>
internal enum Gap
{
    None,
    Space,
    LineBreak,
}

/// <summary>A word, number or sign. It is also Sprache's input from there on, so the grammar reads tokens, not letters.</summary>
internal sealed class Token(TokenKind kind, string text, Location location, Gap gap) : IInput
{
    public TokenKind Kind { get; } = kind;

    public string Text { get; } = text;

    public Location Location { get; } = location;

    public Gap Gap { get; } = gap;

    /// <summary>The next token of the statement; null after its end.</summary>
    public Token? Next { get; set; }

    /// <summary>The token's place in its statement.</summary>
    public int Position { get; set; }

    public bool Opens => Kind is TokenKind.OpenParenthesis or TokenKind.OpenBracket or TokenKind.OpenBrace;

    public bool Closes => Kind is TokenKind.CloseParenthesis or TokenKind.CloseBracket or TokenKind.CloseBrace;

    public bool EndsValue => Closes || Kind is TokenKind.Name or TokenKind.Number or TokenKind.Transpose;

    public bool WantsMore => Kind >= TokenKind.Comma;

    /// <summary>Whether it is a comparison that leaves equality out.</summary>
    public bool IsStrict => Kind is TokenKind.AtMost or TokenKind.AtLeast && Text is "<" or ">";

    /// <summary>
    /// Whether it is the word <c>if</c> with a <c>then</c> after a value, which no expression with those two as names has.
    /// </summary>
    public bool StartsConditional
    {
        get
        {
            var depth = 0;
            for (var token = Next; IsWord("if") && token is { AtEnd: false }; token = token.Next)
            {
                depth += token.Opens ? 1 : token.Closes ? -1 : 0;
                if (depth < 0 || (depth == 0 && (token.IsWord("if") || token.Kind is TokenKind.Comma or TokenKind.Semicolon)))
                {
                    return false;
                }

                if (depth == 0 && token.EndsValue && token.Next!.IsWord("then"))
                {
                    return true;
                }
            }

            return false;
        }
    }

    public bool AtEnd => Kind == TokenKind.End;

    string IInput.Source => Text;

    char IInput.Current => (char)Kind;

    int IInput.Line => Location.Line;

    int IInput.Column => Location.Column;

    IDictionary<object, object> IInput.Memos =>
        throw new NotSupportedException("The grammar never backtracks, so it keeps no memos.");

    public bool IsWord(string keyword) => Kind == TokenKind.Name && Text.Equals(keyword, StringComparison.OrdinalIgnoreCase);

    /// <summary>This and the rest of the statement, without its end.</summary>
    public IEnumerable<Token> Onwards()
    {
        for (var token = this; !token.AtEnd; token = token.Next!)
        {
            yield return token;
        }
    }

    public IInput Advance() => Next ?? throw new InvalidOperationException("The statement has ended.");

    bool IEquatable<IInput>.Equals(IInput? other) => ReferenceEquals(this, other);
}
