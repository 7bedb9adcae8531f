using Sprache;

namespace InvariantDsl.Language.Parsing;

/// <summary>Parsers of single tokens, and the lists that both halves of the grammar build from them.</summary>
internal static class Terminals
{
    public static readonly Parser<Token> Name = Sign(TokenKind.Name, "a name");
    public static readonly Parser<Token> Comma = Sign(TokenKind.Comma, "','");
    public static readonly Parser<Token> OpenParenthesis = Sign(TokenKind.OpenParenthesis, "'('");
    public static readonly Parser<Token> CloseParenthesis = Sign(TokenKind.CloseParenthesis, "')'");
    public static readonly Parser<Token> OpenBracket = Sign(TokenKind.OpenBracket, "'['");
    public static readonly Parser<Token> CloseBracket = Sign(TokenKind.CloseBracket, "']'");

    public static Parser<Token> Sign(TokenKind kind, string description) => Where(token => token.Kind == kind, description);

    public static Parser<Token> Where(Func<Token, bool> fits, string description)
    {
        string[] expectations = [description];
        return input => input is Token token && fits(token)
            ? Result.Success(token, token.Next ?? token)
            : Result.Failure<Token>(input, description, expectations);
    }

    /// <summary>Like <c>Then</c>, but both parsers are made once, not at every use.</summary>
    public static Parser<TResult> Before<TFirst, TSecond, TResult>(
        this Parser<TFirst> first, Parser<TSecond> second, Func<TFirst, TSecond, TResult> combine) =>
        first.SelectMany(_ => second, combine);

    public static Parser<T[]> CommaSeparated<T>(this Parser<T> item) =>
        item.Before(Comma.Then(_ => item).XMany(), (first, rest) => (T[])[first, .. rest]);

    public static Parser<T[]> OrNone<T>(this Parser<T[]> list) => list.XOptional().Select(items => items.GetOrElse([]));
}
