using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Reductions;

/// <summary>
/// Narrows problems to convex parts of X. A part keeps all of X's convex limits, and in place of its unions a few of their
/// rows.
/// </summary>
/// <remarks>The proof checks that those rows keep the part in X, and proves the part's set for its own problem.</remarks>
internal sealed class ConvexPart
{
    private readonly Problem problem;
    private readonly HalfSpace[] common;

    public ConvexPart(Problem problem)
    {
        this.problem = problem;
        var conjuncts = problem.SafeStates.Conjuncts().ToList();
        (common, Unions) = ([.. conjuncts.OfType<HalfSpace>()], [.. conjuncts.OfType<AnyOf>()]);
        Choices = [.. Unions.SelectMany(union => union.Rows())];
    }

    public AnyOf[] Unions { get; }

    /// <summary>The rows that a part chooses from, by their numbers.</summary>
    public HalfSpace[] Choices { get; }

    /// <summary>The problem within some of the <see cref="Choices"/>; null where they leave no interior.</summary>
    public Problem? Within(int[] chosen)
    {
        Interval[] box = [.. problem.StateBounds];
        var isSlanted = common.Concat(chosen.Pick(Choices)).ToLookup(row => row.IsSlanted);
        foreach (var (normal, offset) in isSlanted[false])
        {
            var j = Array.FindIndex(normal, a => !a.IsZero);
            box[j] = normal[j].Sign > 0
                ? box[j] with { High = Rational.Min(box[j].High, offset / normal[j]) }
                : box[j] with { Low = Rational.Max(box[j].Low, offset / normal[j]) };
        }

        // A row that the box implies would tie states that are independent without it.
        HalfSpace[] slanted = [.. isSlanted[true].Where(row => row.Greatest(box) > row.Offset)],
            rows = [.. Enumerable.Range(0, 2 * box.Length).Select(k => HalfSpace.Side(box, k / 2, (k % 2 * 2) - 1)), .. slanted];
        if (Array.Exists(box, range => range.Low >= range.High))
        {
            return null;
        }

        var tied = Indices.Where(box.Length, j => Array.Exists(slanted, row => !row.Normal[j].IsZero));
        var part = problem with { StateBounds = box };
        bool IsLimit(HalfSpace row, int k) => k >= 2 * box.Length || !part.IsOpen(k / 2, (k % 2 * 2) - 1);
        HalfSpace[] OverTied(IEnumerable<HalfSpace> some) =>
            [.. some.Select(row => row with { Normal = tied.Pick(row.Normal) }).Where(row => row.Normal.Any(a => !a.IsZero))];
        if (tied.Length > 0 && !ExactLp.IsFeasible(tied.Length, [], OverTied(rows)))
        {
            return null;
        }

        // The box is only as tight as it needs to be: it gives the part its scale, and tells which obstacles are far off. One
        // state's reach must not close another's side.
        var program = OverTied(rows.Where(IsLimit));
        foreach (var j in tied.Where(j => slanted.Except(common).Any(row => !row.Normal[j].IsZero)))
        {
            Budget.Spend(2000 * program.Length);
            Rational Side(int sign, Rational known) =>
                ExactLp.Maximize(program, Array.ConvertAll(tied, k => (Rational)(k == j ? sign : 0))) is { } most
                    ? Rational.Min(known, Rational.FromDouble(most.RoundUp()))
                    : known;
            box[j] = new Interval(-Side(-1, -box[j].Low), Side(1, box[j].High));
        }

        // A side that is still open is no limit of the part.
        return part with { SafeStates = new AllOf([.. rows.Where(IsLimit)]) };
    }

    /// <summary>Equal for two factors of one subsystem's parts just where they have the same problem.</summary>
    public static string Key(Problem factor) =>
        string.Join(" ", factor.States) + HalfSpace.Text(factor.SafeStates.Rows()) + string.Join(" ", factor.StateBounds);
}
