using InvariantDsl.Cli.Lsp;
using InvariantDsl.Language.Binding;
using InvariantDsl.Language.Parsing;
using OmniSharp.Extensions.LanguageServer.Protocol.Models;
using Range = OmniSharp.Extensions.LanguageServer.Protocol.Models.Range;

namespace InvariantDsl.Cli.Tests.Lsp;

/// <summary>What the server answers. In each text a dollar sign is the cursor.</summary>
public sealed class DocumentTests
{
    private const string Cart = "const m = 2\nstate p, v\ninput a\nregion slow(top) = abs(v) <= top\n";

    [Theory]
    [InlineData("const $g = 1/4 + 2", "const g = 2.25")]
    [InlineData("const [A, B] = c2d([0 1; 0 0], [0; 1], 0.1)\nconst C = A$", "const A = [\n  1, 0.1\n  0,   1\n]")]
    [InlineData("const $K = lqr([0 1; 0 0], [0; 1], 1, 1)\nrequire ((", "const K = [1, 1.73205]")]
    [InlineData("const $b = [-Inf, 2e1000, -3e-900]", "const b = [-Inf, 2e+1000, -3e-900]")]
    [InlineData("const $z = zeros(1, 500)", "const z = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, …]")]
    [InlineData(Cart + "let $y = m*p - v - 3", "let y = 2*p - v - 3")]
    [InlineData(Cart + "let $y = abs(p)", "let y\n")]
    [InlineData(Cart + "sample 100 ms\nder $p = v\nder v = a/m", "every 0.1 s\nnext p = p + 0.1*v + 0.0025*a")]
    [InlineData("state $x\ninput u\nmeasured r\nnext x = x + prev(u) - r", "next x = x + prev(u) - r")]
    [InlineData("state $x\ndisturbance w\nnext x = w*x", "state x\n```")]
    [InlineData(Cart + "avoid $slow(1)", "region slow(top)")]
    [InlineData("const norm = 3\nconst c = $norm([1 2])", "a vector's norm")]
    [InlineData("const norm = 3\nconst c = [$norm (1)]", "const norm = 3")]
    [InlineData("const rho = 3\nsolve inner $rho = rho", "The margin")]
    [InlineData("const rho = 3\nsolve inner rho = $rho", "const rho = 3")]
    public void Hover_shows(string text, string expected)
    {
        var (document, cursor) = Open(text);
        Assert.Contains(expected, Hovers.At(document, cursor).Contents.MarkupContent.Value);
    }

    [Theory]
    [InlineData("$", "require", "abs")]
    [InlineData(Cart + "const c = 1; req$", "require", "p")]
    [InlineData(Cart + "require abs($", "p m slow norm pi", "top require")]
    [InlineData(Cart + "require p <= 1 and\n  $", "v not", "solve")]
    [InlineData(Cart + "region near(c, r) = abs(p - $", "c r p", "top")]
    [InlineData(Cart + "const K = dl$", "dlqr m", "p slow and")]
    [InlineData("solve $", "inner reach", "rho")]
    [InlineData("SOLVE Outer delta = 1, $", "horizon", "delta rho inner")]
    [InlineData(Cart + "solve inner rho = [1, $", "m", "rho")]
    [InlineData("limit $", "seconds iterations", "rho")]
    [InlineData("precision s$", "single double", "sin")]
    [InlineData("sample 10 $", "ms", "min")]
    public void Completion_offers_what_fits(string text, string offered, string withheld)
    {
        var (document, cursor) = Open(text);
        var labels = Completions.At(document, cursor).Select(item => item.Label).ToHashSet();
        Assert.Superset(offered.Split(' ').ToHashSet(), labels);
        Assert.Empty(labels.Intersect(withheld.Split(' ')));
    }

    [Theory]
    [InlineData(Cart + "require p # ab$")]
    [InlineData(Cart + "require p <= 1$")]
    [InlineData(Cart + "state q, $")]
    [InlineData(Cart + "const g$")]
    public void Completion_keeps_quiet_in_comments_numbers_and_new_names(string text)
    {
        var (document, cursor) = Open(text);
        Assert.Empty(Completions.At(document, cursor));
    }

    [Theory]
    [InlineData("require $v <= 1\nstate 𝑥, v", 1, 10)]
    [InlineData("const [A, B] = c2d(0, 1, 1)\nconst c = 1 + ...\n B$", 0, 10)]
    [InlineData("const r = 1\nregion near(r) = $r <= 1", 1, 12)]
    [InlineData("const r = 1\nregion near(s) = $r <= (", 0, 6)]
    [InlineData("region abs(s) = s <= 1\navoid $abs(1)", 0, 7)]
    public void A_name_leads_to_its_declaration(string text, int line, int column)
    {
        var (document, cursor) = Open(text);
        Assert.Equal(new Position(line, column), document.DefinitionAt(cursor).Start);
    }

    [Theory]
    [InlineData("const 𝑥 = $oops")]
    [InlineData("\uFEFFconst c = $oops")]
    [InlineData("# a\r\n# b\r\nconst c = $oops")]
    [InlineData("# a\u2028const b = 1\nconst c = 1\u2029const d = $oops")]
    [InlineData("# a\u0085const c = $oops")]
    [InlineData("# a\u0085b\nconst c = （$oops）")]
    public void An_error_is_where_the_editor_has_its_text(string text)
    {
        var (document, cursor) = Open(text);
        var error = Assert.Single(document.Diagnostics, each => each.Message.Contains("'oops'"));
        Assert.Equal(new Range(cursor, new(cursor.Line, cursor.Character + 4)), error.Range);
    }

    [Fact]
    public void Every_word_of_the_reader_has_its_line()
    {
        var options = SettingsBinder.Methods.Concat(["limit", "guard"]).SelectMany(SettingsBinder.OptionsOf).Distinct();
        Assert.Equal(StatementGrammar.Keywords.Order(), Glossary.Keywords.Keys.Order());
        Assert.Equal(Functions.Names.Order(), Glossary.Functions.Keys.Order());
        Assert.Equal(SettingsBinder.Methods.Order(), Glossary.Methods.Keys.Order());
        Assert.Equal(options.Order(), Glossary.Options.Keys.Order());
    }

    [Fact]
    public void Damaged_models_get_answers_at_any_position()
    {
        string[] scraps =
            ["\0", "\uD835", "𝑥", "\r", "\n", "\u2028", "\uFEFF", "(", "]", ";", ",", "=", " ", "Inf", "solve ", "#"];
        var models = Directory.GetFiles(Path.Combine(Repository.Root, "samples"), "*.inv", SearchOption.AllDirectories)
            .Order(StringComparer.Ordinal).Select(File.ReadAllText).ToArray();
        var (random, hovers) = (new Random(1), 0);
        for (var round = 0; round < 200; round++)
        {
            var text = models[round % models.Length];
            for (var edits = random.Next(1, 6); edits > 0; edits--)
            {
                var at = random.Next(text.Length);
                text = text[..at] + scraps[random.Next(scraps.Length)] + text[Math.Min(at + random.Next(9), text.Length)..];
            }

            var document = new Document(text);
            Assert.DoesNotContain(document.Diagnostics, each => each.Code.Value.String == Model.Rules.CompilerFault.Id);
            for (var probe = 0; probe < 30; probe++)
            {
                var cursor = new Position(random.Next(-1, 30), random.Next(-1, 40));
                Assert.Distinct(Completions.At(document, cursor).Select(item => item.Label));
                Assert.True(document.DefinitionAt(cursor) is null || Hovers.At(document, cursor) is not null, text);
                hovers += Hovers.At(document, cursor) is null ? 0 : 1;
            }
        }

        Assert.InRange(hovers, 300, 6000);
    }

    private static (Document Document, Position Cursor) Open(string text)
    {
        var lines = text[..text.IndexOf('$')].Split('\n');
        return (new(text.Replace("$", "")), new(lines.Length - 1, lines[^1].Length));
    }
}
