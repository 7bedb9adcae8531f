using System.Runtime.InteropServices;
using InvariantDsl.Cli.Commands;
using InvariantDsl.Cli.Terminal;

if (!OperatingSystem.IsWindows())
{
    // .NET ignores a closed pipe, so that `invc simulate ... | head` would run on unseen.
    const int BrokenPipe = 13,
        DefaultAction = 0;
    SetSignalAction(BrokenPipe, DefaultAction);
}

using var interrupt = new CancellationTokenSource();
using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Unwind);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Unwind);
return Tool.Run(args, Host.ForProcess(interrupt.Token));

// The first signal lets the command tidy up; a second one ends the process at once.
void Unwind(PosixSignalContext signal)
{
    signal.Cancel = !interrupt.IsCancellationRequested;
    interrupt.Cancel();
}

[DllImport("libc", EntryPoint = "signal")]
static extern nint SetSignalAction(int signal, nint action);
