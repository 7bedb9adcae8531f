using System.CommandLine;
using InvariantDsl.Cli.Report;
using InvariantDsl.Model;

namespace InvariantDsl.Cli.Commands;

internal sealed class ReportCommand()
    : ModelCommand(
        "report",
        "Writes a page on which to explore the safe set, or see why there is none.",
        ["report cart.inv -o cart.html", "report cart.inv -o cart.html --noise 0.5% --plant dt=0.52"],
        Output,
        RealityOptions.Noise,
        RealityOptions.Plant
    )
{
    private static readonly Destination Output = new("The HTML file, which needs no other file and no network.", required: true);

    protected override int Run(Job job, ParseResult parsed)
    {
        var file = Output.File(parsed, job);
        var reality = job.File.Model.Problem is null ? null : RealityOptions.Read(parsed, job, Flight.UsualNoise);
        var history = new History();
        var verdict = job.Solve(history.Record);
        job.Show(verdict.Diagnostics);
        if (verdict.Status != Status.Invalid)
        {
            var page = new ReportPage(job.File, job.Problem, verdict, history, reality!).Html(job.Host.Cancellation);
            file.WriteText(writer => writer.Write(page));
        }

        return (int)verdict.Status;
    }
}
