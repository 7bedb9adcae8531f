using System.Runtime.InteropServices;
using InvariantDsl.Cli.Commands;
using InvariantDsl.Cli.Terminal;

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
