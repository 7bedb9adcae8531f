using InvariantDsl.Model;

namespace InvariantDsl.Emit;

/// <summary>A lifted table as the flat arrays and constants that the run-time code reads, under the same names.</summary>
internal class FlatLiftedTable
{
    /// <summary>Rows are stored in tiles of this many, column by column, so that one instruction serves several.</summary>
    public const int TileRows = 16;

    public FlatLiftedTable(LiftedTable table, LiftedLevels? levels)
    {
        levels ??= LiftedLevels.Unmeasured(table);
        (StateCount, InputCount, PlanLength) = (table.StateCount, table.InputCount, table.PlanLength);
        (GuardCount, Slack, PlanMemory, Format) = (table.GuardCount, table.Slack, MemoryFor(table), table.Format);
        (Domain, Bounds) = (FlatTable.Sides(table.Domain), FlatTable.Sides(table.Bounds));

        var length = StateCount + PlanLength;
        RowCount = (table.Rows.Length + TileRows - 1) / TileRows * TileRows;
        var idle = new LiftedRow(new double[length], Band.None, Band.None);
        LiftedRow[] rows =
        [
            .. table.Rows.Select((row, k) => row with { Now = table.RangeNow(k) }),
            .. Enumerable.Repeat(idle, RowCount - table.Rows.Length),
        ];
        Normals = new double[RowCount * length];
        Ranges = new double[4 * RowCount];
        for (var row = 0; row < RowCount; row++)
        {
            var (normal, now, next) = rows[row];
            for (var j = 0; j < length; j++)
            {
                Normals[(((row / TileRows * length) + j) * TileRows) + (row % TileRows)] = normal[j];
            }

            (Ranges[row], Ranges[RowCount + row]) = now;
            (Ranges[(2 * RowCount) + row], Ranges[(3 * RowCount) + row]) = next;
        }

        double[] Padded(IEnumerable<double> widths) => [.. widths, .. new double[RowCount - table.Rows.Length]];
        double[] Ends(Band[] bands) => [.. Padded(bands.Select(band => band.Low)), .. Padded(bands.Select(band => band.High))];
        Widths = Format.Nearest([.. Ends(levels.Widths), .. Ends(levels.NextWidths)]);
        Steering = FlatTable.Of(levels.Steering, Format);

        Dynamics = [.. table.Dynamics.SelectMany(row => row)];
        Backup = [.. table.Backup.SelectMany(row => row)];
        InputBoxes = [.. table.InputBoxes.SelectMany(FlatTable.Sides)];
        CellStarts = FlatTable.EndToEnd(table.Admissible.Select(cell => cell.Planes)).Starts;
        CellPlanes = FlatTable.Rows([.. table.Admissible.SelectMany(cell => cell.Planes.Pick(table.CellPlanes))]);

        double HalfRange(int j) => (table.InputBoxes.Max(box => box.High[j]) - table.InputBoxes.Min(box => box.Low[j])) / 2;
        double[] halves = [.. Enumerable.Range(0, InputCount).Select(HalfRange)];
        var widest = halves.DefaultIfEmpty().Max();
        var ratio = Math.Min(GreatestRatio, halves.Where(half => half > 0).Select(half => widest / half).DefaultIfEmpty(1).Max());
        Scales = Format.Nearest(
            [.. halves.Select(half => Math.Min(widest, GreatestRatio * half)), PlanFreedom * Math.Sqrt(ratio)]);
    }

    public int StateCount { get; }

    public int InputCount { get; }

    public int PlanLength { get; }

    /// <summary>With those that fill up the last tile.</summary>
    public int RowCount { get; }

    public int GuardCount { get; }

    public double Slack { get; }

    /// <summary>Where it is floats, every double here is one.</summary>
    public FloatFormat Format { get; }

    public double[] Domain { get; }

    public double[] Bounds { get; }

    public double[] Normals { get; }

    /// <summary>The low ends of the rows' ranges now and their high ends, then the same of their next ranges.</summary>
    public double[] Ranges { get; }

    /// <summary>The width of each of those.</summary>
    public double[] Widths { get; }

    public double[] Steering { get; }

    public double[] Dynamics { get; }

    public double[] Backup { get; }

    public double[] InputBoxes { get; }

    public int[] CellStarts { get; }

    public double[] CellPlanes { get; }

    /// <summary>The change in each input that counts as a unit of distance, and last that in an element of the plan.</summary>
    public double[] Scales { get; }

    public int PlanMemory { get; }

    /// <summary>The most passes over the rows in one search of the guard: about a fixed number of products in all.</summary>
    public int GuardScans => Math.Max(3, Math.Min(24, 40_000 / (RowCount * (StateCount + PlanLength))));

    /// <summary>Likewise the most steps, each of which takes about the square of the unknowns.</summary>
    public int GuardSteps =>
        Math.Max(15, Math.Min(120, 10_000 / ((InputCount + PlanLength + 2) * (InputCount + PlanLength + 2))));

    /// <summary>
    /// Inputs whose ranges differ by more weigh as if they differed by this, which keeps the projection accurate.
    /// </summary>
    private double GreatestRatio => Format.IsSingle ? 10 : 100;

    /// <summary>How much further a plan may move than an input, at the same cost.</summary>
    private double PlanFreedom => Format.IsSingle ? 50 : 1e4;

    /// <summary>What is kept between steps: whether there is a plan, the plan, and the rows that bound it.</summary>
    public static int MemoryFor(LiftedTable table) => 1 + table.PlanLength + table.InputCount + table.PlanLength;
}
