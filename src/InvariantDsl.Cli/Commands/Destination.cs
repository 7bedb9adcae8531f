using System.CommandLine;
using InvariantDsl.Cli.Files;

namespace InvariantDsl.Cli.Commands;

/// <summary>The <c>-o</c> option.</summary>
internal sealed class Destination : Option<string>
{
    private readonly string[] extensions;

    /// <param name="description">For the help.</param>
    /// <param name="required">Whether the output is unfit for standard output.</param>
    /// <param name="extensions">Where the file's name chooses its format, the endings that are known.</param>
    public Destination(string description, bool required, params string[] extensions)
        : base("--output", "-o") =>
        (Description, HelpName, Required, this.extensions) = (description, "file", required, extensions);

    /// <summary>The file's ending, in lower case.</summary>
    public string Format(ParseResult parsed) =>
        extensions.FirstOrDefault(extension =>
            parsed.GetRequiredValue(this).EndsWith(extension, StringComparison.OrdinalIgnoreCase)
        )
        ?? throw ToolException.BadCall(
            $"The output's name must end in {string.Join(" or ", extensions)}, which chooses its format."
        );

    public OutputFile File(ParseResult parsed, Job job) => new(parsed.GetRequiredValue(this), job.File, job.Host.Cancellation);

    /// <summary>Gives a writer of the file, or of standard output where none is named.</summary>
    public Action<Action<TextWriter>> Text(ParseResult parsed, Job job) =>
        parsed.GetValue(this) is null ? write => write(job.Host.Output) : File(parsed, job).WriteText;
}
