using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Proof.Starts;

/// <summary>Proves that each of some states has a plan, with which it meets a lifted table's rows.</summary>
/// <remarks>
/// The states lie in a sum of hulls, one per group: x = x₁ + x₂ + …. Each corner of each hull is given a share of the plan.
/// If a row is met by the sum of the groups' worst corners, it is met at every mixture of corners, with that mixture of their
/// shares. So n ranges take 2n pairs and not 2ⁿ. Where no such shares are found, one group is held at each of its corners in
/// turn, which is enough since the set is convex. With all of them held, the question is one linear program.
/// </remarks>
internal sealed class PlansExist
{
    private readonly LiftedTable table;
    private readonly int[] states;
    private readonly HandedStates some;
    private readonly List<Corners> groups;
    private readonly Extent extent;

    /// <summary>Over the pairs, with the plan's bounds as further rows. Each range is less what rounding can cost.</summary>
    private readonly (double[] Normal, Band Range)[] rows;

    private PlansExist(LiftedTable table, int[] states, HandedStates some)
    {
        (this.table, this.states, this.some, groups) = (table, states, some, some.CornersAround(states));
        var (n, length) = (table.StateCount, table.Bounds.Low.Length);

        // Every corner and every share of a plan is checked to be of this size.
        var box = new Box(
            [.. states.Pick(some.Box.Low), .. table.Bounds.Low.Skip(n)],
            [.. states.Pick(some.Box.High), .. table.Bounds.High.Skip(n)]);
        extent = new Extent(box, length + groups.Count + 1, table.Format);
        (double[], Band) Narrowed(double[] normal, Band range)
        {
            var room = (Ledger.PlanShares * (groups.Count + 1) * extent.Error(normal))
                + extent.FloatSum(normal) + extent.FloatStep(normal);

            // The run-time code's search for the plan aims a little inside the rows.
            room += normal.Skip(n).Any(weight => weight != 0) ? table.Slack / 4 : 0;
            double Moved(double end) => double.IsInfinity(end) ? end : end - room - extent.Error(normal, end);
            return (normal, new Band(-Moved(-range.Low), Moved(range.High)));
        }

        rows =
        [
            .. table.Rows.Where(row => row.Now != Band.None && !IsMetExactly(row)).Select(row => Narrowed(row.Normal, row.Now)),
            .. Enumerable.Range(n, length - n).Select(j =>
                Narrowed(new[] { j }.Spread([1], length), new Band(table.Bounds.Low[j], table.Bounds.High[j]))),
        ];
    }

    /// <summary>Null where all of them have one.</summary>
    public static Gap? FindGap(LiftedTable table, int[] states, HandedStates some)
    {
        var proof = new PlansExist(table, states, some);
        if (proof.groups.Exists(group => group.Points is []))
        {
            return null;
        }

        double[][][] hulls = [.. proof.groups.Select(group => Array.ConvertAll(group.Points, point => proof.Own(group, point)))];
        var guess = new PlanGuess(proof.rows, table.Bounds, table.StateCount);
        return proof.FindGap(guess, guess.WithShares(hulls), new int?[hulls.Length]);
    }

    /// <summary>The least and the greatest product with a sum of one pair from each list.</summary>
    public static (double Least, double Most) RangeOf(double[] normal, double[][][] terms)
    {
        var (least, most) = (0.0, 0.0);
        foreach (var pairs in terms)
        {
            var (low, high) = (double.PositiveInfinity, double.NegativeInfinity);
            foreach (var pair in pairs)
            {
                var product = Extent.Dot(normal, pair);
                (low, high) = (Math.Min(low, product), Math.Max(high, product));
            }

            (least, most) = (least + low, most + high);
        }

        return (least, most);
    }

    /// <summary>A rounded product with one state keeps the order of its values, so the ends of the box decide.</summary>
    private bool IsMetExactly(LiftedRow row)
    {
        var weighted = Indices.Where(row.Normal.Length, j => row.Normal[j] != 0);
        bool IsMetAt(double product) =>
            table.Format.Down(table.Format.Nearest(product)) >= row.Now.Low
            && table.Format.Up(table.Format.Nearest(product)) <= row.Now.High;
        return weighted is [var k] && k < states.Length
            && IsMetAt(row.Normal[k] * some.Box.Low[states[k]]) && IsMetAt(row.Normal[k] * some.Box.High[states[k]]);
    }

    /// <summary>A group's point as a vector over the table's states.</summary>
    private double[] Own(Corners group, double[] point) =>
        Array.ConvertAll(states, state => Array.IndexOf(group.States, state) is >= 0 and var k ? point[k] : 0);

    /// <param name="guess">Suggests plans.</param>
    /// <param name="pairs">Per group and corner, the corner with its share of the plan.</param>
    /// <param name="held">Per group, the corner that it is held at.</param>
    private Gap? FindGap(PlanGuess guess, double[][][] pairs, int?[] held)
    {
        double[][][] left = [.. pairs.Select((corners, g) => held[g] is { } corner ? [corners[corner]] : corners)];
        var (plan, tightest, sign) = guess.Common(left);
        if (AreMet([.. left, [plan]]))
        {
            return null;
        }

        double Excess(double[] pair) => sign * Extent.Dot(rows[tightest].Normal, pair);
        var free = Indices.Where(left.Length, g => left[g].Length > 1);
        if (free is [])
        {
            var values = groups.SelectMany((group, g) => group.Points[held[g] ?? 0]);
            return new Gap(some, [.. groups.SelectMany(group => group.States)], [.. values]);
        }

        var widest = free.OrderByDescending(g => left[g].Max(Excess) - left[g].Min(Excess)).First();
        return Enumerable.Range(0, pairs[widest].Length)
            .OrderByDescending(corner => Excess(pairs[widest][corner]))
            .Select(corner => FindGap(guess, pairs, [.. held.Select((at, g) => g == widest ? corner : at)]))
            .FirstOrDefault(gap => gap is not null);
    }

    /// <summary>Whether every sum of one pair from each list meets the rows.</summary>
    private bool AreMet(double[][][] terms)
    {
        Budget.Spend(terms.Sum(pairs => (long)pairs.Length) * rows.Length * extent.Size.Length);
        bool IsInExtent(double[] pair) => pair.Zip(extent.Size, (value, size) => Math.Abs(value) <= size).All(holds => holds);
        return terms.SelectMany(pairs => pairs).All(IsInExtent) && Array.TrueForAll(rows, row =>
            RangeOf(row.Normal, terms) is var (least, most) && least >= row.Range.Low && most <= row.Range.High);
    }
}
