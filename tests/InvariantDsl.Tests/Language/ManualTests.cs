using System.Reflection;
using System.Text.RegularExpressions;
using InvariantDsl.Diagnostics;
using InvariantDsl.Model;
using static InvariantDsl.Tests.Language.Reading;

namespace InvariantDsl.Tests.Language;

/// <summary>Keeps the manual in step with the reader.</summary>
public class ManualTests
{
    private static readonly string Docs = Path.Combine(Repository.Root, "docs");
    private static readonly string LanguagePage = File.ReadAllText(Path.Combine(Docs, "language.md"));
    private static readonly string DiagnosticsPage = File.ReadAllText(Path.Combine(Docs, "diagnostics.md"));

    [Fact]
    public void Every_model_in_the_manual_reads_without_a_diagnostic()
    {
        var pages = Directory.GetFiles(Docs, "*.md").Concat(Directory.GetFiles(Repository.Root, "README.md"));
        var models = pages.SelectMany(page => Blocks(File.ReadAllText(page), "inv")).ToList();
        Assert.NotEmpty(models);
        Assert.All(models, model => Clean(model));
    }

    [Fact]
    public void Every_link_leads_to_a_file_and_to_a_heading_in_it()
    {
        static IEnumerable<string> Anchors(string page) =>
            Regex.Matches(File.ReadAllText(page), "(?m)^#+ (.*)")
                .Select(heading => Regex.Replace(heading.Groups[1].Value.ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-'));
        var links =
            from page in Directory.GetFiles(Docs, "*.md").Append(Path.Combine(Repository.Root, "README.md"))
            from link in Regex.Matches(File.ReadAllText(page), @"\]\((?!https://)([^)#]*)#?([^)]*)\)")
            let file = link.Groups[1].Value
            select (File: file == "" ? page : Path.Combine(Path.GetDirectoryName(page), file), Anchor: link.Groups[2].Value);

        Assert.NotEmpty(links);
        Assert.All(links, link =>
            Assert.True(link.Anchor == "" ? Path.Exists(link.File) : Anchors(link.File).Contains(link.Anchor)));
    }

    [Fact]
    public void Every_rule_has_its_entry_and_every_entry_its_rule()
    {
        var rules =
            typeof(Rules).GetFields(BindingFlags.Public | BindingFlags.Static).Select(field => (Rule)field.GetValue(null));
        Assert.Equal(
            rules.Select(rule => $"{rule.Id}\n\n{rule.Severity}: {rule.Title}").Order(StringComparer.Ordinal),
            Entries().Select(entry => entry[..entry.IndexOf('.')]));
    }

    [Fact]
    public void Every_example_of_a_diagnostic_raises_just_that()
    {
        var plant = Assert.Single(Blocks(DiagnosticsPage, "inv"));
        var examples =
            Entries().SelectMany(entry => Blocks(entry, "text"), (entry, lines) => (Id: entry[..6], Lines: lines)).ToList();
        Assert.NotEmpty(examples);
        Assert.All(examples, example => Assert.Equal(example.Id, Only(plant + example.Lines).Rule.Id));
    }

    [Theory]
    [InlineData("### Matrices")]
    [InlineData("### Pasted code")]
    public void The_matrices_are_what_the_table_says(string heading) =>
        Assert.All(Table(heading), row => Assert.Equal(Evaluate(row[1].Trim('`')), Evaluate(row[0].Trim('`'))));

    [Fact]
    public void The_table_of_limits_gives_the_readers()
    {
        int[] counts =
        [
            Limits.Characters, Limits.Tokens, Limits.NameLength, Limits.Brackets, Limits.Conditionals, Limits.Depth,
                Limits.States,
            Limits.Inputs, Limits.Disturbances, Limits.MatrixElements, Limits.PlantSize, Limits.Results, Limits.Digits,
            Limits.Terms, Limits.Factors, Limits.Vertices, Limits.Products, Limits.Rests, Limits.HalfSpaces, Limits.Pieces,
            Limits.Iterations, Limits.Seconds, Limits.Diagnostics,
        ];
        string[] expected =
        [
            .. counts.Select(DiagnosticText.Number),
            $"1e{Limits.MagnitudeExponent}",
            $"At least 1e-{Limits.MagnitudeExponent}, and 1e-{Limits.ResolutionExponent} of its distance from zero",
        ];
        Assert.Equal(expected, Table("## Limits").Select(row => row[1]).Take(expected.Length));
    }

    private static IEnumerable<string> Entries() => DiagnosticsPage.Split("\n### ").Skip(1);

    private static IEnumerable<string> Blocks(string page, string language) =>
        Regex.Matches(page, $"^ *```{language}\n(.*?)^ *```", RegexOptions.Multiline | RegexOptions.Singleline)
            .Select(match => match.Groups[1].Value);

    /// <summary>The cells of the first table after a heading, without its header.</summary>
    private static List<string[]> Table(string heading)
    {
        var lines = LanguagePage.Split('\n').SkipWhile(line => line != heading).SkipWhile(line => !line.StartsWith('|'));
        var rows = lines.TakeWhile(line => line.StartsWith('|')).Skip(2);
        var table = rows.Select(row => row.Trim('|').Split('|', StringSplitOptions.TrimEntries)).ToList();
        Assert.NotEmpty(table);
        return table;
    }
}
