using InvariantDsl.Language;
using InvariantDsl.Model;
using static InvariantDsl.Tests.Language.Reading;

namespace InvariantDsl.Tests.Language;

public class GuardLineTests
{
    /// <summary>Six lines, like the discrete cart.</summary>
    private const string Sampled = "state p\ninput a\nsample 20 ms\nder p = a\nrequire abs(p) <= 6\nrequire abs(a) <= 1\n";

    [Theory]
    [InlineData(Cart, 0.1, null)]
    [InlineData(Cart + "guard", 0.1, null)]
    [InlineData(Cart + "guard reserve = 0.25", 0.25, null)]
    [InlineData(Cart + "guard reserve=0,easing=0", 0, 0.0)]
    [InlineData(Cart + "const k = 5\nGUARD Easing = k/2", 0.1, 2.5)]
    [InlineData(Sampled + "guard reserve = 0.1, easing = 300 ms", 0.1, 15.0)]
    [InlineData(Sampled + "guard easing = 300ms,\n  reserve = 1/2", 0.5, 15.0)]
    [InlineData(Sampled + "guard easing = 0.5", 0.1, 25.0)]
    [InlineData(Sampled + "guard easing = 10000 us", 0.1, 0.5)]
    public void The_line_gives_a_reserve_and_an_easing_in_steps(string text, double reserve, double? steps)
    {
        var model = ModelReader.Read(text);
        Clean(model);
        Assert.Equal(new GuardSettings(reserve, steps), model.Guard);
        Assert.Equal(model.Guard, ModelReader.Read(model.Listing).Guard);
    }

    [Theory]
    [InlineData("state guard, reserve\nlet easing = 2 *\n guard\nnext guard = easing\nnext reserve = [guard\nguard]'*[1; 0]")]
    [InlineData("const guard = 5\nstate x\nsample 2 *\n  guard ms\nder x = -x")]
    [InlineData("state x,\n  guard\nlet reserve = x +\n  guard\nnext x = reserve/4\nnext guard = 0")]
    public void Its_words_stay_free_as_names(string text)
    {
        var model = ModelReader.Read(text);
        Clean(model);
        Assert.Equal(new GuardSettings(), model.Guard);
    }

    [Fact]
    public void It_is_listed_in_one_spelling_and_leaves_the_problem_alone()
    {
        var model = ModelReader.Read(Sampled + "const reserve = .2; Guard RESERVE=reserve,easing=3e2MS");
        Assert.EndsWith("\nguard reserve = reserve, easing = 300 ms\n", model.Listing);
        Assert.Equal(Show(Clean(Sampled)), Show(Clean(model)));
    }

    [Theory]
    [InlineData(Cart + "guard reserve = 1", "INV016", 17, "at least 0 and below 1")]
    [InlineData(Cart + "guard reserve = 1 - 1e-30", "INV016", 17, "below 1")]
    [InlineData(Cart + "guard reserve = -0.1", "INV016", 17, "at least 0 and below 1")]
    [InlineData(Cart + "guard easing = -1", "INV016", 16, "at least 0")]
    [InlineData(Cart + "guard easing = 1e60", "INV019", 16, "'easing'")]
    [InlineData(Cart + "guard easing = Inf", "INV011", 16, "Inf")]
    [InlineData(Cart + "guard easing = 300 ms", "INV016", 20, "a number of steps")]
    [InlineData(Sampled + "guard easing = 3 min", "INV005", 18, "no unit of time")]
    [InlineData(Sampled + "guard reserve = 0.1 ms", "INV016", 21, "takes no unit")]
    [InlineData(Cart + "guard reserve = p", "INV010", 17, "cannot depend on")]
    [InlineData(Cart + "guard reserve = [0.1 0.2]", "INV008", 17, "scalar")]
    [InlineData(Cart + "guard reserv = 0.1", "INV016", 7, "Did you mean 'reserve'?")]
    [InlineData(Cart + "guard reserve = 0.1 easing = 3", "INV001", 21, "Is a comma missing?")]
    [InlineData(Cart + "guard reserve = 0,1", "INV003", 17, "Write '0.1'")]
    [InlineData(Cart + "guard reserve", "INV001", 7, "'='")]
    [InlineData(Cart + "guard 0.1", "INV001", 7, "Expected")]
    [InlineData(Cart + "guard easing = 1, easing = 2", "INV006", 19, "twice")]
    [InlineData(Cart + "guard easing = 1; guard reserve = 0", "INV006", 19, "one 'guard' line")]
    public void A_wrong_line_is_located(string text, string id, int column, string words)
    {
        var error = Only(text);
        Assert.Equal((id, 7, column), (error.Rule.Id, error.Location.Line, error.Location.Column));
        Assert.Contains(words, error.Message);
    }
}
