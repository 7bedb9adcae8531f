using System.Text.Json;
using InvariantDsl.Audit;
using InvariantDsl.Audit.Solvers;
using InvariantDsl.Cli.Drawing;
using InvariantDsl.Model;

namespace InvariantDsl.Cli.Report;

/// <summary>What the page's script draws from. A plane is a list of its coefficients and then its offset.</summary>
internal static class ReportData
{
    private const int IterateDigits = 9;

    private static readonly JsonSerializerOptions DeepFormulas = new() { MaxDepth = 10_000 };

    /// <summary>The serializer escapes angle brackets, so no name can close the element that holds this.</summary>
    public static string Json(
        Problem stated, Problem problem, Verdict verdict, History history, double[] start, int[] axes, Flight? flight) =>
        JsonSerializer.Serialize(
            new
            {
                states = problem.States,
                inputs = problem.Inputs,
                bounds = stated.StateBounds.Zip(problem.StateBounds, Drawn),
                frame = Ranges(Slice.FrameOf(problem, verdict.Figures)),
                start,
                axes,
                flight = flight?.Curves(),
                limits = Of(problem.SafeStates),
                subsystems = verdict.Controller?.Subsystems.Select(Of),
                stages = history
                    .Sampled()
                    .Select(stage => new
                    {
                        name = stage.Name,
                        steps = stage.Moments.Select(moment => new
                        {
                            index = moment.Index,
                            pieces = moment.Pieces,
                            planes = moment.Planes,
                            distance = double.IsFinite(moment.Distance) ? Notation.Round(moment.Distance, 4) : (double?)null,
                            set = moment.Set?.Select(piece =>
                                piece.Select(plane => Row(plane).Select(value => Notation.Round(value, IterateDigits)))
                            ),
                        }),
                    }),
            },
            DeepFormulas
        );

    /// <summary>A side that the model leaves out lies beyond the picture.</summary>
    private static double[] Drawn(Interval stated, Interval view) =>
    [
        (stated.HasLow ? view.Low : (2 * view.Low) - view.High).ToDouble(),
        (stated.HasHigh ? view.High : (2 * view.High) - view.Low).ToDouble(),
    ];

    private static double[] Row(Plane plane) => [.. plane.Normal, plane.Offset];

    private static IEnumerable<double[]> Ranges(Box box) => box.Low.Zip(box.High, (low, high) => new[] { low, high });

    private static double?[] Ends(Band range) =>
        [.. new[] { range.Low, range.High }.Select(end => double.IsFinite(end) ? end : (double?)null)];

    /// <summary>Its factors number their variables as the whole problem does.</summary>
    private static object Of(Subsystem subsystem) =>
        new
        {
            blocks = subsystem.Set.Blocks.Select(block =>
                block is Solution solution ? Of(solution.Table) : Of(((LiftedSolution)block).Table)),
            parts = subsystem.Set.Parts.Select(part => new
            {
                factors = part.Factors.Select(factor => new
                {
                    states = factor.Variables.States.Pick(subsystem.Variables.States),
                    inputs = factor.Variables.Inputs.Pick(subsystem.Variables.Inputs),
                    bounds = factor.Variables.States.Pick([.. Ranges(part.Bounds)]),
                    block = factor.Block,
                }),
            }),
        };

    private static object Of(Table table) =>
        new
        {
            statePlanes = table.StatePlanes.Select(Row),
            pieces = table.Pieces,
            domain = Ranges(table.Domain),
            products = table.Products.Select(product => new { times = product.Numerator, over = product.Over }),
            cells = table.Cells.Select(Of),
            cellPlanes = table.CellPlanes.Select(Row),
            inputBoxes = table.InputBoxes.Select(Ranges),
            admissible = table.Admissible.Select(Of),
        };

    private static object Of(LiftedTable table) =>
        new
        {
            bounds = Ranges(table.Bounds),
            rows = table.Rows.Select(row => new { normal = row.Normal, now = Ends(row.Now), next = Ends(row.Next) }),
            guardCount = table.GuardCount,
            dynamics = table.Dynamics,
            cellPlanes = table.CellPlanes.Select(Row),
            inputBoxes = table.InputBoxes.Select(Ranges),
            admissible = table.Admissible.Select(Of),
        };

    private static object Of(Cell cell) => new { box = cell.InputBox, planes = cell.Planes };

    private static object Of(Formula formula) =>
        formula switch
        {
            HalfSpace row => new { row = Row(Exact.Rounded(row)) },
            AllOf all => new { all = all.Parts.Select(Of) },
            _ => new { any = ((AnyOf)formula).Parts.Select(Of) },
        };
}
