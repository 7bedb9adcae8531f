using System.Text.RegularExpressions;

namespace InvariantDsl.Build.Tests;

/// <summary>Builds and runs the examples of README.md, docs/api.md and docs/build.md.</summary>
[Collection(nameof(PackedSolution))]
public class ManualTests(PackedSolution packed)
{
    [Fact]
    public void The_examples_build_as_one_project_and_print_what_their_comments_say()
    {
        var program = string.Concat(Blocks("api.md", "csharp"));
        var app = new Consumer(packed, rest: string.Concat(Blocks("build.md", "xml")));
        app.Write("cart.inv", Assert.Single(Blocks("api.md", "inv")));
        app.Write("Program.cs", program);
        app.Write("drafts/unfinished.inv", "state");
        app.Write("../plants/outer.inv", Repository.CaseText("paper_outer"));
        app.Environment["LC_ALL"] = "C";
        app.Environment["PATH"] = string.Join(Path.PathSeparator, Command.SearchPath.Prepend(packed.ToolFolder));

        Assert.Equal(2, Scratch.CountSolves(app["../.invariant-cache"], () =>
            app.Build("-c", "Release", "-o", "bin/Debug/net10.0").Succeeds()));

        Assert.Equal(
            Regex.Matches(program, "// prints (.*)").Select(match => match.Groups[1].Value), app.Run().TrimEnd().Split('\n'));
        Assert.Equal(2, Directory.GetFiles(app["obj/Release/net10.0/generated"], "*.g.cs", SearchOption.AllDirectories).Length);
        Assert.True(File.Exists(app["obj/Release/net10.0/InvariantDsl.audited"]));
    }

    [Fact]
    public void The_readmes_example_builds_and_prints_what_its_comment_says()
    {
        var program = Assert.Single(Blocks("../README.md", "csharp"));
        var app = new Consumer(packed);
        app.Write("pole.inv", Assert.Single(Blocks("../README.md", "inv")));
        app.Write("Program.cs", program);
        app.Environment["LC_ALL"] = "C";

        app.Build().Succeeds();

        Assert.Equal(Regex.Match(program, "// prints (.*)").Groups[1].Value, app.Run().TrimEnd());
    }

    [Theory]
    [InlineData("inv")]
    [InlineData("csharp")]
    public void The_packages_readme_has_the_same_example(string language) =>
        Assert.Equal(Blocks("../README.md", language), Blocks("../generators/InvariantDsl.Generator/README.md", language));

    private static IEnumerable<string> Blocks(string page, string language) =>
        Regex.Matches(
            File.ReadAllText(Path.Combine(Repository.Root, "docs", page)).Replace("\r", ""), $"(?s)```{language}\n(.*?)```")
            .Select(match => match.Groups[1].Value);
}
