using InvariantDsl.Language;
using InvariantDsl.Numerics;

namespace InvariantDsl.Tests.Language;

public class UncertainReadingTests
{
    /// <summary>Of five lines.</summary>
    private const string Plant =
        "state x\ninput u\ndisturbance a, b\nrequire abs([x; u]) <= 1\nassume a in [1, 2] and b in [3, 4]\n";

    /// <summary>At x = 5, u = 7, a = 2 and b = 3.</summary>
    [Theory]
    [InlineData("a*x + u/b", "37/3")]
    [InlineData("(a + b)*(x - 1)*a + u", "47")]
    [InlineData("x*a^2/b**2 + u*a^-1", "103/18")]
    [InlineData("(x + u)/(a + b) + a/(1 + a)", "46/15")]
    [InlineData("(x + u)/(1/a + 1/b)", "72/5")]
    [InlineData("(x + u)/(1 + a/(a + b))", "60/7")]
    [InlineData("[a b]*[x; u] + a*b", "37")]
    [InlineData("sum([x; u]./[a; b] .* [b; b])", "29/2")]
    [InlineData("x*a/a + u*b^0 + b - a", "13")]
    public void Products_and_quotients_mean_what_they_say(string successor, string value)
    {
        var row = StatedStep.At(Reading.Clean(Plant + "next x = " + successor), [5], [2, 3])[0];
        Assert.Equal(
            value, row.Zip((Rational[])[5, 7, 2, 3, 1], (c, z) => c * z).Aggregate((sum, term) => sum + term).ToString());
    }

    [Theory]
    [InlineData("next x = x + u + b\nrequire a*x <= 1", "INV009", 7, 10, "only in 'next' and 'der'")]
    [InlineData("next x = x + u\nassume a*b <= 7", "INV009", 7, 9, "only in 'next' and 'der'")]
    [InlineData("next x = x/(a - a) + u + b", "INV011", 6, 11, "Division by zero")]
    [InlineData("next x = x/(a - 1.5) + u + b", "INV011", 6, 10, "sum with 'a'")]
    [InlineData("next x = x/(b - 2*a) + u", "INV011", 6, 10, "sum with 'a' and 'b'")]
    [InlineData("disturbance c\nassume c in [0, 1]\nnext x = x/c + u + a + b", "INV011", 8, 10, "divides by 'c'")]
    [InlineData("next x = a^5*b^4*x + u", "INV018", 6, 10, "too many uncertain factors")]
    [InlineData("next x = 1e49*b^4*x + u + a", "INV019", 6, 1, "too large")]
    [InlineData("next x = a*x + u + b\nsolve outer epsilon = 0.1", "INV016", 7, 1, "on line 6 an uncertain value")]
    [InlineData("next x = a*x + u + b\nsolve minimal", "INV016", 7, 1, "needs certain matrices")]
    [InlineData("next x = x + u + a + b + d\nmeasured d", "INV013", 7, 10, "'d' has no bounds")]
    [InlineData("next x = x + u + a + b + d\nmeasured d\nassume d == 1", "INV015", 7, 10, "make it a constant")]
    [InlineData("next x = x + u + b\nmeasured d\nassume abs(a - d) <= 1", "INV010", 8, 8, "cannot tie the measured 'd' to 'a'")]
    [InlineData("next x = x + u + a + b\nmeasured d\nrequire abs(d) <= 1", "INV010", 8, 9, "limit the measured value 'd'")]
    [InlineData("next [x; d] = [x + u + a + b; 0]\nmeasured d\nassume abs(d) <= 1", "INV012", 6, 6, "must be a state")]
    [InlineData("next x = x + u + a + b\ntarget x <= 0", "INV016", 7, 1, "solve reach")]
    [InlineData("next x = x + u + a + b\nsolve reach steps = 3", "INV016", 7, 1, "needs a line such as 'target")]
    [InlineData("next x = x + u + a + b\ntarget x <= 0\nsolve reach", "INV016", 8, 1, "number of steps")]
    [InlineData("next x = x + u + a + b\ntarget x + u <= 0\nsolve reach steps = 3", "INV010", 7, 8, "'u' is none")]
    [InlineData("next x = x + u + a + b\ntarget x == 0\nsolve reach steps = 3", "INV015", 7, 1, "no interior")]
    [InlineData("next x = x + u + a + b\ntarget x >= 2\nsolve reach steps = 3", "INV015", 7, 1, "within the limits")]
    [InlineData("next x = x + u + a + b\nsolve minimal epsilon = 0", "INV016", 7, 25, "above zero")]
    public void A_fault_gets_one_located_error(string lines, string id, int line, int column, string text)
    {
        var diagnostic = Reading.Only(Plant + lines);
        Assert.Equal((id, line, column), (diagnostic.Rule.Id, diagnostic.Location.Line, diagnostic.Location.Column));
        Assert.Contains(text, diagnostic.Message);
    }

    [Fact]
    public void Measured_values_are_the_last_states_and_may_be_left_out_of_rho()
    {
        var problem = Reading.Clean("measured d[2], s\nstate x\ninput u\nnext x = s*x + prev(u) + d[1] - d[2]\n"
            + "require abs([x; u]) <= 1 and u + d[1] <= 1\nassume abs(d) <= 0.1 and s in [1, 2]\nsolve inner rho = [0.01; 0.02]");
        Assert.Equal(["x", "prev(u)", "d[1]", "d[2]", "s"], problem.States);
        Assert.Equal([4], problem.Uncertainty.Scheduling);
        Assert.Equal("1/100 1/50 0 0 0", string.Join(" ", ((Model.InnerMethod)problem.Method).Rho));
    }

    [Theory]
    [InlineData(
        "state target, measured\nnext target = measured\nnext measured = 0.5*\ntarget\nrequire abs([target; measured]) <= 1")]
    [InlineData(
        "const target = 2\nconst minimal = 1\nstate reach\nder reach = -minimal*reach\n"
        + "sample 2*\ntarget ms\nrequire abs(reach) <= 1")]
    [InlineData("state x\nconst measured = 1\nnext x = [0.5 0\n]*[x;\nmeasured]\nrequire abs(x) <= 1")]
    public void The_new_words_are_still_names(string text) => Assert.Null(Reading.Clean(text).Uncertainty);

    [Theory]
    [InlineData("disturbance a[40]\nassume a in [1, 2]\nnext x = x*sum(a)^8")]
    [InlineData("disturbance a[40]\nassume a in [1, 2]\nnext x = x/sum(a)")]
    [InlineData("disturbance a[8]\nassume a in [1, 2]\nnext x = x/sum(a)^8")]
    [InlineData("measured a[30]\nassume a in [1, 2]\nnext x = x*sum(a)")]
    [InlineData("measured a[40]\nassume a in [1, 2]\nnext x = x")]
    [InlineData("disturbance a[9]\nassume abs(a) in [1, 2]\nnext x = x*sum(a)")]
    public void Nothing_can_be_made_to_blow_up(string lines) =>
        Assert.Equal("INV018", ModelReader.Read("state x\nrequire abs(x) <= 1\n" + lines).Diagnostics[0].Rule.Id);
}
