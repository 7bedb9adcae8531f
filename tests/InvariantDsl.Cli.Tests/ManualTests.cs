using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace InvariantDsl.Cli.Tests;

/// <summary>Runs every call that the manual and the help show, on the manual's own files.</summary>
[Collection(nameof(InstalledTool))]
public sealed partial class ManualTests : Workspace
{
    private static readonly string Manual = File.ReadAllText(Path.Combine(Repository.Root, "docs", "tool.md"));

    private readonly InstalledTool tool;

    public ManualTests(InstalledTool tool)
    {
        this.tool = tool;
        foreach (Match file in NamedBlock().Matches(Manual))
        {
            Write(file.Groups["name"].Value, file.Groups["text"].Value);
        }
    }

    [Fact]
    public void Each_call_in_the_manual_prints_what_is_shown()
    {
        var calls = Call().Matches(Manual);
        Assert.Equal(Manual.Split("\n$ ").Length - 1, calls.Count);
        foreach (Match call in calls)
        {
            var outcome = tool.Start(Folder, call.Groups["call"].Value.Split(' ')).Finish();

            // Three dots stand for any text, and times vary.
            var pattern = Regex.Escape(WithoutTimes(call.Groups["shown"].Value)).Replace(@"\.\.\.", ".*");
            Assert.Matches(
                new Regex($@"\A{pattern}\z", RegexOptions.Singleline),
                WithoutTimes(outcome.Error + outcome.Output).ReplaceLineEndings("\n")
            );
        }
    }

    [Fact]
    public void The_table_of_keys_has_those_of_the_JSON_that_every_model_gets()
    {
        var rows = Manual.Split("| Key | Value |\n|---|---|\n")[1].Split("\n\n")[0].Split('\n').Select(row => row.Split('|'));
        var listed = rows.Where(cells => !cells[2].StartsWith(" Only ", StringComparison.Ordinal))
            .SelectMany(cells => cells[1].Split(',')).Select(key => key.Trim(' ', '`'));

        var printed = JsonNode.Parse(Invc("solve", PathOf("cart.inv"), "--json").Exits(0).Output).AsObject();

        Assert.Equal(listed.Order(), printed.Select(member => member.Key).Order());
    }

    [Fact]
    public void Each_example_in_the_help_succeeds()
    {
        Invc("export", PathOf("cart.inv"), "-o", PathOf("cart.json")).Exits(0);
        var commands = Examples("--help").Select(example => example[0]).ToList();
        Assert.Equal(9, commands.Count);
        foreach (var example in commands.SelectMany(command => Examples(command, "--help")))
        {
            Invc([.. example.Select(word => FileName().IsMatch(word) ? PathOf(word) : word)]).Exits(0);
        }
    }

    [FactWith("octave")]
    public void The_MATLAB_example_reads_the_export()
    {
        Invc("export", PathOf("cart.inv"), "-o", PathOf("cart_set.m")).Exits(0);
        var outcome = Programs
            .Start(Folder, "octave", "--no-gui", "--no-history", "--norc", "--quiet", "use.m")
            .Finish()
            .Exits(0);
        Assert.Equal("ans = 1\nans = 0\n", outcome.Output);
    }

    [FactWithNumPy]
    public void The_NumPy_example_reads_the_export()
    {
        Invc("export", PathOf("cart.inv"), "-o", PathOf("cart.npz")).Exits(0);
        Assert.Equal("True False\n", Programs.Start(Folder, FactWithNumPyAttribute.Python, "use.py").Finish().Exits(0).Output);
    }

    private static IEnumerable<string[]> Examples(params string[] call) =>
        Invc(call)
            .Exits(0)
            .Output.Split("Examples:\n")[1]
            .Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => line.Trim().Split(' ')[1..]);

    private static string WithoutTimes(string text) => Time().Replace(text, "some s");

    /// <summary>A block of code after a line that ends in its file's name.</summary>
    [GeneratedRegex(@"`(?<name>\w+\.\w+)`:\n\n```\w+\n(?<text>.*?)```", RegexOptions.Singleline)]
    private static partial Regex NamedBlock();

    [GeneratedRegex(@"^\$ invc (?<call>.*)\n(?<shown>((?!\$ |```).*\n)*)", RegexOptions.Multiline)]
    private static partial Regex Call();

    [GeneratedRegex(@"[\d.e-]+ s\b")]
    private static partial Regex Time();

    [GeneratedRegex(@"^\w+\.[a-z]+$")]
    private static partial Regex FileName();
}
