using System.CommandLine;
using System.CommandLine.Help;
using System.Runtime.InteropServices;
using InvariantDsl.Cli.Files;
using InvariantDsl.Cli.Terminal;
using InvariantDsl.Model;

namespace InvariantDsl.Cli.Commands;

/// <summary>From arguments to an exit code.</summary>
internal static class Tool
{
    private const int Interrupted = 130;

    public static int Run(string[] arguments, Host host)
    {
        var parsed = Root().Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        var asJson = Array.IndexOf(arguments, SolveCommand.JsonFlag) >= 0;
        try
        {
            if (arguments.Length > 0 && Usage.IsWrong(parsed))
            {
                throw Usage.Explain(parsed);
            }

            if (parsed.Action is null && parsed.CommandResult.Command is ModelCommand command)
            {
                return command.Run(parsed, host);
            }

            if (parsed.Action is null && parsed.CommandResult.Command is LspCommand)
            {
                return LspCommand.Run(host);
            }

            var help = arguments.Length > 0 ? parsed : Root().Parse("--help");
            help.Invoke(new InvocationConfiguration { Output = host.Output, Error = host.Error });
            return arguments.Length > 0 ? 0 : (int)Status.Invalid;
        }
        catch (ToolException fault)
        {
            return Refuse(Status.Invalid, fault.Diagnostic, asJson, host);
        }
        catch (UnsolvedException stop)
        {
            return (int)stop.Status;
        }
        catch (OperationCanceledException) when (host.Cancellation.IsCancellationRequested)
        {
            host.Error.WriteLine("invc: interrupted");
            return Interrupted;
        }
        catch (IOException fault)
        {
            // Files report their own faults, so this one is standard output's.
            var diagnostic = Rules.UnwritableFile.At(Location.Start, $"Cannot write the output: {fault.Message}.");
            return Refuse(Status.Invalid, diagnostic, asJson: false, host);
        }
        catch (Exception fault)
        {
            var cause = fault.GetBaseException();
            var message =
                cause is DllNotFoundException
                    ? MissingLibrary(OperatingSystem.IsWindows(), RuntimeInformation.ProcessArchitecture)
                    : $"invc failed, which is a fault of its own: {cause.GetType().Name}: {cause.Message.ReplaceLineEndings(" ")}";
            return Refuse(Status.Undecided, Rules.CompilerFault.At(Location.Start, message), asJson, host);
        }
    }

    /// <summary>Windows reports a library as missing when only the C++ run-time that it needs is.</summary>
    internal static string MissingLibrary(bool onWindows, Architecture processor) =>
        onWindows && processor == Architecture.X64
            ? "This command cannot load its native libraries. Install the Microsoft Visual C++ Redistributable for "
                + "Visual Studio 2022 (x64), which OR-Tools needs."
            : "This command needs native libraries that run on Windows x64, and on macOS and glibc Linux for x64 and Arm64.";

    private static Command Root()
    {
        var help = new HelpOption();
        help.Action = new Usage.HelpWithExamples((HelpAction)help.Action!);
        return new Command("invc", "Computes, proves and shows the safe sets of plants.")
        {
            help,
            new VersionOption { Action = new Usage.Version() },
            new SolveCommand(),
            new CheckCommand(),
            new VerifyCommand(),
            new ReportCommand(),
            new PlotCommand(),
            new QueryCommand(),
            new SimulateCommand(),
            new EmitCommand(),
            new ExportCommand(),
            new LspCommand(),
        };
    }

    private static int Refuse(Status status, Diagnostic diagnostic, bool asJson, Host host)
    {
        if (asJson)
        {
            host.Output.Write(VerdictJson.Of(null, new Verdict(status, null, new MethodFigures(0), [diagnostic])));
        }
        else
        {
            new Screen(host).Diagnostic("invc", diagnostic);
        }

        return (int)status;
    }
}
