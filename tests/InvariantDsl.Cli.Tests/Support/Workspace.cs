using InvariantDsl.Cli.Commands;
using InvariantDsl.Cli.Terminal;

namespace InvariantDsl.Cli.Tests.Support;

/// <summary>What a run printed, and its exit code.</summary>
public sealed record Outcome(int Code, string Output, string Error)
{
    /// <summary>Asserts the exit code, showing all that was printed where it is another.</summary>
    public Outcome Exits(int code)
    {
        Assert.True(Code == code, $"Exit {Code}, not {code}:\n{Output}\n{Error}");
        return this;
    }
}

/// <summary>A temporary folder outside the repository, with a space and a hash in its name.</summary>
public class Workspace : IDisposable
{
    protected string Folder { get; } = Directory.CreateTempSubdirectory("invc #").FullName;

    protected string[] FileNames =>
        [.. Directory.GetFileSystemEntries(Folder).Select(Path.GetFileName).Order(StringComparer.Ordinal)];

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    /// <summary>Runs the tool in this process.</summary>
    protected static Outcome Invc(params string[] arguments)
    {
        using StringWriter output = new() { NewLine = "\n" },
            error = new() { NewLine = "\n" };
        var code = Tool.Run(arguments, new Host(output, error, Interactive: false, CancellationToken.None));
        return new Outcome(code, output.ToString(), error.ToString());
    }

    protected static string Case(string name) => Repository.Case(name + ".inv");

    protected string PathOf(string name) => Path.Combine(Folder, name);

    protected string Write(string name, string text)
    {
        File.WriteAllText(PathOf(name), text);
        return PathOf(name);
    }
}
