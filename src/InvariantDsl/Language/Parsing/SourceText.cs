using System.Text;

namespace InvariantDsl.Language.Parsing;

/// <summary>Turns a file, however it was saved, into text with line feeds and without a byte-order mark.</summary>
internal static class SourceText
{
    /// <summary>What a byte that is not Unicode becomes. It does no harm in a comment, and is an error elsewhere.</summary>
    public const char Undecodable = '\uFFFD';

    private const char EndOfFile = '\u001A';
    private const char NextLine = '\u0085';

    public static string Decode(byte[] file) => Detect(file).GetString(file);

    public static string Clean(string text)
    {
        text = Redecode(text).TrimStart('\uFEFF').TrimEnd(EndOfFile);
        text = text.Replace("\r\n", "\n").Replace('\r', '\n').Replace('\u2028', '\n').Replace('\u2029', '\n');

        // Beside other line ends, this one is the ellipsis of a Windows code page that was read as Latin-1.
        return text.Replace(NextLine, text.Contains('\n') ? Undecodable : '\n');
    }

    private static Encoding Detect(byte[] file) => file switch
    {
        [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, not 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
        [0xFF, 0xFE, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
        _ => DetectUnmarked(file),
    };

    /// <summary>Keywords are ASCII, so in UTF-16 many bytes are zero, and nearly all on the same side of their pairs.</summary>
    private static Encoding DetectUnmarked(byte[] file)
    {
        var surplusOfOdd = 0;
        for (var i = 0; i + 1 < file.Length; i += 2)
        {
            surplusOfOdd += (file[i + 1] == 0 ? 1 : 0) - (file[i] == 0 ? 1 : 0);
        }

        return Math.Abs(surplusOfOdd) <= 1 + file.Length / 100 ? Encoding.UTF8
            : surplusOfOdd > 0 ? Encoding.Unicode
            : Encoding.BigEndianUnicode;
    }

    /// <summary>
    /// Repairs UTF-16 without a mark that a caller took for UTF-8, where it is all ASCII and so nothing was lost.
    /// </summary>
    private static string Redecode(string text) =>
        text.Contains('\0') && text.All(c => c < 0x80) ? Decode(Encoding.ASCII.GetBytes(text)) : text;
}
