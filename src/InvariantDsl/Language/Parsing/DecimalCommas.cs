using InvariantDsl.Diagnostics;
using InvariantDsl.Model;

namespace InvariantDsl.Language.Parsing;

/// <summary>
/// Watches the tokens within one pair of brackets for decimal commas. <c>[0,5]</c> is two numbers, but <c>[0,5 1,5]</c>
/// and <c>{0,5, 1,5}</c> are not four: a tight comma is suspect in a row that is otherwise spaced out.
/// </summary>
/// <param name="open">The opening bracket; null outside all brackets.</param>
/// <param name="diagnostics">Takes the suspicions that are too weak for an error of their own.</param>
internal sealed class DecimalCommas(Token? open, DiagnosticBag diagnostics)
{
    private Token? suspect;
    private Token? lastFraction;
    private bool isSpacedOut;

    /// <summary>Whether the row has a decimal point, or three numbers with tight commas between them.</summary>
    private bool isAcquitted;

    public Token? Open { get; } = open;

    /// <summary>Whether a comma stands tight between a whole number and digits, as in <c>0,5</c>.</summary>
    public static bool MayBe(Token? before, Token comma) =>
        before?.Kind == TokenKind.Number
        && comma is { Kind: TokenKind.Comma, Gap: Gap.None, Next: { Kind: TokenKind.Number, Gap: Gap.None } after }
        && before.Text.All(char.IsDigit)
        && !after.Text.Contains('.');

    public static ModelError Error(Token whole)
    {
        var fraction = whole.Next!.Next!;
        var thousands = fraction.Text.Length == 3 && whole.Text != "0" ? $", or {Joined(whole, "")} if it groups thousands" : "";
        return new(
            Rules.DecimalComma,
            Expression.Span(whole.Location, fraction.Location),
            $"{Joined(whole, ",")} looks like a number with a decimal comma. Write {Joined(whole, ".")}{thousands}. "
            + "If these are two numbers, put a space after the comma.");
    }

    public void Note(Token? previous, Token token)
    {
        if (token.Closes || token.Kind == TokenKind.Semicolon || token.Gap == Gap.LineBreak)
        {
            EndRow();
        }

        if (MayBe(token, token.Next!))
        {
            NoteTightComma(token, isNegated: previous?.Kind == TokenKind.Minus);
        }

        if (token is { Gap: Gap.Space, Closes: false } && previous is not null)
        {
            var startsValue = token.Kind is TokenKind.Number or TokenKind.Name
                || token is { Kind: TokenKind.Minus or TokenKind.Plus, Next.Gap: Gap.None };
            isSpacedOut |= previous.Kind == TokenKind.Comma
                || (Open?.Kind == TokenKind.OpenBracket && previous.EndsValue && startsValue);
        }

        isAcquitted |= token.Kind == TokenKind.Number && token.Text.Contains('.');
    }

    private void NoteTightComma(Token whole, bool isNegated)
    {
        var fraction = whole.Next!.Next!;

        // Nobody writes a whole number as 05 or as -0.
        var isMinusZero = isNegated && whole.Text == "0" && fraction.Text != "0";
        if (Open is null || isMinusZero || fraction.Text is ['0', >= '0' and <= '9', ..])
        {
            throw Error(whole);
        }

        isAcquitted |= whole == lastFraction;
        suspect ??= fraction.Text == "0" ? null : whole;
        lastFraction = fraction;
    }

    private void EndRow()
    {
        if (suspect is not null && !isAcquitted)
        {
            if (isSpacedOut)
            {
                throw Error(suspect);
            }

            if (suspect.Text == "0")
            {
                diagnostics.AdviseOnShapes(
                    suspect.Location.Line, $" If {Joined(suspect, ",")} has a decimal comma, write {Joined(suspect, ".")}.");
            }
        }

        (suspect, isSpacedOut, isAcquitted) = (null, false, false);
    }

    private static string Joined(Token whole, string mark) => DiagnosticText.Quote(whole.Text + mark + whole.Next!.Next!.Text);
}
