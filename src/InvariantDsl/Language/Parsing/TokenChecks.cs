using InvariantDsl.Model;

namespace InvariantDsl.Language.Parsing;

/// <summary>What is checked before a statement meets the grammar: stray characters, brackets and decimal commas.</summary>
internal static class TokenChecks
{
    public static void Check(Token first)
    {
        var outer = new Stack<Group>();
        var group = new Group(null);
        for (Token? token = first, previous = null; !token!.AtEnd; previous = token, token = token.Next)
        {
            if (token.Kind == TokenKind.Invalid)
            {
                throw new ModelError(token.Text == Signs.NotUnicode ? Rules.Encoding : Rules.Syntax, token.Location, token.Text);
            }

            group.Note(previous, token);
            if (token.Opens)
            {
                outer.Push(group);
                group = outer.Count <= Limits.Brackets
                    ? new Group(token)
                    : throw Limits.Exceeded("Too many brackets are open here", Limits.Brackets, token.Location);
            }
            else if (token.Closes)
            {
                group.Close(token);
                group = outer.Pop();
            }
        }

        if (group.Open is { } open)
        {
            throw new ModelError(Rules.Syntax, open.Location, $"This '{open.Text}' is never closed.");
        }
    }

    /// <summary>Whether a comma stands tight between a whole number and digits, as in <c>0,5</c>.</summary>
    public static bool MayBeDecimal(Token? before, Token comma) =>
        before?.Kind == TokenKind.Number
        && before.Text.All(char.IsDigit)
        && comma is { Kind: TokenKind.Comma, Gap: Gap.None, Next: { Kind: TokenKind.Number, Gap: Gap.None } after }
        && !after.Text.Contains('.');

    public static ModelError DecimalComma(Token whole)
    {
        var fraction = whole.Next!.Next!;
        return new(
            Rules.DecimalComma,
            Expression.Span(whole.Location, fraction.Location),
            $"{Wording.Quote($"{whole.Text},{fraction.Text}")} looks like a number with a decimal comma. "
            + $"Write {Wording.Quote($"{whole.Text}.{fraction.Text}")}, or put a space after the comma if it parts two numbers.");
    }

    /// <summary>
    /// One pair of brackets. <c>[0,5]</c> is two numbers, but <c>[0,5 1,5]</c> and <c>{-0,5, 0,5}</c> are not four:
    /// a tight comma is suspect in a list that is otherwise spaced out.
    /// </summary>
    private sealed class Group(Token? open)
    {
        private Token? suspect;
        private Token? lastFraction;
        private bool isSpacedOut;
        private bool isAcquitted;

        public Token? Open { get; } = open;

        public void Note(Token? previous, Token token)
        {
            if (MayBeDecimal(previous, token))
            {
                var fraction = token.Next!;
                if (Open is null || fraction.Text is ['0', >= '0' and <= '9', ..])
                {
                    throw DecimalComma(previous!);
                }

                isAcquitted |= previous == lastFraction;
                suspect ??= fraction.Text == "0" ? null : previous;
                lastFraction = fraction;
            }
            else if (token is { Gap: Gap.Space, Closes: false } && previous is not null)
            {
                var startsValue = token.Kind is TokenKind.Number or TokenKind.Name
                    || token is { Kind: TokenKind.Minus or TokenKind.Plus, Next.Gap: Gap.None };
                isSpacedOut |= previous.Kind == TokenKind.Comma
                    || (Open?.Kind == TokenKind.OpenBracket && previous.EndsValue && startsValue);
            }

            isAcquitted |= token.Kind == TokenKind.Number && token.Text.Contains('.');
        }

        public void Close(Token close)
        {
            if (Open is null)
            {
                throw new ModelError(Rules.Syntax, close.Location, $"This '{close.Text}' closes nothing.");
            }

            if (close.Kind - TokenKind.CloseParenthesis != Open.Kind - TokenKind.OpenParenthesis)
            {
                throw new ModelError(
                    Rules.Syntax,
                    close.Location,
                    $"This '{close.Text}' does not match the '{Open.Text}' on line {Open.Location.Line}, column {Open.Location.Column}.");
            }

            if (suspect is not null && isSpacedOut && !isAcquitted)
            {
                throw DecimalComma(suspect);
            }
        }
    }
}
