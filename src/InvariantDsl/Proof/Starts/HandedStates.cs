using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Proof.Starts;

/// <summary>A polytope that holds the numbers which the controller is handed for some true states. It may be flat.</summary>
/// <param name="Box">Its ends are such numbers themselves, so they can be compared exactly.</param>
/// <param name="Ties">Planes on several states. They hold exactly.</param>
/// <param name="Format">Of the numbers.</param>
internal sealed record HandedStates(Box Box, Plane[] Ties, FloatFormat Format)
{
    /// <summary>An enclosure starts from the corners of a box. Leaving out a tie only enlarges the polytope.</summary>
    private const int MostTied = 12;

    /// <summary>Rounding keeps the order of values. It moves one by a share of its size, or flushes it to zero.</summary>
    public static HandedStates Of(ExactPolytope piece, FloatFormat format)
    {
        var roundoff = Rational.FromDouble(format.IsSingle ? FloatFormat.SingleRoundoff : 1.0 / (1L << 53));
        Plane Widened(HalfSpace row)
        {
            var (normal, offset) = (Claim.Nearest(row.Normal), row.Offset);
            foreach (var j in Indices.Where(normal.Length, j => !row.Normal[j].IsZero))
            {
                var (weight, size) = (Rational.FromDouble(normal[j]), piece.Bounds[j].Size);
                offset += (Rational.Abs(weight - row.Normal[j]) * size)
                    + (Rational.Abs(weight) * ((roundoff * size) + Rational.FromDouble(format.LeastNormal)));
            }

            return new Plane(normal, offset.RoundUp());
        }

        var box = new Box(
            Array.ConvertAll(piece.Bounds, range => -format.NearestLimit(-range.Low)),
            Array.ConvertAll(piece.Bounds, range => format.NearestLimit(range.High)));
        var ties = piece.Rows.Where(row => row.IsSlanted && row.Greatest(piece.Bounds) > row.Offset);
        return new(box, [.. ties.Select(Widened)], format);
    }

    /// <summary>Those with one state at most a value (1), or above it (-1); null where the box has none.</summary>
    public HandedStates? Beside(int state, int sign, double value)
    {
        double[] low = [.. Box.Low], high = [.. Box.High];
        (low[state], high[state]) = sign > 0
            ? (low[state], Math.Min(high[state], value))
            : (Math.Max(low[state], -Format.Below(-value)), high[state]);
        return low[state] <= high[state] ? this with { Box = new Box(low, high) } : null;
    }

    /// <summary>But for rounding.</summary>
    public bool Holds(double[] state) =>
        state.Select((value, j) => Box.Low[j] <= value && value <= Box.High[j]).All(holds => holds)
        && Array.TrueForAll(Ties, tie => Extent.Dot(tie.Normal, state) <= tie.Offset);

    /// <summary>These states in their order, and then those that are tied to them, unless they are too many.</summary>
    public int[] WithTied(int[] states)
    {
        List<int> all = [.. states];
        for (var k = 0; k < all.Count; k++)
        {
            var state = all[k];
            all.AddRange([.. Ties.Where(tie => tie.Normal[state] != 0).SelectMany(StatesOf).Except(all)]);
        }

        return all.Count <= MostTied ? [.. all] : states;
    }

    /// <summary>Of some states, for sums as the controller takes them.</summary>
    public Extent ExtentOf(int[] states) => new(new Box(states.Pick(Box.Low), states.Pick(Box.High)), states.Length, Format);

    public Enclosure Enclose(int[] states, Extent extent) =>
        new(
            extent,
            new Box(states.Pick(Box.Low), states.Pick(Box.High)),
            Ties.Where(tie => !StatesOf(tie).Except(states).Any()).Select(tie => tie with { Normal = states.Pick(tie.Normal) }));

    /// <summary>
    /// Groups of states, each with points whose hull holds its values. The groups have these states among them, and the polytope
    /// lies in the product of the hulls. A group without points shows that it is empty.
    /// </summary>
    public List<Corners> CornersAround(int[] states)
    {
        var groups = new List<Corners>();
        foreach (var state in states.Where(state => !groups.Exists(group => group.States.Contains(state))))
        {
            var tied = WithTied([state]);
            var (low, high) = (Box.Low[state], Box.High[state]);
            var hull = tied.Length > 1 ? Enclose(tied, ExtentOf(tied)) : null;
            groups.Add(new(
                tied,
                hull is not null ? [.. Enumerable.Range(0, hull.Count).Select(k => hull[k].ToArray())]
                : low == high ? [[low]]
                : [[low], [high]]));
        }

        return groups;
    }

    /// <summary>About the middle; null where there are no states.</summary>
    public double[]? Centre()
    {
        var centre = new double[Box.Low.Length];
        foreach (var (states, points) in CornersAround([.. Enumerable.Range(0, centre.Length)]))
        {
            if (points is [])
            {
                return null;
            }

            for (var k = 0; k < states.Length; k++)
            {
                centre[states[k]] = points.Average(point => point[k]);
            }
        }

        return centre;
    }

    private static int[] StatesOf(Plane tie) => Indices.Where(tie.Normal.Length, j => tie.Normal[j] != 0);
}

/// <param name="States">Their numbers in the model.</param>
/// <param name="Points">Over those states.</param>
internal sealed record Corners(int[] States, double[][] Points);

/// <summary>Where a set seems not to hold some states: values for a few of them, which the others' middle completes.</summary>
internal sealed record Gap(HandedStates Among, int[] States, double[] Values)
{
    public static Gap At(HandedStates among, int state, double value) => new(among, [state], [value]);

    public double[] State()
    {
        var state = Among.Centre() ?? [.. Among.Box.Low];
        for (var k = 0; k < States.Length; k++)
        {
            state[States[k]] = Values[k];
        }

        return state;
    }
}
