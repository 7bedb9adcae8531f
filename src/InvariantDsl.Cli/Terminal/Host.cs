using System.Text;

namespace InvariantDsl.Cli.Terminal;

/// <summary>Where a command writes, and how it learns of Ctrl-C.</summary>
/// <param name="Output">Results.</param>
/// <param name="Error">Diagnostics and progress.</param>
/// <param name="Interactive">Whether both go to a terminal, so that colour and live progress are welcome.</param>
/// <param name="Cancellation">Set by Ctrl-C.</param>
internal sealed record Host(TextWriter Output, TextWriter Error, bool Interactive, CancellationToken Cancellation)
{
    public static Host ForProcess(CancellationToken cancellation) =>
        Console.IsOutputRedirected || Console.IsErrorRedirected
            ? new(Writer(Console.OpenStandardOutput()), Writer(Console.OpenStandardError()), false, cancellation)
            : OnTerminal(cancellation);

    private static Host OnTerminal(CancellationToken cancellation)
    {
        Console.OutputEncoding = new UTF8Encoding(false);
        return new(Console.Out, Console.Error, true, cancellation);
    }

    private static StreamWriter Writer(Stream stream) => new(stream, new UTF8Encoding(false), 1 << 14) { AutoFlush = true };
}
