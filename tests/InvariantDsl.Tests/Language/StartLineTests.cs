using InvariantDsl.Language;
using static InvariantDsl.Tests.Language.Reading;

namespace InvariantDsl.Tests.Language;

public class StartLineTests
{
    [Theory]
    [InlineData("start abs(p) <= 4 and v == 0", "[-4, 4] x [0, 0]")]
    [InlineData("start abs(p) <= 4\nSTART p >= 1; start v == p/2", "[1, 4] x [1/2, 2]")]
    [InlineData("start p in {-2, 3} and\n  abs(v) <= 1", "[-2, -2] x [-1, 1] | [3, 3] x [-1, 1]")]
    [InlineData("region near(c) = abs([p; v] - c) <= 1\nstart near([2; 0])", "[1, 3] x [-1, 1]")]
    [InlineData("start [p; v] == 0 and prev(a) >= 0", "[0, 0] x [0, 0] x [0, 1]")]
    [InlineData("require abs(a - prev(a)) <= 0.5\nstart [p; v] == 0", "[0, 0] x [0, 0] x [-1, 1]")]
    [InlineData("measured d\nassume d in [1, 2]\nrequire a <= d\nstart [p; v] == 0", "[0, 0] x [0, 0] x [1, 2]")]
    public void The_lines_give_a_union_of_pieces(string lines, string bounds)
    {
        var model = ModelReader.Read(Cart + lines);
        Assert.Equal(bounds, string.Join(" | ", Clean(model).Start.Pieces.Select(piece => Show(piece.Bounds))));
        Assert.Equal(model.Listing, ModelReader.Read(model.Listing).Listing);
    }

    [Fact]
    public void A_round_start_lies_between_two_polygons_and_makes_no_limit_round()
    {
        var model = ModelReader.Read(Cart + "start norm([p; v]) <= 1");
        var (around, within) = Clean(model).Start;
        Assert.True(Holds(around, new(3, 5), new(4, 5)));
        Assert.False(Holds(within, new(3, 5), new(4001, 5000)));
        Assert.True(Holds(within, new(3, 5), new(39, 50)));
        Assert.False(model.HasRoundSets);
    }

    [Theory]
    [InlineData("start p == 0", "INV030 7:1 'start' leaves 'v' without a lower bound")]
    [InlineData("start p == 7 and v == 0", "INV030 7:1 The plant may start at p = 7, v = 0, which line 5 excludes.")]
    [InlineData("avoid abs([p; v]) <= 1\nstart abs(p) <= 2 and v == 0", "INV030 8:1 The plant may start at p = 0, v = 0,")]
    [InlineData("start p == 0\nstart p == 1\nstart v == 0", "INV014 8:1 No state meets this line")]
    [InlineData("start [p; v] == 0 and a == 0", "INV010 7:23 'start' is for states, and 'a' is none.")]
    [InlineData("start p = 0", "INV001 7:9 ")]
    public void A_wrong_start_has_one_located_error(string lines, string error) =>
        Assert.StartsWith(error, Show(Only(Cart + lines)));

    [Theory]
    [InlineData("state start\ninput a\nnext start = start +\n  a\nrequire abs(a) <= 1 and\n  start in [0, 1]")]
    [InlineData("state x\ninput a\nconst start = 5\nsample 2 *\n  start ms\nder x = a\nrequire abs([x; a]) <= 1")]
    public void The_word_is_still_a_name(string text) => Assert.Null(Clean(text).Start);
}
