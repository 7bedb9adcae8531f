using System.Runtime.CompilerServices;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Proof;

/// <summary>
/// Obligation 2: every state that a piece can accept has an input in a cell that the lookup lists, with room for the
/// run-time code's rounding. Each corner of a cell's shadow has such an input, so by convexity all of the shadow has; and
/// the shadows cover the pieces.
/// </summary>
/// <remarks>
/// A product is linear in its subject and linear in what multiplies that. So it is enough to try each corner of the shadow with
/// each of the regime's schedules.
/// </remarks>
internal static class InputsExist
{
    private const int Batch = 256;

    public static void Require(Claim claim, InputOracle oracle)
    {
        var tiles = Checker.ForEach(claim.Table.Cells.Length, cell => ServedBy(claim, cell, oracle));
        var served = new Covering(claim.States, tiles.OfType<Tile>(), pointsAreDoubles: true);
        Checker.ForEach(claim.Pieces.Length, piece =>
        {
            if (served.FindGap(claim.Pieces[piece], () => new Enclosure(claim.Enclosures[piece])) is { } state)
            {
                throw new FlawException("every state of the set has a safe input", state);
            }
        });
    }

    /// <summary>The states for which a cell is proved to have an input: its shadow, within its planes on states alone.</summary>
    private static Tile? ServedBy(Claim claim, int cell, InputOracle oracle)
    {
        var (table, hint) = (claim.Table, claim.Hints.Cells[cell].Shadow);
        var shadow = hint.SequenceEqual(claim.Pieces[0]) ? claim.Enclosures[0] : new Enclosure(claim.States, table.Domain, hint);
        if (shadow.Count == 0 || claim.RegimesOf(table.Cells[cell]) is not [var regime, ..])
        {
            return null;
        }

        var bounds = shadow.Bounds();
        if (!claim.AllLeaves(bounds, leaf => Array.IndexOf(leaf.Cells, cell) >= 0))
        {
            throw new FlawException("the lookup finds each cell at all its states", shadow.Centre());
        }

        var planes = Array.ConvertAll(table.Cells[cell].Planes, i => table.CellPlanes[i]);
        var pairs = Extent.OfPairs(table, table.InputBoxes[table.Cells[cell].InputBox]);
        var tightened = planes.Where(claim.InvolvesInputs).Select(plane => Tightened(plane, table.Slack, pairs)).ToArray();
        var batches = (shadow.Count + Batch - 1) / Batch;
        var schedules = claim.Problem.Uncertainty?.Regimes[regime].Schedules ?? [[]];
        foreach (var schedule in schedules.Select(Claim.Nearest))
        {
            Checker.ForEach(batches, batch => RequireAtCorners(claim, cell, tightened, shadow, schedule, batch * Batch, oracle));
        }

        return new Tile([.. hint, .. planes.Select(claim.WithoutInputs).OfType<Plane>()], bounds);
    }

    /// <summary>Where this plane holds in doubles, the given one is cleared as the run-time code needs.</summary>
    private static Plane Tightened(Plane plane, double slack, Extent pairs)
    {
        var error = pairs.Error(plane.Normal, plane.Offset);
        return slack >= pairs.LeastSlack(plane)
            ? new Plane(plane.Normal, plane.Offset - (Ledger.ClearanceInSlacks * slack) - (Ledger.Evaluation * error))
            : throw new FlawException("the slack exceeds the rounding of the cells' planes", null);
    }

    [MethodImpl(Enclosure.Hot)]
    private static void RequireAtCorners(
        Claim claim, int cell, Plane[] planes, Enclosure shadow, double[] schedule, int first, InputOracle oracle)
    {
        var (low, high) = claim.Table.InputBoxes[claim.Table.Cells[cell].InputBox];
        var (n, products) = (claim.Table.StateCount, claim.Table.Products);
        var pair = new double[n + products.Length + low.Length];
        var input = pair.AsSpan(n + products.Length);
        for (var corner = first; corner < Math.Min(shadow.Count, first + Batch); corner++)
        {
            Budget.Spend(100 + (2 * planes.Length * pair.Length));
            shadow[corner].CopyTo(pair);
            for (var k = 0; k < products.Length; k++)
            {
                pair[n + k] = schedule[k] * (products[k].Subject < 0 ? 1 : pair[products[k].Subject]);
            }

            oracle(cell, pair.AsSpan(0, n + products.Length), input);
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
