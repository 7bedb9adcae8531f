using InvariantDsl.Numerics;

namespace InvariantDsl.Model;

/// <summary>
/// The numbers that a controller stores and computes with: doubles, which is the default value, or IEEE 754 singles. The
/// compiler holds either kind in a double.
/// </summary>
internal readonly record struct FloatFormat(bool IsSingle)
{
    /// <summary>The most by which rounding to the nearest float changes a number, as a share of its size.</summary>
    public const double SingleRoundoff = 1.0 / (1 << 24);

    public static FloatFormat Floats => new(IsSingle: true);

    /// <summary>Its keyword in C# and in C.</summary>
    public string Type => IsSingle ? "float" : "double";

    public int Bytes => IsSingle ? sizeof(float) : sizeof(double);

    /// <summary>A processor may flush anything smaller to zero, as an operand or as a result.</summary>
    public double LeastNormal => IsSingle ? 1.1754943508222875e-38 : 2.2250738585072014e-308;

    public double Nearest(double value) => IsSingle ? (float)value : value;

    public double[] Nearest(double[] values) => IsSingle ? Array.ConvertAll(values, Nearest) : values;

    /// <summary>What a table holds for a value: the nearest number, but zero for a subnormal one.</summary>
    public double Stored(double value) => Nearest(value) is var nearest && IsSubnormal(nearest) ? 0 : nearest;

    /// <summary>The very same array where nothing changes.</summary>
    public double[] Stored(double[] values) => Holds(values) ? values : Array.ConvertAll(values, Stored);

    /// <summary>Whether a table may hold these very numbers.</summary>
    public bool Holds(double[] values)
    {
        var count = 0;
        while (count < values.Length && Stored(values[count]) == values[count])
        {
            count++;
        }

        return count == values.Length;
    }

    /// <summary>Bounds all values up to this one, once they are rounded to nearest and perhaps flushed.</summary>
    public double NearestLimit(Rational value) => Up(Nearest(value));

    /// <summary>Rounding twice, by way of a double, could give the other neighbour.</summary>
    public double Nearest(Rational value)
    {
        var guess = Nearest(value.ToDouble());
        if (!IsSingle || double.IsInfinity(guess))
        {
            return guess;
        }

        var (below, above) = (Down(value), Up(value));
        var side = double.IsInfinity(above - below)
            ? 0
            : (2 * value).CompareTo(Rational.FromDouble(below) + Rational.FromDouble(above));
        return side == 0 ? guess : side < 0 ? below : above;
    }

    /// <summary>The greatest number that a table may hold and that is not above the value.</summary>
    public double Down(double value)
    {
        var below = Nearest(value) is var nearest && nearest <= value ? nearest : Below(value);
        return !IsSubnormal(below) ? below : below > 0 ? 0 : -LeastNormal;
    }

    public double Down(Rational value) => Down(value.RoundDown());

    /// <summary>Likewise, the least that is not below it.</summary>
    public double Up(double value) => 0 - Down(-value);

    public double Up(Rational value) => Up(value.RoundUp());

    /// <summary>The greatest of its numbers that is less than the value, subnormal or not.</summary>
    public double Below(double value)
    {
        var nearest = Nearest(value);
        return nearest < value ? nearest
            : nearest == 0 ? (IsSingle ? -float.Epsilon : -double.Epsilon)
            : !IsSingle ? BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(value) - Math.Sign(value))
            : BitConverter.ToSingle(
                BitConverter.GetBytes(BitConverter.ToInt32(BitConverter.GetBytes((float)nearest), 0) - Math.Sign(nearest)), 0);
    }

    private bool IsSubnormal(double number) => number != 0 && Math.Abs(number) < LeastNormal;
}
