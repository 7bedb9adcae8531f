using System.Text.RegularExpressions;

namespace InvariantDsl.Tests;

public partial class LayeringTests
{
    private const string Stages = "Model|Language|Geometry|Reductions|Synthesis|Proof|Guarding|Emit";

    [Theory]
    [InlineData("Numerics")]
    [InlineData("Model", "Numerics")]
    [InlineData("Diagnostics", "Numerics", "Model")]
    [InlineData("Dynamics", "Numerics", "Model", "Diagnostics")]
    [InlineData("Language", "Numerics", "Model", "Diagnostics", "Dynamics")]
    [InlineData("Geometry", "Numerics", "Model")]
    [InlineData("Reductions", "Numerics", "Model")]
    [InlineData("Reductions.Untrusted", "Numerics", "Model", "Geometry")]
    [InlineData("Synthesis", "Numerics", "Model", "Geometry", "Reductions", "Reductions.Untrusted")]
    [InlineData("Proof", "Numerics", "Model", "Reductions")]
    [InlineData("Guarding", "Numerics", "Model", "Geometry", "Dynamics")]
    [InlineData("Emit", "Model", "Guarding")]
    public void Imports_run_one_way(string stage, params string[] allowed)
    {
        var folder = Path.Combine(Repository.Root, "src", "InvariantDsl", stage.Replace('.', '/'));
        var files = Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories)
            .Where(file => !Path.GetRelativePath(folder, file).StartsWith("Untrusted", StringComparison.Ordinal));
        var mentioned = files
            .SelectMany(file => Mention().Matches(File.ReadAllText(file)))
            .Select(match => match.Groups["stage"].Value);
        Assert.Equal(allowed.Append(stage).Order(), mentioned.Distinct().Order());
    }

    [GeneratedRegex(
        @"InvariantDsl\.(?<stage>Reductions\.Untrusted|Numerics|Diagnostics|Dynamics|" + Stages + @")\b"
            + @"|(?<![\w.""])(?<stage>Untrusted|Compiler|" + Stages + @")\.[A-Z]"
    )]
    private static partial Regex Mention();
}
