using InvariantDsl.Diagnostics;
using InvariantDsl.Model;

namespace InvariantDsl.Language.Parsing;

/// <summary>What is checked before a statement meets the grammar: stray characters, brackets and doubtful separators.</summary>
internal static class TokenChecks
{
    public static void Check(Token first, DiagnosticBag diagnostics)
    {
        var outer = new Stack<DecimalCommas>();
        var list = new DecimalCommas(null, diagnostics);
        var conditionals = 0;
        for (Token? token = first, previous = null; !token!.AtEnd; previous = token, token = token.Next)
        {
            CheckAlone(first, token, list.Open);
            list.Note(previous, token);
            if (token.StartsConditional && ++conditionals > Limits.Conditionals)
            {
                throw Limits.Exceeded("This statement has too many 'if's", Limits.Conditionals, token.Location);
            }

            if (token.Opens)
            {
                outer.Push(list);
                list = outer.Count <= Limits.Brackets
                    ? new DecimalCommas(token, diagnostics)
                    : throw Limits.Exceeded("Too many brackets are open here", Limits.Brackets, token.Location);
            }
            else if (token.Closes)
            {
                CheckMatch(list.Open, token);
                list = outer.Pop();
            }
        }

        if (list.Open is { } open)
        {
            throw new ModelError(Rules.Syntax, open.Location, $"This '{open.Text}' is never closed.");
        }
    }

    private static void CheckAlone(Token first, Token token, Token? open)
    {
        if (token.Kind == TokenKind.Invalid)
        {
            throw new ModelError(
                token.Text == Signs.NotUnicode ? Rules.Encoding : Rules.Syntax,
                token.Location,
                token.Text + (open is null ? "" : ForeignCode.AdviceOnCalls(first)));
        }

        if (open is not null && token is { Kind: TokenKind.Semicolon, Next: { Kind: TokenKind.Semicolon, Next.Closes: false } })
        {
            throw new ModelError(
                Rules.Ambiguous,
                token.Location,
                "';;' starts a column in Julia and a row in MATLAB. Write the matrix row by row.");
        }
    }

    private static void CheckMatch(Token? open, Token close)
    {
        if (open is null)
        {
            throw new ModelError(Rules.Syntax, close.Location, $"This '{close.Text}' closes nothing.");
        }

        if (close.Kind - TokenKind.CloseParenthesis != open.Kind - TokenKind.OpenParenthesis)
        {
            var (line, column, _) = open.Location;
            throw new ModelError(
                Rules.Syntax,
                close.Location,
                $"This '{close.Text}' does not match the '{open.Text}' on line {line}, column {column}.");
        }
    }
}
