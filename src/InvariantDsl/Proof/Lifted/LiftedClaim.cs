using InvariantDsl.Model;
using InvariantDsl.Reductions;

namespace InvariantDsl.Proof.Lifted;

/// <summary>A well-formed lifted solution with its problem, and the sizes that bound its rounding.</summary>
internal sealed class LiftedClaim
{
    public static readonly int[] Signs = [1, -1];

    public LiftedClaim(Problem problem, LiftedSolution solution)
    {
        (Problem, Table, Hints) = (HandedLimits.Of(problem), solution.Table, solution.Hints);
        if (!IsWellFormed(solution.Figures))
        {
            throw new FlawException("the table fits the model, with numbers of moderate size", null);
        }

        Problem = problem = Lumping.Of(Problem, Table.Domain, Table.InputBoxes)
            ?? throw new FlawException("the table keeps to measured values for which the plant is enclosed", null);
        int n = Table.StateCount, m = Table.InputCount, length = Table.Bounds.Low.Length, d = problem.Disturbances.Length;
        static Box Within(double[] sizes) => new(Extent.Signed(sizes, -1), sizes);
        static double Size(Box box, int j) => Math.Max(-box.Low[j], box.High[j]);
        static double[] Each(int count, Func<int, double> size) => [.. Enumerable.Range(0, count).Select(size)];
        IsConstant = [.. Enumerable.Range(0, n).Select(problem.IsConstant)];
        Gain = Array.ConvertAll(problem.E, Claim.Nearest);
        var assumed = Array.ConvertAll(problem.Assumed, piece => Box.Around(piece.Bounds));
        Disturbances = new Extent(Within(Each(d, k => assumed.Max(box => Size(box, k)))), d);

        // An affine row is a linear one over a further coordinate that is 1.
        Set = new Extent(new Box([.. Table.Bounds.Low, 1], [.. Table.Bounds.High, 1]), length + 1, Table.Format);
        var inputs = Each(m, j => Math.Max(Set.Magnitude(Table.Backup[j]), Table.InputBoxes.Max(box => Size(box, j))));
        Pairs = new Extent(Within([.. Each(n, j => Size(Table.Domain, j)), .. inputs, 1]), n + m + 1);
        double[] reach =
        [
            .. Each(n, i => Math.Max(Pairs.Size[i], Pairs.Magnitude(Table.Dynamics[i]) + Disturbances.Magnitude(Gain[i]))),
            .. Each(length - n, j => Math.Max(Set.Size[n + j], Set.Magnitude(Table.Backup[m + j]))),
        ];
        Next = reach.Concat(Pairs.Size).Concat(Disturbances.Size).All(size => size < 1e150)
            ? new Extent(Within(reach), length + m + d + 1)
            : throw new FlawException("the successors are of moderate size", null);
        Floats = new FloatErrors(this);
    }

    /// <summary>With certain matrices, and the nearest limits on constant and copied states.</summary>
    public Problem Problem { get; }

    public LiftedTable Table { get; }

    public LiftedHints Hints { get; }

    public bool[] IsConstant { get; }

    /// <summary>E, rounded to nearest.</summary>
    public double[][] Gain { get; }

    public Extent Disturbances { get; }

    /// <summary>Of (z, 1) within the bounds.</summary>
    public Extent Set { get; }

    /// <summary>Of (x, u, 1) for states in the domain, and inputs in any box or from the backup.</summary>
    public Extent Pairs { get; }

    /// <summary>Of every z, its successors, and the sums of the sizes of their terms.</summary>
    public Extent Next { get; }

    public FloatErrors Floats { get; }

    private bool IsWellFormed(MethodFigures figures)
    {
        int n = Problem.States.Length, m = Problem.Inputs.Length, length = Table.Bounds.Low.Length;
        static bool IsEnd(double upper) => upper == double.PositiveInfinity || WellFormed.IsVector([upper], 1);
        static bool IsRange(Band range) => IsEnd(range.High) && IsEnd(-range.Low);
        bool IsCertificate(Certificate one) =>
            one.Rows.Length <= length + 1
            && WellFormed.AreIndices(one.Rows, Table.Rows.Length)
            && WellFormed.IsVector(one.Weights, one.Rows.Length);
        bool AreCertificates(Certificates[] all, int count) =>
            all.Length == count && Array.TrueForAll(all, pair => IsCertificate(pair.Above) && IsCertificate(pair.Below));
        bool IsInDomain(int j) => Table.Domain.Low[j] <= Table.Bounds.Low[j] && Table.Bounds.High[j] <= Table.Domain.High[j];

        // These methods promise what a lifted set does not.
        return Problem.Method is not (OuterMethod or ContractiveMethod)
            && figures.Delta is null
            && length >= n
            && WellFormed.HasLimits(Problem, Table)
            && WellFormed.IsBox(Table.Bounds, length)
            && Enumerable.Range(0, n).All(IsInDomain)
            && Array.TrueForAll(Table.Rows, row =>
                WellFormed.IsVector(row.Normal, length) && IsRange(row.Now) && IsRange(row.Next))
            && WellFormed.AreIndices([Table.GuardCount], Table.Rows.Length + 1)
            && Table.Dynamics.Length == n
            && Enumerable.Range(0, n).All(i => Table.Dynamics[i].SequenceEqual(Table.Format.Stored(Problem.RoundedDynamics(i))))
            && Table.Backup.Length == m + length - n
            && Array.TrueForAll(Table.Backup, row => WellFormed.IsVector(row, length + 1))
            && Numbers().All(numbers => WellFormed.AreStored(numbers, Table.Format))
            && WellFormed.IsVector(Hints.Member, length)
            && AreCertificates(Hints.Rows, Table.Rows.Length)
            && AreCertificates(Hints.Backup, Table.Backup.Length)
            && AreCertificates(Hints.CellPlanes, Table.CellPlanes.Length);
    }

    /// <summary>The table's own numbers, beyond its limits, but for the ends of ranges that have none.</summary>
    private IEnumerable<double[]> Numbers() =>
    [
        Table.Bounds.Low,
        Table.Bounds.High,
        .. Table.Dynamics,
        .. Table.Backup,
        .. Table.Rows.Select(row => row.Normal),
        .. Table.Rows.Select(row =>
            Array.FindAll([row.Now.Low, row.Now.High, row.Next.Low, row.Next.High], end => !double.IsInfinity(end))),
    ];
}
