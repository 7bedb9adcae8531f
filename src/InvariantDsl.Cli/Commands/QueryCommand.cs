using System.CommandLine;
using InvariantDsl.Audit;
using InvariantDsl.Cli.Files;
using InvariantDsl.Cli.Inspection;

namespace InvariantDsl.Cli.Commands;

internal sealed class QueryCommand()
    : ModelCommand(
        "query",
        "Says whether a state is safe, and which inputs keep it so or which limit would be lost.",
        ["query cart.inv --at p=3,v=1.5", "query cart.inv --at p=3,v=1.5 --desired a=1"],
        At,
        Desired,
        Json
    )
{
    private const int Outside = 1;

    private static readonly NamedValues At = new("--at", "The state.") { Required = true };
    private static readonly NamedValues Desired = new("--desired", "The input to filter. Without it, zero.");
    private static readonly Option<bool> Json = new(SolveCommand.JsonFlag) { Description = "Prints one JSON object." };

    protected override int Run(Job job, ParseResult parsed)
    {
        if (parsed.GetValue(Json) && job.Solve() is { Controller: null } unsolved)
        {
            job.Host.Output.Write(VerdictJson.Of(job.File.Model, unsolved));
            return (int)unsolved.Status;
        }

        var problem = job.Problem;
        var state = At.All(parsed, problem.States, "state")!;
        var desired = Desired.All(parsed, problem.Inputs, "input") ?? new double[problem.Inputs.Length];
        var answer = new Answer(job.File.Model, new SafeSet(problem, job.Controller()), state, desired, job.Host.Cancellation);
        if (parsed.GetValue(Json))
        {
            job.Host.Output.Write(VerdictJson.Of(answer));
        }
        else
        {
            var verdict = answer.IsInside ? "in the safe set" : "not in the safe set";
            var facts = Why(answer).Concat(Inputs(answer, problem.Inputs));
            if (job.Controller().Observer is { } observer)
            {
                var error = VerdictSummary.ErrorBounds(problem, observer);
                facts = facts.Prepend(("taken as", $"the estimate, off by at most {error}"));
            }

            job.Screen.Summary(Notation.Named(problem.States, state), verdict, answer.IsInside, facts);
        }

        return answer.IsInside ? 0 : Outside;
    }

    private static IEnumerable<(string, string)> Why(Answer answer) => answer switch
    {
        { IsInside: true } => [],
        { Outlook: { } outlook } => [("why", answer.Limits.Of(outlook))],
        { BeyondReach: { } name } => [("why", $"{name} is beyond the reach of the promise")],
        { IsOfTruePlant: true } => [("why", "the state may be safe all the same; a 'start' line would ask for it")],
        _ => [("why", "no limit was found to be lost, so the state may be safe; a 'start' line would ask for it")],
    };

    private static IEnumerable<(string, string)> Inputs(Answer answer, string[] names)
    {
        static string Bracketed(double[] range) => $"[{Notation.Exact(range[0])}, {Notation.Exact(range[1])}]";
        var ranges = answer.SafeRanges?.Zip(names, (intervals, name) =>
            (names.Length == 1 ? "safe inputs" : "safe range", $"{name} in {string.Join(" or ", intervals.Select(Bracketed))}"));
        return names is [] ? []
            : ranges is null ? [("safe inputs", "none"), ("fallback", Notation.Named(names, answer.Input))]
            :
            [
                .. ranges,
                ("desired", $"{Notation.Named(names, answer.Desired)}, which is {(answer.IsDesiredSafe ? "safe" : "not safe")}"),
                ("filtered", Notation.Named(names, answer.Input)),
            ];
    }
}
