using System.CommandLine;
using InvariantDsl.Audit;
using InvariantDsl.Audit.Promises;
using InvariantDsl.Audit.Solvers;
using InvariantDsl.Cli.Files;
using InvariantDsl.Cli.Inspection;
using InvariantDsl.Model;

namespace InvariantDsl.Cli.Commands;

internal sealed class VerifyCommand()
    : ModelCommand(
        "verify",
        "Audits the safe set, or one from elsewhere, with OR-Tools.",
        ["verify cart.inv", "verify cart.inv --set cart.json --seconds 600"],
        Set,
        Seconds
    )
{
    private const int Refuted = 1;

    private static readonly Option<string> Set = new("--set")
    {
        Description = "Audits the set in this JSON file, and solves nothing.",
        HelpName = "file",
    };

    private static readonly Option<string> Seconds = new("--seconds")
    {
        Description = "How long the audit may take.",
        DefaultValueFactory = _ => "300",
    };

    protected override int Run(Job job, ParseResult parsed)
    {
        var seconds = DisplayText.Number(parsed.GetRequiredValue(Seconds)) is > 0 and var given
            ? given
            : throw ToolException.BadCall($"--seconds must be a number above 0, not '{parsed.GetValue(Seconds)}'.");
        var problem = job.Problem;
        if (problem.TruePlant is not null && parsed.GetValue(Set) is not null)
        {
            throw ToolException.BadCall(
                "--set needs affine equations without 'guarantee always': the search on a true plant needs the filter.");
        }

        if (problem.Sensors is not null && parsed.GetValue(Set) is not null)
        {
            throw ToolException.BadCall(
                "--set needs a model without sensors: a set of estimates is safe only with its observer.");
        }

        var claim = parsed.GetValue(Set) is { } path ? new SetFile(path, problem.States, problem.Inputs).Read() : null;
        var controller = claim is null ? job.Controller() : null;
        var stated = job.File.Model.Problem!;
        if (controller is { Observer: not null, Figures: var figures })
        {
            stated = Compiler.MeantFor(stated, figures, job.Host.Cancellation).Problem!;
            problem = figures.Window is { } window ? Window.Near(window.Close(stated), 1, window.Scales) : stated;
        }

        var deadline = new Deadline(seconds, job.Host.Cancellation);
        var subject = parsed.GetValue(Set) ?? job.File.Path;
        try
        {
            var framed = Framing.Around(
                stated, View.ForAudit(problem), () => controller?.Factors() ?? claim!.Factors(problem), deadline);
            framed = FloatLimits.Of(framed);
            var (counterexample, findings) = job.Screen.While("Auditing", progress => AuditOutwards(framed, within =>
                controller is null ? Audit(new FileAuditor(within, deadline, progress), claim!)
                : problem.TruePlant is not null ? Audit(new TrueAudit(within, deadline, progress), controller)
                : Audit(new CompositionAuditor(within, deadline, progress), controller)));
            if (counterexample is null && problem.Start is not null)
            {
                var start = new StartAudit(framed, deadline);
                counterexample = start.Refute(controller?.Factors() ?? claim!.AsProduct(problem));
                findings = [.. findings, start.Finding];
            }

            if (counterexample is null && controller?.Observer is not null)
            {
                var flights = SensedFlights.Of(job.File.Model, controller);
                counterexample = job.Screen.While("Flying", _ => flights.Refute(deadline));
                findings = [.. findings, flights.Finding];
            }

            if (counterexample is not null)
            {
                job.Show(Rules.AuditRefuted.At(job.File.Model.MethodLocation, counterexample.Message));
                job.Screen.Summary(subject, "the audit found a counterexample", good: false, counterexample.Details);
                return Refuted;
            }

            var tolerance = ("tolerance", $"{Notation.Exact(ScaledProblem.Tolerance)} of each state's half range");
            var loss = controller is null ? [] : job.Screen.While("Sampling", _ => LeftOut(job, controller, deadline));
            var time = ("time", VerdictSummary.Seconds(deadline.SecondsSpent));
            job.Screen.Summary(subject, "the audit found nothing", good: true, [.. findings, tolerance, .. loss, time]);
            return 0;
        }
        catch (EmptySetException empty)
        {
            throw new ToolException(Rules.MalformedSet, empty.Message);
        }
        catch (NoAnswerException stop)
        {
            job.Show(
                Rules.AuditUnfinished.At(
                    job.File.Model.MethodLocation,
                    $"The audit did not finish, so it vouches for nothing: {stop.Message}."
                )
            );
            return (int)Status.Undecided;
        }
    }

    /// <summary>
    /// The tolerance grows with the range, so an unbounded set is audited near the limits, and then further out.
    /// </summary>
    private static (Counterexample?, IEnumerable<(string, string)>) AuditOutwards(
        Problem near, Func<Problem, (Counterexample?, IEnumerable<(string, string)>)> audit)
    {
        var (counterexample, findings) = audit(near);
        if (counterexample is not null || !near.HasOpenSides)
        {
            return (counterexample, findings);
        }

        // In floats a set may reach only five times as far as the view, and the successors must stay short of that.
        var far = Framing.Further(near, near.Format.IsSingle ? 3 : 100);
        (counterexample, _) = audit(far);
        var ranges = Indices.Where(far.States.Length, j => far.IsOpen(j, 1) || far.IsOpen(j, -1))
            .Select(j => $"abs({far.States[j]}) <= {Notation.Rounded(far.Reach![j])}");
        return (counterexample, [.. findings, ("covered", $"the states with {string.Join(" and ", ranges)}, and none beyond")]);
    }

    private static (Counterexample?, IEnumerable<(string, string)>) Audit<TClaim>(IAuditor<TClaim> auditor, TClaim claim) =>
        (auditor.Refute(claim), auditor.Findings);

    /// <summary>The set's size is no part of the audit's verdict, so that stands where the sampling does not finish.</summary>
    private static (string, string)[] LeftOut(Job job, Composition controller, Deadline deadline)
    {
        try
        {
            var omissions = Omissions.Of(job.File.Model.Problem!, job.Problem, controller, deadline);
            return [.. omissions.Select(each => (each.Label, $"{each.Bound} {each.Basis}"))];
        }
        catch (NoAnswerException stop)
        {
            return [("left out", $"unknown: {stop.Message}")];
        }
    }
}
