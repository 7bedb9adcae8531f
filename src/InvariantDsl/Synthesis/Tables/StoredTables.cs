using InvariantDsl.Geometry;
using InvariantDsl.Model;

namespace InvariantDsl.Synthesis.Tables;

/// <summary>
/// The last step of a search: stores each table in the controller's numbers, none of them subnormal. The builders have left room
/// for that, and have already placed what must be met exactly. Equal or opposite numbers stay so, in the hints too.
/// </summary>
internal sealed class StoredTables(FloatFormat format)
{
    public Union Of(Union set) => set with { Blocks = Array.ConvertAll(set.Blocks, Of) };

    public Block Of(Block block) =>
        block is Solution solution
            ? solution with { Table = Of(solution.Table), Hints = Of(solution.Hints) }
            : (LiftedSolution)block with { Table = Of(((LiftedSolution)block).Table) };

    /// <summary>
    /// The same set with each row times a factor. The run-time code has one slack for all rows, so they must round alike.
    /// </summary>
    public static LiftedSolution Rescaled(LiftedSolution solution, double[] factors)
    {
        static Band Times(Band band, double factor) => new(band.Low * factor, band.High * factor);
        Certificate One(Certificate one, double factor) =>
            one with { Weights = [.. one.Rows.Zip(one.Weights, (row, weight) => weight * factor / factors[row])] };
        Certificates Both(Certificates pair, double factor) => new(One(pair.Above, factor), One(pair.Below, factor));
        var (table, hints, _) = solution;
        var rows = table.Rows.Zip(factors, (row, factor) =>
            new LiftedRow(row.Normal.Times(factor), Times(row.Now, factor), Times(row.Next, factor)));
        return solution with
        {
            Table = table with { Rows = [.. rows] },
            Hints = hints with
            {
                Rows = [.. hints.Rows.Zip(factors, Both)],
                Backup = Array.ConvertAll(hints.Backup, pair => Both(pair, 1)),
                CellPlanes = Array.ConvertAll(hints.CellPlanes, pair => Both(pair, 1)),
            },
        };
    }

    private Table Of(Table table) => table with
    {
        Format = format,
        Domain = Of(table.Domain),
        StatePlanes = Of(table.StatePlanes),
        CellPlanes = Of(table.CellPlanes),
        InputBoxes = Array.ConvertAll(table.InputBoxes, Of),
        Slack = format.Up(table.Slack),
        Lookup = Of(table.Lookup),
    };

    private Hints Of(Hints hints) => hints with
    {
        TargetNormals = Of(hints.TargetNormals),
        Landing = hints.Landing is { } landing ? landing with { Planes = Of(landing.Planes) } : null,
        Cells = Array.ConvertAll(hints.Cells, hint => new CellHint(Of(hint.Shadow), Of(hint.SuccessorNormals))),
    };

    private LiftedTable Of(LiftedTable table) => table with
    {
        Format = format,
        Domain = Of(table.Domain),
        Bounds = Of(table.Bounds),
        Rows = Array.ConvertAll(table.Rows, row => new LiftedRow(format.Stored(row.Normal), Of(row.Now), Of(row.Next))),
        Dynamics = Of(table.Dynamics),
        Backup = Of(table.Backup),
        CellPlanes = Of(table.CellPlanes),
        InputBoxes = Array.ConvertAll(table.InputBoxes, Of),
        Slack = format.Up(table.Slack),
    };

    private LookupNode Of(LookupNode node) =>
        node is LookupSplit(var axis, var threshold, var below, var above)
            ? new LookupSplit(axis, format.Stored(threshold), Of(below), Of(above))
            : node;

    private Plane[] Of(Plane[] planes) =>
        Array.ConvertAll(planes, plane => new Plane(format.Stored(plane.Normal), format.Stored(plane.Offset)));

    private double[][] Of(double[][] rows) => Array.ConvertAll(rows, format.Stored);

    private Box Of(Box box) => new(format.Stored(box.Low), format.Stored(box.High));

    private Band Of(Band band) => new(format.Stored(band.Low), format.Stored(band.High));
}
