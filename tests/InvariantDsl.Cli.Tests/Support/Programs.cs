using System.Diagnostics;
using System.Text;

namespace InvariantDsl.Cli.Tests.Support;

/// <summary>Other processes.</summary>
internal static class Programs
{
    public static string? Find(params string[] names) =>
        Environment
            .GetEnvironmentVariable("PATH")
            .Split(Path.PathSeparator)
            .SelectMany(folder => names.Select(name => Path.Combine(folder, name)))
            .FirstOrDefault(File.Exists);

    public static Process Start(string folder, string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };

        // A culture with decimal commas must change nothing.
        start.Environment["LC_ALL"] = "de_DE.UTF-8";
        start.Environment["TERM"] = "xterm";
        start.Environment.Remove("NO_COLOR");
        return Process.Start(start);
    }

    public static Outcome Finish(this Process process)
    {
        using (process)
        {
            Task<string> output = process.StandardOutput.ReadToEndAsync(),
                error = process.StandardError.ReadToEndAsync();
            if (!process.WaitForExit(TimeSpan.FromMinutes(10)))
            {
                process.Kill(entireProcessTree: true);
            }

            return new Outcome(process.ExitCode, output.Result, error.Result);
        }
    }
}

/// <summary>A test that is skipped, with a message, unless one of these programs is on the PATH of a Linux.</summary>
internal sealed class FactWithAttribute : FactAttribute
{
    public FactWithAttribute(params string[] programs) =>
        Skip =
            OperatingSystem.IsLinux() && Programs.Find(programs) is not null
                ? null
                : $"Needs Linux with {programs[0]} on the PATH.";
}

/// <summary>The same where it needs all of them.</summary>
internal sealed class FactWithAllAttribute : FactAttribute
{
    public FactWithAllAttribute(params string[] programs) =>
        Skip =
            OperatingSystem.IsLinux() && programs.All(program => Programs.Find(program) is not null)
                ? null
                : $"Needs Linux with {string.Join(", ", programs)} on the PATH.";
}

/// <summary>A test that is skipped, with a message, unless the system's Python has NumPy and these programs are there.</summary>
internal sealed class FactWithNumPyAttribute : FactAttribute
{
    public const string Python = "/usr/bin/python3";

    public FactWithNumPyAttribute(params string[] programs) =>
        Skip =
            File.Exists(Python) && Programs.Start("/", Python, "-c", "import numpy").Finish().Code == 0
            && programs.All(program => Programs.Find(program) is not null)
                ? null
                : $"Needs {Python} with {string.Join(" and ", programs.Prepend("NumPy"))}.";
}
