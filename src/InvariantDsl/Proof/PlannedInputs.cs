using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Reductions;

namespace InvariantDsl.Proof;

/// <summary>
/// Obligation 2 for a convex set where U has gaps. Every state has a planned input that clears the cells' planes by all that
/// moving it within reach can change, and within reach of it lies an input of some cell.
/// </summary>
internal static class PlannedInputs
{
    /// <summary>
    /// The solution of one cell per regime that holds the planned inputs, whose obligation 2 implies the given one's.
    /// </summary>
    public static Solution Of(Problem problem, Solution solution, InputHull hull)
    {
        var table = solution.Table;
        RequireCovered(hull, table.InputBoxes);
        var cells =
            Array.ConvertAll(hull.Pieces, piece => Indices.Where(table.Cells.Length, k => table.Cells[k].InputBox == piece));
        var count = cells.Min(own => own.Length);
        if (count == 0 || table.Lookup is not LookupLeaf leaf || cells.SelectMany(own => own).Except(leaf.Cells).Any())
        {
            throw new FlawException("the lookup finds each cell at all its states", null);
        }

        // A planned cell has every plane of the cells that it stands for, which are one of each piece.
        int[] PlanesOf(int k) => [.. cells.SelectMany(own => table.Cells[own[k]].Planes).Distinct()];
        Interval[] reach = [.. new Interval[table.KnownCount], .. new Box([.. hull.Reach.Select(r => -r)], hull.Reach).Exact()];
        var extents = Array.ConvertAll(hull.Pieces, piece => Extent.OfPairs(table, table.InputBoxes[piece]));
        Plane Tightened(Plane plane)
        {
            var inputs = new HalfSpace([.. plane.Normal.Select((a, j) => j < table.KnownCount ? 0 : Rational.FromDouble(a))], 0);
            return Array.Exists(extents, pairs => table.Slack < pairs.LeastSlack(plane))
                ? throw new FlawException("the slack exceeds the rounding of the cells' planes", null)
                : plane with { Offset = (Rational.FromDouble(plane.Offset) - inputs.Greatest(reach)).RoundDown() };
        }

        Cell[] planned = [.. Enumerable.Range(0, count).Select(k => new Cell(0, PlanesOf(k)))];
        HashSet<int> used = [.. planned.SelectMany(cell => cell.Planes)];
        return solution with
        {
            Table = table with
            {
                CellPlanes = [.. table.CellPlanes.Select((plane, i) => used.Contains(i) ? Tightened(plane) : plane)],
                InputBoxes = [hull.Planned],
                Cells = planned,
                Admissible = [new Cell(0, [])],
                Envelope = [],
                Lookup = leaf with { Cells = [.. Enumerable.Range(0, count)] },
            },
            Hints = solution.Hints with { Cells = [.. cells[0].Take(count).Select(cell => solution.Hints.Cells[cell])] },
        };
    }

    public static void RequireCovered(InputHull hull, Box[] inputBoxes)
    {
        var m = inputBoxes[0].Low.Length;
        var isWellFormed = WellFormed.AreIndices(hull.Pieces, inputBoxes.Length)
            && WellFormed.IsBox(hull.Planned, m)
            && WellFormed.IsBox(new Box(new double[m], hull.Reach), m);
        if (!isWellFormed || !hull.IsCoveredBy(inputBoxes))
        {
            throw new FlawException("every planned input is near an admissible one", null);
        }
    }
}
