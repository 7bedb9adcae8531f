using System.Globalization;
using System.Text;

namespace InvariantDsl.Cli.Lsp;

/// <summary>The protocol's envelope: header lines, an empty line, and as many bytes as <c>Content-Length</c> says.</summary>
internal static class Frames
{
    private const string LengthHeader = "Content-Length:";

    /// <summary>Each message's body, until the stream ends. Headers without a length are skipped.</summary>
    public static IEnumerable<byte[]> Read(Stream stream)
    {
        var input = new BufferedStream(stream);
        for (var length = 0; ReadLine(input) is { } line;)
        {
            if (line.StartsWith(LengthHeader, StringComparison.OrdinalIgnoreCase))
            {
                length = int.TryParse(line.AsSpan(LengthHeader.Length), CultureInfo.InvariantCulture, out var given) ? given : 0;
            }
            else if (line.Length == 0 && length > 0)
            {
                // It grows with what arrives, whatever length was claimed.
                var body = new List<byte>();
                for (; length > 0 && input.ReadByte() is >= 0 and var next; length--)
                {
                    body.Add((byte)next);
                }

                if (length == 0)
                {
                    yield return [.. body];
                }
            }
        }
    }

    /// <summary>Threads may share the stream.</summary>
    public static void Write(Stream stream, byte[] body)
    {
        var header = Encoding.ASCII.GetBytes(FormattableString.Invariant($"{LengthHeader} {body.Length}\r\n\r\n"));
        lock (stream)
        {
            stream.Write([.. header, .. body]);
            stream.Flush();
        }
    }

    private static string? ReadLine(Stream input)
    {
        var line = new StringBuilder();
        int next;
        while ((next = input.ReadByte()) is >= 0 and not '\n')
        {
            line.Append((char)next);
        }

        return next < 0 ? null : line.ToString().TrimEnd('\r');
    }
}
