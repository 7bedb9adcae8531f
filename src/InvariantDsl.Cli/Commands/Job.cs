using InvariantDsl.Audit;
using InvariantDsl.Cli.Files;
using InvariantDsl.Cli.Inspection;
using InvariantDsl.Cli.Terminal;
using InvariantDsl.Model;

namespace InvariantDsl.Cli.Commands;

/// <summary>One command's work on one model. It shows each of the model's diagnostics once.</summary>
internal sealed class Job(ModelFile file, Host host)
{
    private readonly List<Diagnostic> shown = [];
    private Verdict? verdict;

    public ModelFile File => file;

    public Host Host => host;

    /// <summary>Made on first use, so that a run that prints only JSON does not load Spectre.Console.</summary>
    public Screen Screen => field ??= new Screen(host);

    /// <summary>
    /// What the model means, with a <see cref="View"/> for missing bounds. If it has errors, the command ends here.
    /// </summary>
    public Problem Problem
    {
        get
        {
            Show(file.Model.Diagnostics);
            return field ??= View.Of(file.Model.Problem ?? throw new UnsolvedException(Status.Invalid));
        }
    }

    /// <summary>The proved controller. If there is none, the command ends here.</summary>
    public Composition Controller() => Solved().Controller!;

    /// <summary>A verdict that has a solution. Any other ends the command here.</summary>
    public Verdict Solved()
    {
        var found = Solve();
        Show(found.Diagnostics);
        return found.Controller is not null ? found : throw new UnsolvedException(found.Status);
    }

    /// <summary>Solves the model once, showing nothing but live progress on a terminal.</summary>
    public Verdict Solve(Action<Iterate>? watch = null) => verdict ??=
        !host.Interactive ? Compile(watch) : Screen.While("Solving", show => Compile(watch + (step => show(Describe(step)))));

    public void Show(params Diagnostic[] diagnostics)
    {
        var lines = file.Model.Text.Split('\n');
        foreach (var diagnostic in diagnostics.Except(shown).ToList())
        {
            shown.Add(diagnostic);
            Screen.Diagnostic(file.Path, lines, diagnostic);
        }
    }

    private static string Describe(Iterate step) =>
        $"{step.Stage}: iteration {step.Index}, "
        + $"{Notation.Count(step.Pieces, "piece")}, {Notation.Rounded(step.Distance, 2)} from the stop";

    private Verdict Compile(Action<Iterate>? watch) =>
        Compiler.Solve(file.Model, new SolveOptions { Cancellation = host.Cancellation, Progress = watch });
}

/// <summary>Ends a command that cannot go on with this verdict. The diagnostics have been shown.</summary>
internal sealed class UnsolvedException(Status status) : Exception
{
    public Status Status => status;
}
