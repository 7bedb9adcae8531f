using InvariantDsl.Diagnostics;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Dynamics.Nonlinear;

/// <summary>Convex sets of states and inputs, within the ranges that a plant is enclosed over. All is exact.</summary>
internal sealed class Pieces(Problem limits, Quota quota)
{
    /// <summary>Of a state's range: how far beyond it a table may still accept an input.</summary>
    private static readonly Rational Beyond = new(1, 2048);

    /// <summary>
    /// Of the sizes of a sum's terms: far more than separates its true value from the one at the numbers that the controller is
    /// handed, and than the room that a proof needs between two planes.
    /// </summary>
    private readonly Rational hair = new(1, limits.Format.IsSingle ? 1 << 14 : 1 << 20);

    /// <summary>Of the states and then the inputs.</summary>
    public Interval[] Ranges { get; } = [.. limits.StateBounds, .. limits.InputBounds()];

    /// <summary>The states at which a table may accept an input.</summary>
    public Interval[] Domain { get; } = Array.ConvertAll(limits.StateBounds, range => Widened(range, Beyond, limits.Format));

    /// <summary>For a row over the states and inputs; null where it has one without bounds.</summary>
    public Rational? Hair(Rational[] normal)
    {
        var size = Ranges.Select((range, j) => Rational.Abs(normal[j]) * range.Size).Aggregate((sum, term) => sum + term);
        return Ranges.Where((range, j) => !range.IsBounded && !normal[j].IsZero).Any()
            ? (Rational?)null
            : Rational.FromDouble(Slant.Short((hair * size).ToDouble()));
    }

    /// <summary>An admissible piece with these rows; null where it is empty.</summary>
    public ExactPolytope? Of(HalfSpace[] rows) =>
        RangesOf(rows, limits.StateBounds) is { } ranges ? new(rows, [.. ranges.Skip(limits.States.Length)]) : null;

    /// <summary>
    /// Holds the true states and inputs of every step that a table accepts in some pieces. An input that is tied by an equality
    /// may miss it a little, and a fixed one is its nearest number.
    /// </summary>
    public Interval[] Starts(ExactPolytope[] pieces)
    {
        var boxes = Array.ConvertAll(pieces, piece => RangesOf(piece.Rows, Domain)!);
        Interval[] hull =
            [.. Ranges.Select((_, j) => Interval.Around(boxes.SelectMany(box => new[] { box[j].Low, box[j].High })))];
        return [.. hull.Select((range, j) =>
            Widened(range, HasSlabs(pieces) && j >= Domain.Length ? 8 * Beyond : 0, limits.Format))];
    }

    /// <summary>Likewise a sum of bounded inputs, which is a row over the variables and 1.</summary>
    public Bracket Sum(Rational[] row, ExactPolytope[] pieces)
    {
        Rational[] normal = [.. row.Take(Ranges.Length)];
        var (starts, constant) = (Starts(pieces), Bracket.Of(row[row.Length - 1]));
        var plain = Bracket.Dot(Array.ConvertAll(normal, Bracket.Of), Array.ConvertAll(starts, Bracket.Of));
        if (HasSlabs(pieces) || Hair(normal) is not { } room || !pieces.Any(piece => piece.Rows.Any(each => each.IsSlanted)))
        {
            return plain + constant;
        }

        double Most(int sign) => pieces.Max(piece =>
        {
            var peak = ExactLp.FindPeak([.. piece.Rows, .. Sides(starts)], Array.ConvertAll(normal, a => sign * a), quota.Spend)!;
            return (room + (sign * peak.Zip(normal, (z, a) => z * a).Aggregate((sum, term) => sum + term))).RoundUp();
        });
        return new Bracket(-Most(-1), Most(1)) + constant;
    }

    /// <summary>By a share of its width, and by more than rounding to the controller's numbers can lose.</summary>
    public static Interval Widened(Interval range, Rational share, FloatFormat format)
    {
        var width = range.IsBounded ? share * (range.High - range.Low) : 0;
        double Side(Rational end) =>
            format.Up(end + width + (Rational.Abs(end) * new Rational(1, format.IsSingle ? 1L << 21 : 1L << 48)));
        return new(
            range.HasLow ? Rational.FromDouble(-Side(-range.Low)) : range.Low,
            range.HasHigh ? Rational.FromDouble(Side(range.High)) : range.High);
    }

    private static bool HasSlabs(ExactPolytope[] pieces) =>
        pieces.Any(piece => piece.Rows.Any(row => row.IsSlanted && piece.IsEquality(row)));

    private static IEnumerable<HalfSpace> Sides(Interval[] box) =>
        from j in Enumerable.Range(0, box.Length)
        from sign in new[] { 1, -1 }
        where box[j].Upper(sign) is not null
        select HalfSpace.Side(box, j, sign);

    private Interval[]? RangesOf(HalfSpace[] rows, Interval[] states)
    {
        Interval[] box = [.. states, .. limits.Inputs.Select(_ => Interval.All)];
        foreach (var (normal, offset) in rows.Where(row => !row.IsSlanted))
        {
            var j = Array.FindIndex(normal, a => !a.IsZero);
            box[j] = normal[j].Sign > 0
                ? box[j] with { High = Rational.Min(box[j].High, quota.PayInPassing(offset / normal[j])) }
                : box[j] with { Low = Rational.Max(box[j].Low, quota.PayInPassing(offset / normal[j])) };
        }

        if (Array.Exists(box, range => range.Low > range.High))
        {
            return null;
        }

        var slanted = Array.FindAll(rows, row => row.IsSlanted);
        var tied = Indices.Where(box.Length, j => Array.Exists(slanted, row => !row.Normal[j].IsZero));
        var sides = Sides(box).Where(side => tied.Contains(side.SoleAxis()));
        HalfSpace[] program = [.. slanted.Concat(sides).Select(row => row with { Normal = tied.Pick(row.Normal) })];
        if (tied.Length > 0 && ExactLp.FindPoint(tied.Length, program, [], quota.Spend) is null)
        {
            return null;
        }

        for (var k = 0; k < tied.Length; k++)
        {
            Rational? End(int sign) =>
                ExactLp.FindPeak(program, [.. tied.Select((_, l) => (Rational)(l == k ? sign : 0))], quota.Spend)?[k];
            box[tied[k]] = new(End(-1) ?? Interval.All.Low, End(1) ?? Interval.All.High);
        }

        return box;
    }
}
