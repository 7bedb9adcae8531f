using InvariantDsl.Diagnostics;
using InvariantDsl.Model;
using Sprache;

namespace InvariantDsl.Language.Parsing;

/// <summary>Turns text into statements, with one syntax error at most for each.</summary>
internal static class ModelParser
{
    private const int TokenCost = 16 * Quota.Step;

    public static Statement[] Parse(string text, DiagnosticBag diagnostics, Quota quota)
    {
        var statements = new List<Statement>();
        var tokens = new Lexer(text, diagnostics).Tokenize();
        quota.Spend((long)TokenCost * tokens.Count);
        foreach (var first in StatementSplitter.Split(tokens))
        {
            quota.Spend(Quota.Step);
            var keyword = StatementGrammar.KeywordOf(first);
            Statement? statement = null;
            diagnostics.Attempt(first.Location, () => statement = ParseStatement(keyword, first, diagnostics));
            statement ??= Salvage(keyword, first);
            (statement.Keyword, statement.Location) = (keyword, FirstLine(first));
            statements.Add(statement);
        }

        return [.. statements];
    }

    /// <summary>Parses text from outside the file, as if it all stood at one place in it.</summary>
    public static Expression ParseOverride(string text, Location origin, DiagnosticBag diagnostics)
    {
        if (text.Length > Limits.Characters)
        {
            throw Limits.Exceeded("There are too many characters", Limits.Characters);
        }

        var tokens = new Lexer(SourceText.Clean(text), diagnostics, origin).Tokenize();
        if (tokens.Count == 0)
        {
            throw new ModelError(Rules.Syntax, origin, "Expected a value.");
        }

        var first = StatementSplitter.Link(tokens);
        TokenChecks.Check(first, diagnostics);
        return Run(StatementGrammar.Override, first, first);
    }

    private static Statement ParseStatement(Keyword keyword, Token first, DiagnosticBag diagnostics)
    {
        if (keyword == Keyword.Unknown && ForeignCode.AdviceOnStatement(first) is { } advice)
        {
            throw SyntaxErrors.CannotStart(first, advice);
        }

        TokenChecks.Check(first, diagnostics);
        return keyword == Keyword.Unknown
            ? throw SyntaxErrors.NoKeyword(first)
            : Run(StatementGrammar.After(keyword), first, first.Next!);
    }

    private static T Run<T>(Parser<T> parser, Token first, Token start)
    {
        var result = parser(start);
        return result.WasSuccessful
            ? result.Value
            : throw SyntaxErrors.Unexpected(first, (Token)result.Remainder, result.Expectations);
    }

    private static BrokenStatement Salvage(Keyword keyword, Token first)
    {
        var declared = new List<Token>();
        var depth = 0;
        var inValue = false;
        var unpacks = first.Kind == TokenKind.OpenBracket || (keyword == Keyword.Const && first.Next!.Opens);
        for (var token = first; !token.AtEnd; token = token.Next!)
        {
            depth += token.Opens ? 1 : token.Closes ? -1 : 0;
            inValue = token.Kind == TokenKind.Assign || (inValue && token.Kind is not (TokenKind.Comma or TokenKind.Semicolon));
            unpacks &= !inValue;
            var isOutermost = depth <= 0 || unpacks;
            if (token.Kind == TokenKind.Name && isOutermost && !inValue && (token != first || keyword == Keyword.Unknown))
            {
                declared.Add(token);
            }
        }

        return new([.. declared]);
    }

    private static Location FirstLine(Token first)
    {
        var last = first;
        while (last.Next is { AtEnd: false } next && next.Location.Line == first.Location.Line)
        {
            last = next;
        }

        return Expression.Span(first.Location, last.Location);
    }
}
