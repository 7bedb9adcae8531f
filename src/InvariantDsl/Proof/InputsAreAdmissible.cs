using InvariantDsl.Model;

namespace InvariantDsl.Proof;

/// <summary>
/// Obligation 3, first half: whatever a cell can accept is admissible. Doubles cannot in general meet an equality, so there
/// alone something else stands for it: for a fixed input the nearest double, and for a slanted equality a thin slab.
/// </summary>
internal static class InputsAreAdmissible
{
    /// <summary>The slab's half width, as a share of the size of the equality's terms.</summary>
    private const double SlabShare = 1e-9;

    public static void Require(Claim claim)
    {
        var table = claim.Table;
        for (var index = 0; index < table.Admissible.Length; index++)
        {
            var (piece, inputs) = (claim.Problem.Admissible[index], table.InputBoxes[index]);
            Interval[] box =
            [
                .. Implication.Exact(table.Domain),
                .. Implication.Exact(inputs).Select((range, j) =>
                    piece.Bounds[j] is var (low, high) && low == high && inputs.Low[j] == low.ToDouble() && inputs.High[j] == inputs.Low[j] ? piece.Bounds[j] : range),
            ];
            var planes = Array.ConvertAll(table.Admissible[index].Planes, i => claim.Pairs.Widened(table.CellPlanes[i], table.StateCount));
            foreach (var row in piece.Rows.Where(row => Implication.Excess(row, null, box).Sign > 0))
            {
                Budget.Spend(1000 * planes.Length);
                var isSlab = piece.IsEquality(row) && row.Normal.Count(a => !a.IsZero) > 1;
                var allowance = Rational.FromDouble(isSlab ? SlabShare * claim.Pairs.Magnitude(Claim.Nearest(row.Normal)) : 0);
                if (!Array.Exists(planes, plane => Implication.Excess(row, plane, box) <= allowance))
                {
                    throw new FlawException("every input of a cell is admissible", null);
                }
            }
        }

        if (!Array.TrueForAll(table.Cells, cell => Array.TrueForAll(table.Admissible[cell.InputBox].Planes, cell.Planes.Contains)))
        {
            throw new FlawException("every cell keeps the limits of its admissible piece", null);
        }
    }
}
