using InvariantDsl.Model;

namespace InvariantDsl.Proof.Lifted;

/// <summary>
/// What the run-time code of a lifted table loses by working in floats. For a table of doubles it is all zero, but for dynamics
/// too small to store.
/// </summary>
internal sealed class FloatErrors
{
    /// <summary>Per state, the error of its undisturbed successor as computed, by the table's dynamics.</summary>
    private readonly double[] advanced;

    /// <summary>Per state, how far the table's dynamics are from the plant's.</summary>
    private readonly double[] misstated;

    public FloatErrors(LiftedClaim claim)
    {
        var (table, n) = (claim.Table, claim.Table.StateCount);
        double[] Inputs(Func<IEnumerable<double>, double> pick, Func<Box, double[]> side) =>
            [.. Enumerable.Range(0, table.InputCount).Select(j => pick(table.InputBoxes.Select(box => side(box)[j])))];
        Pairs = Extent.OfPairs(
            table, new Box([.. Inputs(Enumerable.Min, box => box.Low), 1], [.. Inputs(Enumerable.Max, box => box.High), 1]));
        Backup = Array.ConvertAll(table.Backup, claim.Set.FloatSum);
        advanced = Array.ConvertAll(table.Dynamics, Pairs.FloatSum);
        misstated = [.. table.Dynamics.Select((row, i) =>
            Pairs.Magnitude([.. row.Zip(claim.Problem.RoundedDynamics(i), (stored, meant) => stored - meant)]))];

        var states = Enumerable.Range(0, n).Select(i => Math.Max(
            Pairs.Size[i], Pairs.Magnitude(table.Dynamics[i]) + misstated[i] + claim.Disturbances.Magnitude(claim.Gain[i])));
        double[] sizes = [.. states, .. claim.Set.Size.Skip(n).Take(table.PlanLength)];
        Next = WellFormed.AreInRange(sizes, table.Format)
            ? new Extent(new Box(Extent.Signed(sizes, -1), sizes), sizes.Length, table.Format)
            : throw new FlawException("the successors are of moderate size", null);
    }

    /// <summary>Of (x, u, 1) for states in the domain and inputs in any box, which is all that is ever tested.</summary>
    public Extent Pairs { get; }

    /// <summary>Of those states and their successors, with a plan in the bounds.</summary>
    public Extent Next { get; }

    /// <summary>Per row of the backup, its error at a contained z.</summary>
    public double[] Backup { get; }

    /// <summary>From a row's exact sum at the backup's successor, under the input as applied, to its computed one.</summary>
    public double AtBackup(double[] normal) =>
        Weighted(normal, 0, advanced) + Next.FloatSum(normal)
        + Weighted(normal, advanced.Length, Backup.AsSpan(Backup.Length + advanced.Length - normal.Length));

    /// <summary>
    /// From a row's sum at the undisturbed successor, as computed, to its sum at the floats nearest the true one: the sum is
    /// taken twice.
    /// </summary>
    public double AtSuccessor(double[] normal) =>
        Weighted(normal, 0, advanced) + Weighted(normal, 0, misstated) + (2 * Next.FloatSum(normal))
        + (Ledger.FloatSuccessor * Next.FloatStep(normal.AsSpan(0, advanced.Length).ToArray()));

    private static double Weighted(double[] normal, int first, ReadOnlySpan<double> errors)
    {
        var sum = 0.0;
        for (var j = 0; j < errors.Length; j++)
        {
            sum += Math.Abs(normal[first + j]) * errors[j];
        }

        return sum;
    }
}
