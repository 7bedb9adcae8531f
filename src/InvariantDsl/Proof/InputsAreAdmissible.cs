using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Proof;

/// <summary>
/// Obligation 3, first half: whatever a cell can accept is admissible. Doubles cannot in general meet an equality, so there
/// alone something else stands for it: for a fixed input the nearest double, and for a slanted equality a thin slab.
/// </summary>
internal static class InputsAreAdmissible
{
    /// <summary>The slab's half width, as a share of the size of the equality's terms.</summary>
    private static Rational SlabShare(FloatFormat format) => new(1, format.IsSingle ? 10_000 : 1_000_000_000);

    public static void Require(Claim claim)
    {
        var table = claim.Table;
        Require(claim.Problem, table.WithoutProducts());
        if (Array.Exists(table.Cells, cell => table.Admissible[cell.InputBox].Planes.Except(cell.Planes).Any()))
        {
            throw new FlawException("every cell keeps the limits of its admissible piece", null);
        }
    }

    public static void Require(Problem problem, ILimits table)
    {
        for (var index = 0; index < table.Admissible.Length; index++)
        {
            var (piece, limits) = (problem.Admissible[index], table.Admissible[index].Planes);
            var inputs = table.InputBoxes[index].Exact().Zip(piece.Bounds, (side, exact) => StandsFor(side, exact, table.Format));
            Interval[] box = [.. table.Domain.Exact(), .. inputs];
            var pairs = Extent.OfPairs(table, table.InputBoxes[index]);
            var planes = Array.ConvertAll(limits, i => pairs.Widened(table.CellPlanes[i], problem.States.Length));
            foreach (var row in piece.Rows.Where(row => Implication.Excess(row, null, box).Sign > 0))
            {
                Budget.Spend(1000 * planes.Length);
                var allowance = Allowance(problem, piece, row, box);
                if (!Array.Exists(planes, plane => Implication.Excess(row, plane, box) <= allowance))
                {
                    throw new FlawException("every input of a cell is admissible", null);
                }
            }
        }
    }

    /// <summary>
    /// How far a row may be exceeded. The terms' sizes are those that the model allows in this very piece: the table's box
    /// can make them smaller, and never larger.
    /// </summary>
    private static Rational Allowance(Problem problem, ExactPolytope piece, HalfSpace row, Interval[] box)
    {
        var isSlanted = row.Normal.Count(a => !a.IsZero) > 1 && row.Normal.Skip(problem.States.Length).Any(a => !a.IsZero);
        if (!isSlanted || !piece.IsEquality(row))
        {
            return 0;
        }

        var terms = problem
            .StateBounds.Concat(piece.Bounds)
            .Select((range, j) => Rational.Abs(row.Normal[j]) * Rational.Min(range.Size, box[j].Size));
        return SlabShare(problem.Format) * terms.Aggregate((sum, term) => sum + term);
    }

    /// <summary>The inputs that a side of a box stands for: itself, unless it is just the number nearest a fixed input.</summary>
    private static Interval StandsFor(Interval side, Interval exact, FloatFormat format) =>
        exact.Low == exact.High && side.Low == side.High && side.Low.ToDouble() == format.Stored(format.Nearest(exact.Low))
            ? exact
            : side;
}
