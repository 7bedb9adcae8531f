using System.Globalization;
using InvariantDsl.Diagnostics;
using InvariantDsl.Model;

namespace InvariantDsl.Language.Parsing;

/// <summary>Cuts clean text into tokens, and drops comments.</summary>
/// <param name="source">With line feeds for line ends.</param>
/// <param name="diagnostics">Takes the warnings; errors travel as tokens, so that they fail only their statement.</param>
/// <param name="origin">Where to place every token, for text that is not in the file.</param>
internal sealed class Lexer(string source, DiagnosticBag diagnostics, Location? origin = null)
{
    private readonly string text = Signs.Narrow(source);
    private readonly List<Token> tokens = [];
    private int position;
    private int line = 1;
    private int lineStart;
    private Gap gap = Gap.LineBreak;

    /// <summary>Whether the line ends in MATLAB's three dots.</summary>
    private bool lineGoesOn;

    public List<Token> Tokenize()
    {
        if (text.IndexOf('\0') is >= 0 and var zero)
        {
            var before = text.Substring(0, zero).Split('\n');
            throw new ModelError(
                Rules.Encoding,
                origin ?? new(before.Length, before[before.Length - 1].Length + 1, 1),
                "The file holds a NUL character, so it is damaged, not text, or UTF-16 without a byte-order mark. "
                + "Save it as UTF-8.");
        }

        while (position < text.Length)
        {
            ReadNext();
            if (tokens.Count > Limits.Tokens)
            {
                throw Limits.Exceeded("The file has too many words, numbers and signs", Limits.Tokens, Here(0));
            }
        }

        return tokens;
    }

    private void ReadNext()
    {
        if (Peek(0) == '\n')
        {
            (line, lineStart) = (line + 1, ++position);
            gap = lineGoesOn ? Gap.Space : Gap.LineBreak;
            lineGoesOn = false;
        }
        else if (IsSpace(Peek(0)))
        {
            position++;
            gap = gap == Gap.None ? Gap.Space : gap;
        }
        else if (StartsComment(0))
        {
            SkipComment();
        }
        else if (IsEllipsis(0) && EndsLine(3, orComment: true))
        {
            position += 3;
            lineGoesOn = true;
        }
        else if (IsDigit(0) || (Peek(0) == '.' && IsDigit(1)))
        {
            ReadNumber();
        }
        else if (gap == Gap.None && IsNumPyTranspose(0))
        {
            Add(TokenKind.Transpose, 2);
        }
        else if (Peek(0) == '~' && Peek(SkipSpaces(1)) is ',' or ']')
        {
            Add(TokenKind.Unwanted, 1);
        }
        else if (LetterLength(0, first: true) > 0)
        {
            ReadWord();
        }
        else
        {
            var kind = Signs.Read(text, position, out var length, out var complaint);
            Add(kind, length, complaint);
        }
    }

    private void SkipComment()
    {
        var followsDigit = gap == Gap.None && Peek(-1) is >= '0' and <= '9';
        if (followsDigit && (Peek(0) == '%' || (Peek(0) == '/' && Peek(2) is >= '0' and <= '9')))
        {
            diagnostics.Report(
                Rules.DoubtfulComment,
                Here(1),
                Peek(0) == '%'
                    ? "This '%' starts a comment, and does not mean per cent. Divide by 100, or put a space before the comment."
                    : "This '//' starts a comment, and does not divide. Write '/', or put a space before the comment.");
        }
        else if (gap == Gap.LineBreak && Peek(1) == '{' && source.Substring(position, 2) == "%{" && EndsLine(2))
        {
            Add(TokenKind.Invalid, 2, Signs.NoBlockComments);
        }

        position = text.IndexOf('\n', position) is >= 0 and var end ? end : text.Length;
    }

    /// <summary>
    /// In <c>1./v</c> the point also starts the operator, which changes nothing before a scalar. It does not in <c>A*2.*B</c>,
    /// which is a matrix product.
    /// </summary>
    private void ReadNumber()
    {
        var length = NumberLength();
        var sharesPoint = Peek(length - 1) == '.' && Peek(length) is '/' or '^' && !StartsComment(length) && !IsDigit(length + 1);
        var digits = string.Concat(text.Substring(position, length).Select(AsciiDigit));
        Add(TokenKind.Number, sharesPoint ? length - 1 : length, digits);
    }

    private int NumberLength()
    {
        var length = SkipDigits(0);
        if (Peek(length) == '.' && !IsEllipsis(length))
        {
            length = SkipDigits(length + 1);
        }

        var exponent = length + (Peek(length + 1) is '+' or '-' or '−' ? 2 : 1);
        return Peek(length) is 'e' or 'E' && IsDigit(exponent) ? SkipDigits(exponent) : length;
    }

    private bool IsNumPyTranspose(int offset) =>
        Peek(offset) == '.' && Peek(offset + 1) == 'T' && LetterLength(offset + 2, first: false) == 0;

    /// <summary>A word may hold dots, for namespaces and for <c>np.array</c>.</summary>
    private void ReadWord()
    {
        var isNamespace = tokens.Count > 0 && tokens[tokens.Count - 1].IsWord("namespace") && gap == Gap.Space;
        var length = 0;
        for (var step = LetterLength(0, first: true); step > 0;)
        {
            length += step;
            var joins =
                Peek(length) == '.' && LetterLength(length + 1, first: true) > 0 && (isNamespace || !IsNumPyTranspose(length));
            step = joins ? 1 : LetterLength(length, first: false);
        }

        if (length > Limits.NameLength)
        {
            throw Limits.Exceeded("This name has too many letters", Limits.NameLength, Here(length));
        }

        Add(Is("and") ? TokenKind.And : Is("or") ? TokenKind.Or : Is("not") ? TokenKind.Not : TokenKind.Name, length);

        bool Is(string word) =>
            length == word.Length && string.Compare(text, position, word, 0, length, StringComparison.OrdinalIgnoreCase) == 0;
    }

    private void Add(TokenKind kind, int length, string? otherText = null)
    {
        tokens.Add(new(kind, otherText ?? text.Substring(position, length), Here(length), gap));
        position += length;
        gap = Gap.None;
    }

    /// <summary>How many UTF-16 units the letter there takes; zero where a name can hold no such thing.</summary>
    private int LetterLength(int offset, bool first)
    {
        var c = Peek(offset);
        if (c == '\0')
        {
            return 0;
        }

        var isLetter = CharUnicodeInfo.GetUnicodeCategory(text, position + offset) switch
        {
            <= UnicodeCategory.OtherLetter or UnicodeCategory.LetterNumber => true,
            UnicodeCategory.DecimalDigitNumber or UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark =>
                !first,
            _ => c == '_' || (!first && c is >= '₀' and <= '₉'),
        };
        return !isLetter ? 0 : char.IsHighSurrogate(c) ? 2 : 1;
    }

    private bool EndsLine(int offset, bool orComment = false)
    {
        offset = SkipSpaces(offset);
        return Peek(offset) is '\n' or '\0' || (orComment && StartsComment(offset));
    }

    private int SkipSpaces(int offset)
    {
        while (IsSpace(Peek(offset)))
        {
            offset++;
        }

        return offset;
    }

    private int SkipDigits(int offset)
    {
        while (IsDigit(offset))
        {
            offset++;
        }

        return offset;
    }

    private static bool IsSpace(char c) => (c != '\n' && char.IsWhiteSpace(c)) || c is '\u200B' or '\u2060' or '\uFEFF';

    private bool StartsComment(int offset) => Peek(offset) is '#' or '%' || (Peek(offset) == '/' && Peek(offset + 1) == '/');

    private bool IsEllipsis(int offset) => Peek(offset) == '.' && Peek(offset + 1) == '.' && Peek(offset + 2) == '.';

    private bool IsDigit(int offset) => AsciiDigit(Peek(offset)) is >= '0' and <= '9';

    private static char AsciiDigit(char c) => c is >= '０' and <= '９' ? (char)(c - '０' + '0') : c;

    private char Peek(int offset) => position + offset < text.Length ? text[position + offset] : '\0';

    private Location Here(int length) => origin ?? new(line, position - lineStart + 1, length);
}
