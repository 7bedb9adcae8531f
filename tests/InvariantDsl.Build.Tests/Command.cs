using System.Diagnostics;

namespace InvariantDsl.Build.Tests;

/// <summary>A child process, with all that it prints.</summary>
internal sealed class Command : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(10);

    private readonly Process process;
    private readonly Task<string> output, errors;
    private bool ended;

    public Command(
        string program, string folder, IEnumerable<string> arguments, IReadOnlyDictionary<string, string>? environment = null)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // A node that outlived its build would hold the pipes open.
        start.Environment["MSBUILDDISABLENODEREUSE"] = "1";
        start.Environment["DOTNET_CLI_UI_LANGUAGE"] = "en";
        foreach (var (name, value) in environment ?? new Dictionary<string, string>())
        {
            start.Environment[name] = value;
        }

        process = Process.Start(start)!;
        (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
    }

    public bool HasExited => process.HasExited;

    /// <summary>The folders of the PATH that hold a program.</summary>
    public static IEnumerable<string> FoldersWith(string program) => SearchPath
        .Where(folder => File.Exists(Path.Combine(folder, program)) || File.Exists(Path.Combine(folder, program + ".exe")));

    public static string[] SearchPath => Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator);

    public string Succeeds() => Finish(success: true);

    public string Fails() => Finish(success: false);

    /// <summary>Kills the process and its children if they are still running.</summary>
    public void Dispose()
    {
        if (!ended)
        {
            ended = true;
            process.Kill(entireProcessTree: true);
            process.WaitForExit();
            process.Dispose();
        }
    }

    private string Finish(bool success)
    {
        using (this)
        {
            Assert.True(process.WaitForExit(Patience), "The command hangs.");
            var text = (output.Result + errors.Result).Replace("\r", "");
            Assert.True(success == (process.ExitCode == 0), $"Exit code {process.ExitCode}:\n{text}");
            return text;
        }
    }
}
