using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Reductions.Untrusted;

/// <summary>
/// Takes out the unobservable directions: those that no limit sees, now or at a later step, such as a free cart's position. The
/// set is the same all along them, so it is searched over fewer states z = T x.
/// </summary>
/// <remarks>The proof sees only the table over x, which <see cref="Pullback"/> makes.</remarks>
internal sealed class Quotient
{
    /// <summary>
    /// What is left of a difference, as a share of its terms, where only the rounding of a zero-order hold leaves it.
    /// </summary>
    private const double Cancelled = 1e-11;

    private readonly Problem problem;

    private Quotient(Problem problem, int[] kept, double[][] map) => (this.problem, Kept, Map) = (problem, kept, map);

    /// <summary>Per element of z, the state that it equals where the dropped states are zero.</summary>
    public int[] Kept { get; }

    /// <summary>T.</summary>
    public double[][] Map { get; }

    /// <summary>Of the size of a limit's terms: how far it is moved in where z itself is rounded.</summary>
    private double Rounding => problem.Format.IsSingle ? (problem.States.Length + 8) * FloatFormat.SingleRoundoff : 1e-13;

    /// <summary>Null where the limits see every direction, or none.</summary>
    public static Quotient? Of(Problem problem)
    {
        var n = problem.States.Length;
        var free = Indices.Where(n, j => problem.IsOpen(j, 1) && problem.IsOpen(j, -1));
        if (free is [] || problem.Uncertainty is not null || problem.Method is ReachMethod)
        {
            return null;
        }

        // Gauss-Jordan elimination on the limits' rows, and on each new row pulled back through A - I.
        double[][] change = [.. problem.A.Select((row, i) => row.Select((a, j) => (i == j ? a - 1 : a).ToDouble()).ToArray())];
        var sizes = Array.ConvertAll(problem.StateBounds, range => (range.High - range.Low).ToDouble());
        var pending = new Queue<double[]>(Enumerable.Range(0, n).Except(free).Select(j => Vectors.Axis(n, j))
            .Concat(problem.Limits().Select(row => Vectors.Of(n, j => row.Normal[j].ToDouble()))));
        var basis = new SortedDictionary<int, double[]>();
        while (pending.Count > 0 && basis.Count < n)
        {
            Budget.Spend(n * n);
            var row = pending.Dequeue();
            row = Combination([1, .. basis.Keys.Select(j => -row[j])], [row, .. basis.Values]);
            var pivot = Enumerable.Range(0, n).OrderByDescending(j => Math.Abs(row[j]) * sizes[j]).First();
            if (row[pivot] != 0)
            {
                row = Vectors.Of(n, j => row[j] / row[pivot]);
                basis.Keys.ToList().ForEach(j => basis[j] = Combination([1, -basis[j][pivot]], [basis[j], row]));
                basis[pivot] = row;
                pending.Enqueue(Combination(row, change));
            }
        }

        var isFinite = basis.Values.All(row => row.Norm1() < 1e100);
        return basis.Count > 0 && basis.Count < n && isFinite ? new Quotient(problem, [.. basis.Keys], [.. basis.Values]) : null;
    }

    /// <summary>The element of z that is this very state, if one is.</summary>
    public int? Unmixed(int state) => Array.IndexOf(Kept, state) is >= 0 and var k && !IsMixed(k) ? k : null;

    /// <summary>Whether z does not depend on the state at all.</summary>
    public bool Ignores(int state) => Array.TrueForAll(Map, row => row[state] == 0);

    public bool IsMixed(int element) => Map[element].SoleAxis() < 0;

    /// <summary>
    /// A problem with the same dynamics and limits, over z. An element that mixes states has only its own limits.
    /// </summary>
    public Problem Stated(Problem whole)
    {
        var columns = new Group(Kept, Group.All(whole).Inputs).Columns(whole.States.Length);
        Rational[][] Mapped(Rational[][] matrix) =>
            Array.ConvertAll(Map, weights => Indices.Where(weights.Length, i => weights[i] != 0)
                .Select(i => Array.ConvertAll(matrix[i], a => a * Rational.FromDouble(weights[i])))
                .Aggregate((sum, term) => [.. sum.Zip(term, (a, b) => a + b)]));
        var terms = TermSizes();
        HalfSpace Limit(HalfSpace row)
        {
            var normal = (row.Normal.Length > whole.States.Length ? columns : Kept).Pick(row.Normal);
            var size = Indices.Where(Kept.Length, IsMixed).Sum(k => Math.Abs(normal[k].ToDouble()) * terms[k]);
            var isOnStates = normal.Skip(Kept.Length).All(a => a.IsZero) && whole.Reach is not null;
            return new HalfSpace(normal, row.Offset - Rational.FromDouble(isOnStates ? Math.Min(1e200, Rounding * size) : 0));
        }

        var safe = whole.SafeStates.WithRows(Limit);
        Interval Bounds(int k) =>
            !IsMixed(k) ? whole.StateBounds[Kept[k]]
            : safe.Conjuncts().OfType<HalfSpace>().Where(row => row.SoleAxis() == k).Aggregate(Interval.All, (range, row) =>
                row.Normal[k].Sign > 0
                    ? range with { High = Rational.Min(range.High, row.Offset / row.Normal[k]) }
                    : range with { Low = Rational.Max(range.Low, row.Offset / row.Normal[k]) });
        return whole with
        {
            States = Kept.Pick(whole.States),
            A = Mapped(Array.ConvertAll(whole.A, Kept.Pick)),
            B = Mapped(whole.B),
            E = Mapped(whole.E),
            Drift = Array.ConvertAll(Mapped(Array.ConvertAll(whole.Drift, drift => new[] { drift })), row => row[0]),
            SafeStates = safe,
            StateBounds = [.. Enumerable.Range(0, Kept.Length).Select(Bounds)],
            Admissible = Array.ConvertAll(whole.Admissible, piece => piece with { Rows = Array.ConvertAll(piece.Rows, Limit) }),
            Reach = whole.Reach is { } reach ? columns.Pick(reach) : null,
            Home = whole.Home is { } home ? Image(home) : null,
            Method = whole.Method is InnerMethod { Rho: { } rho } inner ? inner with { Rho = Margins(rho) } : whole.Method,
        };
    }

    /// <summary>A weighted sum of rows, with zero wherever the terms cancel.</summary>
    private static double[] Combination(double[] weights, double[][] rows) =>
        Vectors.Of(rows[0].Length, j =>
        {
            var column = Array.ConvertAll(rows, row => row[j]);
            var (sum, size) = (weights.Dot(column), weights.AbsDot(Array.ConvertAll(column, Math.Abs)));
            return Math.Abs(sum) > Cancelled * size ? sum : 0;
        });

    /// <summary>
    /// The problem over z, with bounds for all, and with room for the rounding of states as large as their reach. Null
    /// where that room leaves nothing.
    /// </summary>
    public Problem? Searched()
    {
        var smaller = Stated(problem);
        var leastReach = Array.ConvertAll(Map, row => 2 * row.AbsDot(Sizes()));
        if (Array.Exists(smaller.StateBounds, range => range.Low >= range.High))
        {
            return null;
        }

        if (Windows.ForMissing(smaller, problem.ReachInScales, leastReach) is { } window)
        {
            smaller = (window with { Reach = [.. window.Reach.Zip(smaller.Reach!, Either)] }).Close(smaller);
        }

        return smaller with { TermSizes = Enumerable.Range(0, Kept.Length).Any(IsMixed) ? TermSizes() : null };

        static double Either(double fresh, double known) => double.IsInfinity(fresh) ? known : fresh;
    }

    private Box Image(Box box)
    {
        var (centre, half) = (Vectors.Of(box.Low.Length, box.Centre), Vectors.Of(box.Low.Length, box.Half));
        double[] Side(int sign) => Array.ConvertAll(Map, row => row.Dot(centre) + (sign * row.AbsDot(half)));
        return new Box(Side(-1), Side(1));
    }

    private Rational[] Margins(Rational[] rho) =>
        [.. Map.Select(row =>
            row.Zip(rho, (weight, each) => Rational.FromDouble(Math.Abs(weight)) * each).Aggregate((a, b) => a + b))];

    private double[] Sizes() => Array.ConvertAll(problem.StateBounds, range => range.Size.ToDouble());

    /// <summary>Per element of z, the size of the terms that make it up, before a step or after it.</summary>
    private double[] TermSizes()
    {
        var sizes = Sizes();
        var after =
            Vectors.Of(sizes.Length, i => Math.Max(sizes[i], problem.RoundedDynamics(i).Slice(0, sizes.Length).AbsDot(sizes)));
        return Array.ConvertAll(Map, row => row.AbsDot(after));
    }
}
