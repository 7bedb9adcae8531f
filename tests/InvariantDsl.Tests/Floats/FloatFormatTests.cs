using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Tests.Floats;

public class FloatFormatTests
{
    private static readonly FloatFormat Format = FloatFormat.Floats;

    [Fact]
    public void Down_and_up_give_the_neighbouring_floats()
    {
        var random = new Random(1);
        var values = Enumerable.Range(0, 5000).Select(_ => (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-33, 38)));
        Assert.All(values, value =>
        {
            var (down, up) = ((float)Format.Down(value), (float)Format.Up(value));
            Assert.True(down < value && value < up && MathF.BitIncrement(down) == up);
            Assert.Equal([down, down, down], new[] { Format.Down(down), Format.Up(down), Format.Below(up) });
        });
        Assert.Equal([float.MaxValue, double.PositiveInfinity], new[] { Format.Down(1e50), Format.Up(1e50) });
    }

    [Theory]
    [InlineData(true, 1e-40)]
    [InlineData(true, 1e-50)]
    [InlineData(false, 1e-310)]
    public void A_table_holds_no_subnormal_number(bool isSingle, double tiny)
    {
        var format = new FloatFormat(isSingle);
        var least = format.LeastNormal;
        Assert.Equal(Math.ScaleB(1, isSingle ? -126 : -1022), least);
        Assert.Equal([0, least, -least, 0], new[] { format.Down(tiny), format.Up(tiny), format.Down(-tiny), format.Up(-tiny) });
        Assert.Equal([0, least], format.Stored([tiny, least]));
    }

    [Fact]
    public void A_fraction_is_rounded_once()
    {
        // Its nearest double is the tie between two floats, which goes to the lower.
        var tie = Rational.FromDouble(1 + FloatFormat.SingleRoundoff);
        Assert.Equal(1, Format.Nearest(tie));
        Assert.Equal(MathF.BitIncrement(1), Format.Nearest(tie + Rational.FromDouble(1e-30)));
    }
}
