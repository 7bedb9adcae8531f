using System.Runtime.CompilerServices;
using InvariantDsl.Model;

namespace InvariantDsl.Proof;

/// <summary>
/// Obligation 2: every state that a piece can accept has an input in a cell that the lookup lists, with room for the
/// run-time code's rounding. Each corner of a cell's shadow has such an input, so by convexity all of the shadow has; and
/// the shadows cover the pieces.
/// </summary>
internal static class InputsExist
{
    private const int Batch = 256;

    public static void Require(Claim claim, InputOracle oracle)
    {
        var table = claim.Table;
        var stateOnly = Array.ConvertAll(table.CellPlanes, claim.WithoutInputs);
        if (table.CellPlanes.Where((plane, i) => stateOnly[i] is null && table.Slack < 2 * claim.Pairs.Error(plane.Normal, plane.Offset)).Any())
        {
            throw new FlawException("the slack exceeds the rounding of the cells' planes", null);
        }

        var bounds = Checker.ForEach(table.Cells.Length, cell =>
        {
            var planes = claim.Hints.Cells[cell].Shadow;
            var shadow = planes.SequenceEqual(claim.Pieces[0]) ? claim.Enclosures[0] : new Enclosure(claim.States, table.Domain, planes);
            if (shadow.Count == 0)
            {
                return null;
            }

            if (!claim.AllLeaves(shadow.Bounds(), leaf => Array.IndexOf(leaf.Cells, cell) >= 0))
            {
                throw new FlawException("the lookup finds each cell at all its states", shadow.Centre());
            }

            var tightened = table.Cells[cell].Planes.Where(i => stateOnly[i] is null).Select(i => table.CellPlanes[i])
                .Select(plane => plane with { Offset = plane.Offset - (3 * table.Slack) - claim.Pairs.Error(plane.Normal, plane.Offset) })
                .ToArray();
            Checker.ForEach((shadow.Count + Batch - 1) / Batch, batch => RequireAtCorners(claim, cell, tightened, shadow, batch * Batch, oracle));
            return shadow.Bounds();
        });

        var served = new Covering(
            claim.States,
            Enumerable.Range(0, bounds.Length).Where(cell => bounds[cell] is not null).Select(cell =>
                (claim.Hints.Cells[cell].Shadow.Concat(table.Cells[cell].Planes.Select(i => stateOnly[i]).OfType<Plane>()), bounds[cell]!)),
            pointsAreDoubles: true);
        Checker.ForEach(claim.Pieces.Length, piece =>
        {
            if (served.FindGap(claim.Pieces[piece], () => new Enclosure(claim.Enclosures[piece])) is { } state)
            {
                throw new FlawException("every state of the set has a safe input", state);
            }
        });
    }

    [MethodImpl(Enclosure.Hot)]
    private static void RequireAtCorners(Claim claim, int cell, Plane[] planes, Enclosure shadow, int first, InputOracle oracle)
    {
        var (low, high) = claim.Table.InputBoxes[claim.Table.Cells[cell].InputBox];
        var pair = new double[claim.Table.StateCount + low.Length];
        var input = pair.AsSpan(claim.Table.StateCount);
        for (var corner = first; corner < Math.Min(shadow.Count, first + Batch); corner++)
        {
            Budget.Spend(planes.Length);
            shadow[corner].CopyTo(pair);
            oracle(cell, shadow[corner], input);
            var isSafe = true;
            for (var j = 0; j < input.Length; j++)
            {
                isSafe &= low[j] <= input[j] && input[j] <= high[j];
            }

            foreach (var plane in planes)
            {
                isSafe &= Extent.Dot(plane.Normal, pair) <= plane.Offset;
            }

            if (!isSafe)
            {
                throw new FlawException("every state of the set has a safe input", shadow[corner].ToArray());
            }
        }
    }
}
