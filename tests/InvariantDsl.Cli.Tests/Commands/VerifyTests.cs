using System.Text;

namespace InvariantDsl.Cli.Tests.Commands;

public sealed class VerifyTests : Workspace
{
    [Theory]
    [InlineData("too_windy", 1)]
    [InlineData("invalid_misspelt", 2)]
    [InlineData("thin_hole_inner", 3)]
    public void A_model_that_does_not_solve_ends_with_its_verdict(string name, int code)
    {
        var outcome = Invc("verify", Case(name)).Exits(code);
        Assert.Single(outcome.Error.Split('\n'), line =>
            line.StartsWith(Case(name) + "(", StringComparison.Ordinal) && line.Contains("): error INV")
        );
    }

    [Fact]
    public void A_time_out_is_undecided()
    {
        var outcome = Invc("verify", Case("dead_zone"), "--seconds", "1e-9").Exits(3);
        Assert.Contains("error INV212", outcome.Error);
        Assert.Empty(outcome.Output);
    }

    [Theory]
    [InlineData("dead_zone")]
    [InlineData("paper_anytime")]
    public void What_solve_prints_can_be_audited_even_in_UTF16(string name)
    {
        File.WriteAllText(PathOf("set.json"), Invc("solve", Case(name), "--json").Output, Encoding.Unicode);
        Invc("verify", Case(name), "--set", PathOf("set.json")).Exits(0);
    }

    [Theory]
    [InlineData("""{"set": {"H": [1, -1], "h": [3, 3]}, "states": "x"}""")]
    [InlineData("""{"set": [{"H": [[1], [-1]], "h": [[3], [3]]}]}""")]
    public void The_shapes_that_MATLAB_and_NumPy_write_are_read(string json) => Verify(json).Exits(0);

    [Theory]
    [InlineData("", "it is not JSON")]
    [InlineData("{\n  \"set\": [NaN]}", "from line 2, column 11")]
    [InlineData("[]", "the file has no key \"set\"")]
    [InlineData("""{"set": []}""", "The set is empty")]
    [InlineData("""{"set": [{"H": [[1], [-1]], "h": [-3, -3]}]}""", "The set is empty")]
    [InlineData("""{"set": [{"A": [[1]], "b": [3]}]}""", "piece 1 has no key \"H\"")]
    [InlineData("""{"set": [{"H": [[1]], "h": [3], "h": [4]}]}""", "'h'")]
    [InlineData("""{"set": [{"H": [[1]], "h": [3], "Ae": [[1]]}]}""", "has equalities")]
    [InlineData("""{"set": [{"H": [[1], [-1]], "h": [3]}]}""", "2 rows in H but 1 number in h")]
    [InlineData("""{"set": [{"H": [[1], [-1, 0]], "h": [3, 3]}]}""", "row 2 of H in piece 1 has 2 numbers, not 1")]
    [InlineData(
        """{"set": [{"H": [[1], [-1]], "h": [3, null]}]}""",
        "row 2 of h in piece 1 holds something that is not a finite number"
    )]
    [InlineData("""{"set": [{"H": [[1e999]], "h": [3]}]}""", "not a finite number")]
    [InlineData("""{"set": [], "states": ["y"]}""", "are not the model's")]
    [InlineData("""{"set": [], "delta": -1}""", "delta is negative")]
    public void A_malformed_set_is_refused(string json, string reason)
    {
        var error = Verify(json).Exits(2).Error;
        Assert.StartsWith("invc: error INV303: ", error);
        Assert.Contains(reason, error);
    }

    private Outcome Verify(string json) => Invc("verify", Write("m.inv", Models.Line), "--set", Write("set.json", json));
}
