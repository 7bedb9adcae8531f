using InvariantDsl.Diagnostics;
using InvariantDsl.Language.Binding;
using InvariantDsl.Language.Parsing;

namespace InvariantDsl.Cli.Lsp;

/// <summary>What a word is for. Hardly any word is reserved, so only its place tells.</summary>
internal enum Role
{
    Keyword,

    /// <summary>The name of the system or of its namespace.</summary>
    Title,

    /// <summary>A name where it is declared.</summary>
    Declared,
    Method,
    Option,
    Precision,
    Guarantee,
    Unit,

    /// <summary>Part of an expression or a formula.</summary>
    Value,
}

/// <summary>A name in its statement. This goes by tokens, because a line that is being typed seldom parses.</summary>
/// <param name="First">The statement's first token.</param>
/// <param name="Token">The name.</param>
internal sealed record Word(Token First, Token Token)
{
    public Keyword Keyword => StatementGrammar.KeywordOf(First);

    public Role Role => Keyword switch
    {
        _ when Token == First => Role.Keyword,
        Keyword.System or Keyword.Namespace => Role.Title,
        Keyword.Sensor when Token == First.Next => Role.Title,
        Keyword.Const or Keyword.Let or Keyword.Region when !Before.Any(token => token.Kind == TokenKind.Assign) => Role.Declared,
        Keyword.State or Keyword.Input or Keyword.Disturbance or Keyword.Measured when !IsInBrackets => Role.Declared,
        Keyword.Precision => Role.Precision,
        Keyword.Guarantee => Role.Guarantee,
        Keyword.Solve when Token == First.Next => Role.Method,
        Keyword.Solve when Token == First.Next!.Next => Role.Option,
        Keyword.Limit or Keyword.Guard when Token == First.Next => Role.Option,
        Keyword.Solve or Keyword.Limit or Keyword.Guard when !IsInBrackets && Before.Last().Kind == TokenKind.Comma =>
            Role.Option,
        Keyword.Sample or Keyword.Guard when !IsInBrackets && FollowsValue => Role.Unit,
        _ => Role.Value,
    };

    public bool FollowsValue => Before.Skip(1).LastOrDefault() is { EndsValue: true };

    /// <summary>Those of the region that the statement defines.</summary>
    public IEnumerable<Token> Parameters =>
        Keyword == Keyword.Region
            ? First.Onwards().Skip(2).TakeWhile(token => token.Kind != TokenKind.Assign)
                .Where(token => token.Kind == TokenKind.Name)
            : [];

    /// <summary>The parameter that the word means.</summary>
    public Token? Parameter =>
        Role == Role.Keyword || Token == First.Next || IsCalled
            ? null
            : Parameters.FirstOrDefault(parameter => parameter.Text == Token.Text);

    /// <summary>The built-in function that the word calls, unless a region has its name.</summary>
    public string? Function => Role == Role.Value && IsCalled ? Functions.Find(Token.Text) : null;

    private bool IsCalled => Token.Next is { Kind: TokenKind.OpenParenthesis, Gap: var gap } && (gap == Gap.None || !IsInMatrix);

    private IEnumerable<Token> Before => First.Onwards().TakeWhile(token => token != Token);

    private bool IsInBrackets => InnermostBracket() is not null;

    /// <summary>There a space parts two elements.</summary>
    private bool IsInMatrix => InnermostBracket() == TokenKind.OpenBracket;

    /// <summary>The first token of each statement; none where the reader refuses the text as a whole.</summary>
    public static List<Token> Statements(string text)
    {
        try
        {
            return text.Length > Limits.Characters
                ? []
                : StatementSplitter.Split(new Lexer(SourceText.Clean(text), new DiagnosticBag()).Tokenize());
        }
        catch (ModelError)
        {
            return [];
        }
    }

    private TokenKind? InnermostBracket()
    {
        var open = new Stack<TokenKind>();
        foreach (var token in Before)
        {
            if (token.Opens)
            {
                open.Push(token.Kind);
            }
            else if (token.Closes)
            {
                open.TryPop(out _);
            }
        }

        return open.Count > 0 ? open.Peek() : null;
    }
}
