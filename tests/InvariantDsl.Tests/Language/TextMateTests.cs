using InvariantDsl.Language.Binding;
using InvariantDsl.Language.Parsing;
using TextMateSharp.Grammars;
using TextMateSharp.Internal.Grammars.Reader;
using TextMateSharp.Internal.Themes;
using TextMateSharp.Internal.Types;
using TextMateSharp.Registry;
using TextMateSharp.Themes;

namespace InvariantDsl.Tests.Language;

public class TextMateTests
{
    private static readonly IGrammar Grammar = new Registry(new GrammarFile()).LoadGrammar("source.inv");

    [Theory]
    [InlineData("system Cart", "Cart", "entity.name.type")]
    [InlineData("REQUIRE x <= 1 # and more", "REQUIRE", "keyword.control")]
    [InlineData("require x <= 1 # and more", "# and more", "comment.line")]
    [InlineData("const A = [1 2 % row\n3 4]", "% row", "comment.line")]
    [InlineData("next x = x/2 // half", "// half", "comment.line")]
    [InlineData("const k = 1.5E-3", "1.5E-3", "constant.numeric")]
    [InlineData("const k = 2*pi", "pi", "constant.language")]
    [InlineData("sample 50 ms", "ms", "keyword.other.unit")]
    [InlineData("solve inner rho = .1", "inner", "support.constant.method")]
    [InlineData("solve inner rho = .1", "rho", "variable.parameter")]
    [InlineData("require rho ≤ 1", "rho", "variable.other")]
    [InlineData("require rho ≤ 1", "≤", "keyword.operator")]
    [InlineData("require pin in [0, 1]", "pin", "variable.other")]
    [InlineData("require pin in [0, 1]", "in", "keyword.operator.word")]
    [InlineData("state x1, ω₁, input", "ω₁", "variable.other")]
    [InlineData("state x1, ω₁, input", "input", "variable.other")]
    [InlineData("next x = [a\n  limit]", "limit", "variable.other")]
    [InlineData("const k = 1; let y = k*x", "let", "storage.type")]
    [InlineData("state x; require x <= 1", "require", "keyword.control")]
    [InlineData("guard easing = 300 ms, reserve = 0.2", "ms", "keyword.other.unit")]
    [InlineData("guard easing = 300 ms, reserve = 0.2", "reserve", "variable.parameter")]
    [InlineData("next x = guard*easing", "guard", "variable.other")]
    [InlineData("precision single", "precision", "keyword.control")]
    [InlineData("precision single", "single", "support.constant.precision")]
    [InlineData("next x = precision*single", "precision", "variable.other")]
    [InlineData("next x = precision*single", "single", "variable.other")]
    [InlineData("next x = [a; limit]", "limit", "variable.other")]
    [InlineData("require norm(x, Inf) <= let", "Inf", "constant.language")]
    [InlineData("require norm(x, Inf) <= let", "let", "variable.other")]
    [InlineData("const K = np.linalg.inv(A.T @ A)", "np.linalg.inv", "support.function")]
    [InlineData("const K = np.linalg.inv(A.T @ A)", ".T", "keyword.operator")]
    [InlineData("const K = np.linalg.inv(A.T @ A)", "@", "keyword.operator")]
    [InlineData("const c = a.*b", ".*", "keyword.operator")]
    public void A_word_gets_its_scope(string text, string word, string scope) =>
        Assert.Equal(scope + ".inv", Tokens(text).First(token => token.Text == word).Scope);

    [Fact]
    public void It_knows_every_keyword_and_function_of_the_reader()
    {
        Assert.All(
            StatementGrammar.Keywords, keyword => Assert.Matches("^(keyword|storage)", Tokens(keyword + " x").First().Scope));
        Assert.All(Functions.Names, name => Assert.Contains((name, "support.function.inv"), Tokens($"const c = {name}(1)")));
    }

    [Fact]
    public void It_leaves_only_punctuation_of_the_cases_without_a_scope()
    {
        var plain = Reading.CaseNames.Select(Repository.CaseText).SelectMany(Tokens).Where(token => token.Scope == "source.inv");
        Assert.All(plain, token => Assert.Matches(@"^[\s,;()\[\]{}]*$", token.Text));
    }

    private static IEnumerable<(string Text, string Scope)> Tokens(string text)
    {
        IStateStack state = null;
        foreach (var line in text.Split('\n'))
        {
            var result = Grammar.TokenizeLine(line, state, TimeSpan.MaxValue);
            state = result.RuleStack;
            foreach (var token in result.Tokens)
            {
                yield return (line[token.StartIndex..Math.Min(token.EndIndex, line.Length)], token.Scopes[^1]);
            }
        }
    }

    private sealed class GrammarFile : IRegistryOptions
    {
        public IRawGrammar GetGrammar(string scopeName)
        {
            using var reader = File.OpenText(Path.Combine(Repository.Root, "docs", "inv.tmLanguage.json"));
            return GrammarReader.ReadGrammarSync(reader);
        }

        public ICollection<string> GetInjections(string scopeName) => null;

        public IRawTheme GetTheme(string scopeName) => null;

        public IRawTheme GetDefaultTheme() => new ThemeRaw();
    }
}
