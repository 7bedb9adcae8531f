using InvariantDsl.Diagnostics;
using InvariantDsl.Model;

namespace InvariantDsl.Language.Parsing;

/// <summary>Puts the grammar's failures into words, with the likely cause.</summary>
internal static class SyntaxErrors
{
    public static ModelError NoKeyword(Token first)
    {
        var spelling = ForeignCode.AdviceOnCalls(first);
        var advice = first switch
        {
            { Kind: TokenKind.Name, Next.Kind: TokenKind.Assign } when spelling == "" =>
                $" Did you mean 'const {first.Text} = ...', 'let {first.Text} = ...' or 'next {first.Text} = ...'?",
            _ when spelling != "" => spelling,
            { Kind: TokenKind.OpenBracket } or { Kind: TokenKind.Name, Next.Kind: TokenKind.Comma } when Assigns(first) =>
                " Several results are named as in 'const [Ad, Bd] = c2d(A, B, dt)'.",
            { Kind: TokenKind.Name, Next.Opens: true } when Assigns(first) && !IsNearKeyword(first) =>
                " A matrix is written whole, as in 'const A = [1 1; 0 1]', and dynamics as in 'next x = A*x + B*u'.",
            { WantsMore: true } => " To go on with the line above, end that line with the operator.",
            _ when DiagnosticText.Suggestion(first.Text, StatementGrammar.Keywords) is { Length: > 0 } suggestion => suggestion,
            _ => $" Use {DiagnosticText.Choice(StatementGrammar.Keywords)}.",
        };
        return CannotStart(first, advice);
    }

    public static ModelError CannotStart(Token first, string advice) =>
        new(Rules.Syntax, first.Location, $"A statement cannot start with {DiagnosticText.Quote(first.Text)}.{advice}");

    public static ModelError Unexpected(Token first, Token found, IEnumerable<string> expectations)
    {
        Token? previous = null;
        for (var token = first; token != found; token = token.Next!)
        {
            previous = token;
        }

        if (DecimalCommas.MayBe(previous, found))
        {
            return DecimalCommas.Error(previous!);
        }

        var expected = string.Join(" or ", expectations.Distinct());
        if (found.AtEnd)
        {
            return new(Rules.Syntax, previous!.Location, $"Expected {expected} after {DiagnosticText.Quote(previous.Text)}.");
        }

        var keyword = StatementGrammar.KeywordOf(first);
        var followsValue = previous?.EndsValue == true && (previous != first || keyword == Keyword.Unknown);
        var advice = ForeignCode.AdviceOnArgument(first, found) ?? Advice(keyword, followsValue, found);
        return new(Rules.Syntax, found.Location, $"Expected {expected}, not {DiagnosticText.Quote(found.Text)}.{advice}");
    }

    private static bool Assigns(Token first) => first.Onwards().Any(token => token.Kind == TokenKind.Assign);

    private static bool IsNearKeyword(Token word) => DiagnosticText.Nearest(word.Text, StatementGrammar.Keywords) is not null;

    private static string Advice(Keyword keyword, bool followsValue, Token found) => (keyword, found.Kind) switch
    {
        (Keyword.Const, TokenKind.Comma) when Assigns(found) =>
            " Part statements with ';', and name several results as in 'const [Ad, Bd] = ...'.",
        (Keyword.Sensor, _) when found.Position == 2 => " Write what it reads, as in 'sensor y = position + noise'.",
        (Keyword.Let, TokenKind.OpenParenthesis) when found.Position == 2 => " Only a 'region' takes parameters.",
        (_, TokenKind.Not) when found.Next?.IsWord("in") == true => " Put 'not' first, as in 'not x in [0, 1]'.",
        (_, TokenKind.And or TokenKind.Or or TokenKind.Not) when !followsValue => " 'and', 'or' and 'not' cannot be names.",
        (Keyword.Require or Keyword.Avoid or Keyword.Assume or Keyword.Start or Keyword.Region, TokenKind.Assign) =>
            " Write '==' to compare.",
        (Keyword.Require or Keyword.Avoid or Keyword.Assume or Keyword.Start, TokenKind.Comma) =>
            " Join formulas with 'and' or 'or'.",
        (Keyword.State or Keyword.Input or Keyword.Disturbance or Keyword.Measured, TokenKind.OpenParenthesis) =>
            " A column is declared as in 'x[4]'.",
        (Keyword.State or Keyword.Input or Keyword.Disturbance or Keyword.Measured, TokenKind.Name) when found.IsWord("in") =>
            " Bounds go on a 'require' or 'assume' line.",
        ((>= Keyword.State and <= Keyword.Measured) or Keyword.Solve or Keyword.Limit or Keyword.Guard, TokenKind.Name)
            when followsValue => " Is a comma missing?",
        (Keyword.System or Keyword.Namespace, _) => " A name is made of letters, digits and '_', and starts with no digit.",
        (_, TokenKind.Name or TokenKind.OpenParenthesis) when followsValue => " A product needs its '*'.",
        _ => "",
    };
}
