using InvariantDsl.Cli.Files;
using InvariantDsl.Cli.Terminal;
using InvariantDsl.Model;

namespace InvariantDsl.Cli.Commands;

/// <summary>One command's work on one model.</summary>
internal sealed class Job(ModelFile file, Host host)
{
    public ModelFile File => file;

    public Host Host => host;

    /// <summary>Made on first use, so that a run that prints only JSON does not load Spectre.Console.</summary>
    public Screen Screen => field ??= new Screen(host);

    /// <summary>The model's meaning, for the commands that stop at once where it has errors.</summary>
    public Problem Problem => file.Model.Problem ?? throw new InvalidOperationException("The model has errors.");

    /// <summary>Solves the model and shows its diagnostics.</summary>
    public Verdict Solve(Action<Iterate>? watch = null)
    {
        var verdict = SolveSilently(watch);
        Show(verdict.Diagnostics);
        return verdict;
    }

    /// <summary>Solves the model, showing only live progress on a terminal.</summary>
    public Verdict SolveSilently(Action<Iterate>? watch = null) => !host.Interactive
        ? Compile(watch)
        : Screen.While("Solving", show => Compile(watch + (step => show(
            $"{step.Stage}: iteration {step.Index}, {Words.Count(step.Pieces, "piece")}, {Words.Rounded(step.Distance, 2)} from the stop"))));

    public void Show(params Diagnostic[] diagnostics)
    {
        var lines = file.Model.Text.Split('\n');
        foreach (var diagnostic in diagnostics)
        {
            Screen.Diagnostic(file.Path, lines, diagnostic);
        }
    }

    private Verdict Compile(Action<Iterate>? watch) =>
        Compiler.Solve(file.Model, new SolveOptions { Cancellation = host.Cancellation, Progress = watch });
}
