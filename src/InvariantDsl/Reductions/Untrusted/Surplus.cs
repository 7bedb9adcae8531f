using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Reductions.Untrusted;

/// <summary>
/// Extends a convex set from near the limits out to its open sides. Where nothing depends on a state and more of it does no harm,
/// as for a gap, x is safe if x less some surplus is. In a lifted set each surplus becomes a further element of the plan.
/// </summary>
/// <remarks>The proof sees only the extended table.</remarks>
internal sealed class Surplus
{
    private readonly Problem problem;
    private readonly Problem near;

    /// <summary>Per surplus: its state, and how much of that one unit of it is, with the open side's sign.</summary>
    private readonly (int State, double Unit)[] shifts;

    /// <param name="problem">Has open sides.</param>
    /// <param name="window">The same within narrower bounds; null for those near the limits.</param>
    public Surplus(Problem problem, Problem? window = null)
    {
        (this.problem, near) = (problem, window ?? Window.Near(problem));
        var halves = Array.ConvertAll(near.StateBounds, range => ((range.High - range.Low) / 2).ToDouble());
        shifts =
        [
            .. from j in Enumerable.Range(0, halves.Length)
               from sign in new[] { 1, -1 }
               where problem.IsOpen(j, sign) && !problem.IsOpen(j, -sign) && !problem.IsConstant(j)
               where problem.A.Select((row, i) => row[j] == (i == j ? 1 : 0)).All(same => same)
               where problem.Uncertainty is not { } uncertainty
                   || !halves.Where((_, i) => i != j && uncertainty.Sources(i, problem.Inputs.Length).Contains(j)).Any()
               where problem.Limits().All(row => row.Normal[j].Sign != sign)
               select (j, sign * halves[j] * Stretch),
        ];
    }

    /// <summary>The problem to search: closed near the limits.</summary>
    public Problem Searched => near with { Reach = null, TermSizes = TermSizes };

    public bool IsNone => shifts is [];

    public bool CoversAllSides => shifts.Length == problem.OpenSides().Count();

    /// <summary>What the search must leave room for: the rounding of states as large as their reach.</summary>
    public double[] TermSizes =>
        Vectors.Of(problem.States.Length, j =>
            Math.Max(problem.TermSizes?[j] ?? 0, Array.Exists(shifts, shift => shift.State == j) ? problem.Reach![j] : 0));

    /// <summary>
    /// The share of its range by which the backup draws a surplus to the middle, so that rounding keeps it in range.
    /// </summary>
    private double Pull => problem.Format.IsSingle ? 1.5e-6 : 3e-12;

    /// <summary>
    /// A unit of surplus, in half ranges. In floats the filter weighs a change of plan enough for a large one to sway the input.
    /// </summary>
    private double Stretch => problem.Format.IsSingle ? problem.ReachInScales / 10 : 1;

    /// <summary>The window with the sides of the surplus open again, and its width along them times a factor.</summary>
    public Problem Opened(double factor)
    {
        var (bounds, reach) = (near.StateBounds.ToArray(), problem.Reach!.Times(1));
        foreach (var (j, unit) in shifts)
        {
            var (sign, width) = (Math.Sign(unit), (bounds[j].High - bounds[j].Low).ToDouble());
            var end = Math.Max(width, (factor * width) - bounds[j].Upper(-sign)!.Value.ToDouble());
            var side = Rational.FromDouble(sign * (reach[j] = Math.Min(reach[j], problem.Format.Up(end))));
            bounds[j] = sign > 0 ? bounds[j] with { High = side } : bounds[j] with { Low = side };
        }

        return near with { StateBounds = bounds, Reach = reach, TermSizes = TermSizes };
    }

    /// <summary>Moves the open sides of a polytope out from those of the problem that was searched.</summary>
    public Solution Extend(Solution found, Problem searched)
    {
        Plane Far(Plane plane) =>
            plane.Normal.SoleAxis() is >= 0 and var j && searched.IsOpen(j, Math.Sign(plane.Normal[j]))
                && plane.Offset == searched.Reach![j]
                ? plane with { Offset = problem.Reach![j] }
                : plane;
        var (table, hints, _) = found;
        return found with
        {
            Table = table with
            {
                Domain = Opened(table.Domain, 1.01),
                StatePlanes = Array.ConvertAll(table.StatePlanes, Far),
                Lookup = new LookupLeaf([0], [.. Enumerable.Range(0, table.Cells.Length)]),
            },
            Hints = hints with
            {
                Cells = Array.ConvertAll(hints.Cells, hint => hint with { Shadow = Array.ConvertAll(hint.Shadow, Far) }),
            },
        };
    }

    public LiftedSolution Extend(LiftedSolution found)
    {
        var (table, hints, n) = (found.Table, found.Hints, problem.States.Length);
        var length = table.Bounds.Low.Length;
        var most = Array.ConvertAll(shifts, shift => 1.01 * problem.Reach![shift.State] / Math.Abs(shift.Unit));
        double[] Shifted(double[] row) =>
            [.. row.Take(length), .. shifts.Select(shift => -row[shift.State] * shift.Unit), .. row.Skip(length)];
        double[] Kept(int k) => [.. Vectors.Axis(length + shifts.Length, length + k, 1 - Pull), Pull * most[k] / 2];

        // The limits of X are about the state itself, and hold all the more for a surplus.
        var limits = Indices.Where(table.Rows.Length, i =>
            table.Rows[i].Normal is var normal && normal.Slice(n, length - n).Norm1() == 0 && Shifted(normal).Skip(length)
                .Any(a => a != 0));
        LiftedRow Unshifted(LiftedRow row)
        {
            var effects = Array.ConvertAll(shifts, shift => row.Normal[shift.State] * shift.Unit);
            Band Held(Band band) =>
                new(effects.Min() < 0 ? Band.None.Low : band.Low, effects.Max() > 0 ? Band.None.High : band.High);
            return new LiftedRow([.. row.Normal, .. new double[shifts.Length]], Held(row.Now), Held(row.Next));
        }

        // The run-time code searches within the rows, so the bound of zero needs one too.
        LiftedRow Positive(int k) =>
            new(Vectors.Axis(length + shifts.Length, length + k, Stretch), Band.None with { Low = 0 },
                Band.None with { Low = Stretch * Pull * most[k] / 5 });

        var none = new Certificates(new Certificate([], []), new Certificate([], []));
        var bounds = Opened(table.Bounds, 1);
        return new LiftedSolution(
            table with
            {
                Domain = Opened(table.Domain, 1.01),
                Bounds = new Box([.. bounds.Low, .. new double[shifts.Length]], [.. bounds.High, .. most]),
                Rows =
                [
                    .. table.Rows.Select(row => row with { Normal = Shifted(row.Normal) }),
                    .. limits.Pick(table.Rows).Select(Unshifted),
                    .. shifts.Select((_, k) => Positive(k)),
                ],
                Backup = [.. table.Backup.Select(Shifted), .. shifts.Select((_, k) => Kept(k))],
            },
            hints with
            {
                Member = [.. hints.Member, .. new double[shifts.Length]],
                Rows = [.. hints.Rows, .. limits.Pick(hints.Rows), .. shifts.Select(_ => none)],
                Backup = [.. hints.Backup, .. shifts.Select(_ => none)],
            },
            found.Figures);
    }

    private Box Opened(Box box, double stretch)
    {
        var opened = new Box(box.Low.Times(1), box.High.Times(1));
        foreach (var (state, unit) in shifts)
        {
            (unit > 0 ? opened.High : opened.Low)[state] = Math.Sign(unit) * stretch * problem.Reach![state];
        }

        return opened;
    }
}
