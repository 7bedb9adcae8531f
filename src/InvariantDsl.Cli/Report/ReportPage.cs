using System.Net;
using System.Text.RegularExpressions;
using InvariantDsl.Audit;
using InvariantDsl.Audit.Solvers;
using InvariantDsl.Audit.Uncertain;
using InvariantDsl.Cli.Files;
using InvariantDsl.Cli.Inspection;
using InvariantDsl.Cli.Simulation;
using InvariantDsl.Emit.CSharp;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Cli.Report;

/// <summary>Fills in report.html. Whatever comes from the model passes through <see cref="Text"/>.</summary>
internal sealed partial class ReportPage(ModelFile file, Problem problem, Verdict verdict, History history, Reality reality)
{
    private readonly SafeSet? set = verdict.Controller is { } controller ? new SafeSet(problem, controller) : null;

    public string Html(CancellationToken cancellation)
    {
        var start = set?.TypicalState() ?? SafeSet.Rest(problem);
        var flight = set is null || problem.Inputs.Length == 0
            ? null
            : Flight.Of(file.Model, problem, set.Controller, ClosedLoop.UsualStart(problem, set), reality, cancellation);
        var data = ReportData.Json(
            file.Model.Problem!, problem, verdict, history, start, OpeningSlice.Axes(problem, set, start, cancellation), flight);
        return Slot().Replace(Resource("report.html"), slot => Filling(slot.Groups[1].Value, data, flight, cancellation));
    }

    private string Filling(string slot, string data, Flight? flight, CancellationToken cancellation) =>
        slot switch
        {
            "title" => Text(file.Title),
            "file" => Text(Path.GetFileName(file.Path)),
            "version" => VerdictSummary.Version,
            "status" => DisplayText.Of(verdict.Status),
            "method" => Text(VerdictSummary.Method(problem, verdict.Figures)),
            "summary" => Summary,
            "diagnostics" => string.Concat(verdict.Diagnostics.Select(Notice)),
            "figures" => string.Concat(Figures(cancellation).Select(Card)),
            "proved" => string.Concat(Proved().Select(claim => $"<li>{Text(claim)}</li>")),
            "assumed" => string.Concat(Assumed().Select(claim => $"<li>{Text(claim)}</li>")),
            "model" => string.Concat(file.Model.Text.TrimEnd().Split('\n').Select(Listing)),
            "flight" => Text(flight?.Summary(problem) ?? ""),
            "data" => data,
            _ => Resource(slot),
        };

    private bool IsUnbounded => problem.HasOpenSides;

    private string Summary =>
        verdict.Status switch
        {
            Status.Solved when problem.Sensors is not null => "From its readings alone, the guard keeps the true state within "
                + "its limits. This is proved. The safe set below is one of estimates.",
            Status.Solved => $"From every state of the safe set, "
                + (problem.Inputs.Length > 0 ? "the controller keeps the plant " : "the plant stays ")
                + $"within its {(verdict.Figures.Delta > 0 ? "relaxed " : "")}limits "
                + (IsUnbounded ? "for as long as it is within the set's reach" : "for ever") + ". This is proved.",
            Status.Empty => "The states that can be kept safe grow fewer with every step, until none is left.",
            _ => "No safe set was found, and none was ruled out.",
        };

    private static string Text(string text) => WebUtility.HtmlEncode(DisplayText.Printable(text));

    private static string Percent(double share, int digits) => $"{Notation.Rounded(100 * share, digits)}%";

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    private static string Notice(Diagnostic diagnostic) =>
        $"<p class='notice {DisplayText.Of(diagnostic.Rule.Severity)}'><b>{diagnostic.Rule.Id}</b> "
        + (diagnostic.Location == Location.Start ? "" : $"Line {diagnostic.Location.Line}: ")
        + $"{Text(diagnostic.Message)}</p>";

    private static string Card((string Label, string Value, string Note) figure) =>
        $"<div><dt>{Text(figure.Label)}</dt><dd><b>{Text(figure.Value)}</b>{Text(figure.Note)}</dd></div>";

    private static string Listing(string line)
    {
        var parts = LineParts().Match(line).Groups;
        return $"<li><b>{Text(parts[1].Value)}</b>{Text(parts[2].Value)}<i>{Text(parts[3].Value)}</i></li>";
    }

    [GeneratedRegex(@"\{\{([a-z.]+)\}\}")]
    private static partial Regex Slot();

    /// <summary>The word that starts a statement, the rest of it, and its comment.</summary>
    [GeneratedRegex(@"^([A-Za-z]+\b)?(.*?)((?:#|%|//).*)?$")]
    private static partial Regex LineParts();

    private IEnumerable<(string, string, string)> Figures(CancellationToken cancellation)
    {
        if (set is { Controller: var controller })
        {
            var label = problem.Reach is null ? "Safe share of X" : "Safe share of X in view";
            var shares = Extent.Of(file.Model.Problem!, controller) is { } extent ? Tube(extent) : [Share(label, cancellation)];
            foreach (var figure in shares)
            {
                yield return figure;
            }

            if (problem.Method is ReachMethod reach)
            {
                yield return ("Target", $"within {Notation.Count(reach.Steps, "step")}", "by construction, not by the proof");
            }

            var deadline = new Deadline(double.PositiveInfinity, cancellation);
            foreach (var (what, bound, basis) in Omissions.Of(file.Model.Problem!, problem, controller, deadline))
            {
                yield return (char.ToUpperInvariant(what[0]) + what[1..], bound, basis);
            }

            foreach (var (count, size) in VerdictSummary.Blocks(controller))
            {
                yield return ("Safe set", count, size);
            }

            var layout = controller.Whole is { Table: var table }
                ? Notation.Count(table.Cells.Length, "cell")
                : $"{Notation.Count(controller.Subsystems.Length, "subsystem")}, {VerdictSummary.Parts(controller)}";
            var sizes = new CompositionRunner(set.Controller);
            yield return ("Table size", Notation.Count(sizes.TableBytes, "byte"), layout);
            yield return ("Worst-case work", Notation.Count(sizes.WorstCaseWork, "plane"), "tested in one call");
        }
        else
        {
            yield return (
                "Plant",
                Notation.Count(problem.States.Length, "state"),
                $"{Notation.Count(problem.Inputs.Length, "input")}, "
                    + $"{Notation.Count(problem.UnmeasuredNames().Length, "disturbance")}"
            );
        }

        var times = VerdictSummary.Seconds(verdict.SolveSeconds)
            + (set is null ? "" : $", proof {VerdictSummary.Seconds(verdict.ProofSeconds)}");
        yield return ("Search", Notation.Count(verdict.Figures.Iterations, "iteration"), times);
    }

    private (string, string, string) Share(string label, CancellationToken cancellation) =>
        set!.Share(cancellation) switch
        {
            (0, var error) when set.Controller.Whole is null => (label, $"under {Percent(error, 1)}", "by sampling"),
            var (share, error) => (label, Percent(share, 3), $"by sampling, ±{Percent(error, 1)}"),
            null => (label, "unknown", "X is too thin to sample"),
        };

    /// <summary>A minimal set is meant to be small, so what counts is how far it reaches.</summary>
    private IEnumerable<(string, string, string)> Tube(Extent extent) =>
        extent.InWords(problem).Select(line => line.Text.Split(line.Label == "limit" ? ": " : " in ", 2) switch
        {
            var parts when line.Label == "limit" => ("Limit", parts[0], parts[1]),
            var parts => ($"Extent of {parts[0]}", parts[1], ""),
        });

    private IEnumerable<string> Proved()
    {
        var delta = verdict.Figures.Delta is > 0 and var stated ? Notation.Rounded(stated) : null;
        yield return delta is null
            ? "Every state of the safe set is within the limits on the states."
            : $"Every state of the safe set is at most {delta} away, in each element, from one within the limits on the states.";
        if (problem.Inputs.Length > 0)
        {
            yield return delta is null
                ? "At each of them the controller's table has an input that is within its limits."
                : $"At each of them the controller's table has an input, and the two are at most {delta} away, in each element, "
                    + "from a state and an input that meet the input's limits.";
        }

        yield return problem.Method is ContractiveMethod contractive
            ? $"The next state is in {Notation.Rounded(contractive.Accept.ToDouble())} times the safe set, "
                + "whatever the disturbance."
            : IsUnbounded ? "The next state is in the safe set again, whatever the disturbance, unless it is beyond the reach: "
                + $"{VerdictSummary.Reach(file.Model.Problem!, verdict.Figures)}."
            : "The next state is in the safe set again, whatever the disturbance.";
        var plant = new StatedPlant(problem);
        if (plant.Scheduling.Pick(problem.States).Concat(plant.Parameters.Pick(problem.Disturbances)).ToList() is [_, ..] names)
        {
            yield return $"That holds for every assumed value of {string.Join(", ", names)}, not only the extreme ones, "
                + "even if it changes at every step.";
        }

        if (problem.TruePlant is { IsAffine: false })
        {
            yield return "That holds for the equations as written, with their nonlinear terms and switches.";
        }

        if (problem.TruePlant is { IsAlways: true })
        {
            yield return "The limits hold at every instant between the samples too, even if the disturbances vary there.";
        }

        if (problem.Inputs.Length > 0 && verdict.Controller?.HasLiftedSet() == true)
        {
            yield return "With a kept plan, a filter that has once found a safe input finds one at every later step.";
        }

        yield return "All this holds for the very numbers in the table, with the rounding of the generated code.";
    }

    private IEnumerable<string> Assumed()
    {
        yield return problem.Sensors is null
            ? "The plant behaves as the model says, and its state is known at every step."
            : "The plant and its sensors behave as the model says, and each input that the guard returns is applied.";
        if (problem.Sensors is not null)
        {
            yield return problem.Start is null
                ? "The promise begins at the guard's first call that is not recovering."
                : "At a fresh guard's first call, the true state meets the model's start lines.";
        }

        yield return problem.Disturbances.Length > 0
            ? "Disturbances stay within what the model assumes."
            : "Nothing disturbs the plant.";
        if (problem.MeasuredNames() is [_, ..] measured)
        {
            yield return $"The controller is told {string.Join(", ", measured)} before it acts, within what the model assumes.";
        }

        if (problem.SampleTime is { } sample)
        {
            yield return problem.TruePlant is { IsAlways: true }
                ? $"Each input is held for {Notation.Rounded(sample.ToDouble())} s."
                : $"Only the sample instants count, {Notation.Rounded(sample.ToDouble())} s apart, "
                + (problem.TruePlant is not null ? "and the disturbances are constant from one to the next."
                    : problem.Uncertainty is null ? "and the discretised matrices are the plant's."
                    : "and the uncertain values are constant from one to the next.");
        }

        yield return problem.Format.IsSingle
            ? "The controller runs on IEEE 754 singles, and is handed those nearest the state."
            : "The controller runs on IEEE 754 doubles.";
    }
}
