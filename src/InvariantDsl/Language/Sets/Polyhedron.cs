using InvariantDsl.Diagnostics;
using InvariantDsl.Language.Algebra;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Language.Sets;

/// <summary>
/// An intersection of half-spaces, with a point that shows it is not empty. Variables that no row links are solved for
/// apart, and a lone one without a linear program, which is what keeps boxes cheap.
/// </summary>
internal sealed class Polyhedron
{
    private Polyhedron(Atom[] rows, Rational[] point) => (Rows, Point) = (rows, point);

    public static Polyhedron Everything { get; } = new([], []);

    public Atom[] Rows { get; }

    /// <summary>Meets every row, and the open ones strictly. Variables past its end are zero, which keeps it short.</summary>
    public Rational[] Point { get; }

    /// <summary>The part that meets more rows; null where that is empty.</summary>
    public Polyhedron? Cut(IReadOnlyList<Atom> more, Quota quota)
    {
        quota.Spend(4 * Quota.Step + Rows.Length + more.Count);
        Atom[] rows = [.. Rows, .. more];
        var point = Point;
        var solved = default(VariableMask);
        foreach (var row in more)
        {
            if (!row.Mask.Overlaps(solved) && !row.HoldsNear(point, point, quota))
            {
                var variables = row.Mask;
                var linked = Linked(rows, ref variables, quota);
                if (FindPoint(linked, variables, quota) is not { } found)
                {
                    return null;
                }

                point = Replace(point, variables, found, quota);
                solved |= variables;
            }
        }

        return new(rows, point);
    }

    public Polyhedron Without(int row) => new([.. Rows.Take(row), .. Rows.Skip(row + 1)], Point);

    /// <summary>A point of the closure where the objective is greatest; null where it has no bound.</summary>
    public Rational[]? Peak(Affine objective, Quota quota)
    {
        var variables = objective.Mask;
        var linked = Linked(Rows, ref variables, quota);
        var found = variables.Count > 1
            ? ExactLp.FindPeak(ToHalfSpaces(linked, variables, quota), objective.CoefficientsOf(variables), quota.Spend)
            : Tightest(linked, objective.Coefficients[0].Sign, quota) is { } end ? [Edge(end)] : null;
        return found is null ? null : Replace(Point, variables, found, quota);
    }

    /// <summary>Whether the closure lies in a half-space, and clear of its boundary if that is open.</summary>
    public bool LiesIn(Atom row, Quota quota) =>
        row.HoldsNear(Point, Point, quota) && Peak(row.Left, quota) is { } peak && row.HoldsNear(peak, peak, quota);

    /// <summary>
    /// The rows that touch some variables, directly or through each other. The variables grow to all of theirs.
    /// </summary>
    private static List<Atom> Linked(Atom[] rows, ref VariableMask variables, Quota quota)
    {
        for (var before = default(VariableMask); before != variables;)
        {
            quota.Spend(Quota.Step + rows.Length);
            before = variables;
            foreach (var row in rows)
            {
                variables |= row.Mask.Overlaps(variables) ? row.Mask : default;
            }
        }

        var all = variables;
        return [.. Array.FindAll(rows, row => row.Mask.Overlaps(all))];
    }

    private static Rational[]? FindPoint(List<Atom> rows, VariableMask variables, Quota quota)
    {
        if (variables.Count > 1)
        {
            var closed = ToHalfSpaces(rows.FindAll(row => !row.IsOpen), variables, quota);
            var open = ToHalfSpaces(rows.FindAll(row => row.IsOpen), variables, quota);
            return ExactLp.FindPoint(variables.Count, closed, open, quota.Spend);
        }

        var low = Tightest(rows, -1, quota);
        var high = Tightest(rows, 1, quota);
        if (low is null || high is null)
        {
            return [low is null ? Edge(high!) - 1 : Edge(low) + 1];
        }

        var order = Edge(low).CompareTo(Edge(high));
        return order < 0 || (order == 0 && !low.IsOpen && !high.IsOpen) ? [(Edge(low) + Edge(high)) / 2] : null;
    }

    /// <summary>Of rows in one variable, the one that limits it most from above (1) or from below (-1).</summary>
    private static Atom? Tightest(List<Atom> rows, int side, Quota quota)
    {
        Atom? tightest = null;
        foreach (var row in rows)
        {
            if (row.Left.Coefficients[0].Sign == side)
            {
                var order = tightest is null ? 1 : quota.PayInPassing(row.Left.Constant).CompareTo(tightest.Left.Constant);
                tightest = order > 0 || (order == 0 && row.IsOpen) ? row : tightest;
            }
        }

        return tightest;
    }

    private static Rational Edge(Atom row) => row.Left.Coefficients[0].Sign > 0 ? -row.Left.Constant : row.Left.Constant;

    private static List<HalfSpace> ToHalfSpaces(List<Atom> rows, VariableMask variables, Quota quota)
    {
        quota.Spend((long)Quota.Step * (rows.Count + 4) * (variables.Count + 1));
        return rows.ConvertAll(row => row.ToHalfSpace(variables));
    }

    private static Rational[] Replace(Rational[] point, VariableMask variables, Rational[] values, Quota quota)
    {
        var length = point.Length;
        while (variables.Overlaps(~VariableMask.Below(length)))
        {
            length++;
        }

        quota.Spend(Math.Max(6 * Quota.Step, 4 * length));
        var changed = new Rational[length];
        point.CopyTo(changed, 0);
        for (int variable = 0, next = 0; next < values.Length; variable++)
        {
            if (variables.Has(variable))
            {
                changed[variable] = quota.PayInPassing(values[next++]);
            }
        }

        return changed;
    }
}
