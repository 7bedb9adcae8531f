using InvariantDsl.Model;

namespace InvariantDsl.Tests.Emit;

/// <summary>Small tables whose answers are known by construction.</summary>
internal static class Tables
{
    /// <summary>One state in [-1, 1], and a cell for each list of planes over that state and the inputs.</summary>
    public static Table OfCells(Box inputs, double slack, params Plane[][] cells)
    {
        var planes = cells.SelectMany(cell => cell).ToArray();
        var next = 0;
        return new Table
        {
            Domain = new([-2], [2]),
            StatePlanes = [new([1], 1), new([-1], 1)],
            Pieces = [[0, 1]],
            CellPlanes = planes,
            InputBoxes = [inputs],
            Cells = [.. cells.Select(cell => new Cell(0, [.. cell.Select(_ => next++)]))],
            Admissible = [new(0, [])],
            Slack = slack,
            Lookup = new LookupLeaf([0], [.. Enumerable.Range(0, cells.Length)]),
        };
    }
}
