using System.Text.RegularExpressions;

namespace InvariantDsl.Tests;

public partial class LayeringTests
{
    [Theory]
    [InlineData("Numerics")]
    [InlineData("Model", "Numerics")]
    [InlineData("Diagnostics", "Numerics", "Model")]
    [InlineData("Dynamics", "Numerics", "Model", "Diagnostics")]
    [InlineData("Language", "Numerics", "Model", "Diagnostics", "Dynamics")]
    [InlineData("Geometry", "Numerics", "Model")]
    [InlineData("Synthesis", "Numerics", "Model", "Geometry")]
    [InlineData("Proof", "Numerics", "Model")]
    [InlineData("Emit", "Model")]
    public void Imports_run_one_way(string stage, params string[] allowed)
    {
        var files = Directory.GetFiles(
            Path.Combine(Repository.Root, "src", "InvariantDsl", stage),
            "*.cs",
            SearchOption.AllDirectories
        );
        var mentioned = files
            .SelectMany(file => Mention().Matches(File.ReadAllText(file)))
            .Select(match => match.Groups["stage"].Value);
        Assert.Equal(allowed.Append(stage).Order(), mentioned.Distinct().Order());
    }

    [GeneratedRegex(
        @"InvariantDsl\.(?<stage>Numerics|Model|Diagnostics|Dynamics|Language|Geometry|Synthesis|Proof|Emit)\b|(?<![\w.""])(?<stage>Model|Language|Geometry|Synthesis|Proof|Emit|Compiler)\.[A-Z]"
    )]
    private static partial Regex Mention();
}
