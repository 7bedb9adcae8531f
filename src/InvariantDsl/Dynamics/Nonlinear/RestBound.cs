namespace InvariantDsl.Dynamics.Nonlinear;

/// <summary>
/// Bounds what a curve g has beyond a linear map, over a box, by branch and bound. Stopping early only loosens it.
/// </summary>
/// <remarks>
/// On each smaller box the rest r(z) = g(z) - s·z is bounded twice: term by term, and by the mean value theorem as
/// r(c) + (∇g - s)·(z - c) about the box's middle c. A variable along which r surely rises goes to its upper end, and one in
/// which r is affine has its greatest value at one end or the other.
/// </remarks>
internal sealed class RestBound
{
    /// <summary>Of the rest's sampled spread: a bound this near a value that is taken costs no set worth having.</summary>
    private const double Tolerance = 0.004;

    private const int MostBoxes = 4000;

    private readonly Curve curve;
    private readonly Bracket[] whole, slopes;
    private readonly double sign;
    private readonly List<Part> parts = [];
    private readonly SortedSet<(double Bound, int Number)> open = [];
    private double taken;

    private RestBound(Curve curve, Bracket[] whole, double[] slopes, int sign, double taken) =>
        (this.curve, this.whole, this.slopes, this.sign, this.taken) =
            (curve, whole, Array.ConvertAll(slopes, slope => (Bracket)slope), sign, taken);

    /// <exception cref="UndefinedCurveException">The curve may have no finite value somewhere in the box.</exception>
    public static Bracket Of(Curve curve, Bracket[] box, Slant slant)
    {
        var (low, high) = slant.Sampled;
        var tolerance = Tolerance * (high - low);
        return new(
            -new RestBound(curve, box, slant.Slopes, -1, -low).Greatest(tolerance),
            new RestBound(curve, box, slant.Slopes, 1, high).Greatest(tolerance));
    }

    /// <summary>The open parts together always hold a point at which the signed rest is greatest.</summary>
    private double Greatest(double tolerance)
    {
        Add(whole);
        while (open.Max is var (bound, number) && bound > taken + tolerance && parts.Count < MostBoxes && parts[number].Axis >= 0)
        {
            var (box, axis) = parts[number];
            var (low, high) = box[axis];
            var isAtEnds = curve.IsAffineIn[axis] && bound < double.PositiveInfinity;
            open.Remove((bound, number));
            Add(With(box, axis, new(low, isAtEnds ? low : box[axis].Middle)));
            Add(With(box, axis, new(isAtEnds ? high : box[axis].Middle, high)));
        }

        return open.Max.Bound < double.PositiveInfinity
            ? open.Max.Bound
            : throw new UndefinedCurveException(curve, parts[open.Max.Number].Box);
    }

    private static Bracket[] With(Bracket[] box, int axis, Bracket range)
    {
        Bracket[] changed = [.. box];
        changed[axis] = range;
        return changed;
    }

    private void Add(Bracket[] box)
    {
        var bound = Rest(box);
        var gradient = bound < double.PositiveInfinity ? curve.Slopes() : null;
        var (middle, shares, spread) = (new Bracket[box.Length], new double[box.Length], default(Bracket));
        Bracket[] own = [.. box];
        var hasShrunk = false;
        for (var j = 0; j < box.Length; j++)
        {
            var slope = gradient is null ? Bracket.Undefined : sign * (gradient[j] - slopes[j]);
            own[j] = slope.Low >= 0 ? box[j].High : slope.High <= 0 ? box[j].Low : box[j];
            (middle[j], hasShrunk) = (own[j].Middle, hasShrunk || own[j] != box[j]);
            var change = slope * (own[j] - middle[j]);
            spread += change;
            shares[j] = !(own[j].Low < middle[j].Low && middle[j].Low < own[j].High) ? -1
                : gradient is null ? (own[j].High - own[j].Low) / (whole[j].High - whole[j].Low)
                : change.Size;
        }

        if (hasShrunk)
        {
            Add(own);
            return;
        }

        var central = Rest(middle);
        if (!(central < double.PositiveInfinity))
        {
            throw new UndefinedCurveException(curve, middle);
        }

        taken = Math.Max(taken, central);
        open.Add(((central + spread).High is var meanValue && meanValue < bound ? meanValue : bound, parts.Count));
        parts.Add(new(own, shares.DefaultIfEmpty(-1).Max() is >= 0 and var most ? Array.IndexOf(shares, most) : -1));
    }

    /// <summary>Infinite where the curve may have no value.</summary>
    private double Rest(Bracket[] box) =>
        sign * (curve.On(box) - Bracket.Dot(slopes, box)) is { IsFinite: true } rest ? rest.High : double.PositiveInfinity;

    /// <param name="Box">Within the whole one.</param>
    /// <param name="Axis">Along which to cut it; -1 where it is a point.</param>
    private sealed record Part(Bracket[] Box, int Axis);
}

/// <param name="curve">The function.</param>
/// <param name="box">Of its leaves, where it may have no finite value.</param>
internal sealed class UndefinedCurveException(Curve curve, Bracket[] box) : Exception
{
    public Curve Curve => curve;

    public Bracket[] Box => box;
}
