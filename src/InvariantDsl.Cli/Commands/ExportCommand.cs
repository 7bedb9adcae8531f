using System.CommandLine;
using InvariantDsl.Audit;
using InvariantDsl.Cli.Files;
using InvariantDsl.Model;

namespace InvariantDsl.Cli.Commands;

internal sealed class ExportCommand()
    : ModelCommand(
        "export",
        "Writes the safe set for MATLAB, for NumPy or as JSON.",
        ["export cart.inv -o cart_set.m", "export cart.inv -o cart.npz", "export cart.inv -o cart.json"],
        Output
    )
{
    private static readonly Destination Output = new("A .m, .npz or .json file.", required: true, ".m", ".npz", ".json");

    protected override int Run(Job job, ParseResult parsed)
    {
        var (format, file) = (Output.Format(parsed), Output.File(parsed, job));
        var verdict = job.Solved();
        var (reach, error) = (verdict.Figures.ReachOf(job.File.Model.Problem!), verdict.Figures.Observer?.Error);
        switch (format)
        {
            case ".m":
                file.WriteText(writer => MatlabScript.Write(writer, job.File.Title, job.Problem, Pieces(verdict), reach, error));
                break;
            case ".npz":
                file.Write(stream => NumPyArchive.Write(stream, job.Problem, Pieces(verdict), reach, error));
                break;
            default:
                file.WriteText(writer => writer.Write(VerdictJson.Of(job.File.Model, verdict)));
                break;
        }

        return 0;
    }

    private static ConvexPiece[] Pieces(Verdict verdict) =>
        WrittenSet.Of(verdict.Controller) is { Product: [], Pieces: var pieces }
            ? pieces
            : throw new ToolException(
                Rules.UnwritableFile,
                $"The safe set is a product of {verdict.Controller!.Subsystems.Length} subsystems, with too many pieces to "
                    + "multiply out. Export it as .json, which lists the subsystems apart under \"product\".");
}
