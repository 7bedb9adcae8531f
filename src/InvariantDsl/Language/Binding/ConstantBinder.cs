using InvariantDsl.Diagnostics;
using InvariantDsl.Language.Algebra;
using InvariantDsl.Language.Parsing;
using InvariantDsl.Model;

namespace InvariantDsl.Language.Binding;

/// <summary>Computes the constants, from the file or from the caller's overrides.</summary>
internal sealed class ConstantBinder(SymbolTable symbols, Evaluator evaluator, DiagnosticBag diagnostics)
{
    public void Override(IReadOnlyDictionary<string, string> defines)
    {
        foreach (var name in defines.Keys.OrderBy(name => name, StringComparer.Ordinal))
        {
            var symbol = symbols.Find(name);
            if (symbol is { Kind: Keyword.Const, Definition: { } definition })
            {
                (symbol.Definition, symbol.IsOverridden) = (null, true);
                symbol.Dependencies.Clear();
                Attempt(symbol, () =>
                {
                    var body = ModelParser.ParseOverride(defines[name], symbol.Name.Location, diagnostics);
                    symbol.Definition = definition with { Body = body, Source = null };
                    symbols.Resolve(symbol.Definition);
                });
            }
            else if (symbol is not null)
            {
                diagnostics.Report(
                    Rules.BadDefine, symbol.Name.Location, $"Only a constant can be overridden, not {symbol.Description}.");
            }
            else if (!symbols.IsExcused(name))
            {
                var constants = symbols.All.Where(each => each.Kind == Keyword.Const).Select(each => each.Name.Text);
                diagnostics.Report(
                    Rules.BadDefine,
                    Location.Start,
                    $"The model has no constant {DiagnosticText.Quote(name)} to override.{DiagnosticText.Suggestion(name, constants)}");
            }
        }
    }

    /// <summary>Each constant comes after those it uses, so a chain of any length takes no stack.</summary>
    public void Evaluate()
    {
        // By the line's first name.
        var results = new Dictionary<Token, Value[]?>();
        foreach (var symbol in symbols.InOrderOfUse())
        {
            if (symbol.Definition?.Source is { Names: var names } line)
            {
                if (!results.TryGetValue(names[0], out var values))
                {
                    Attempt(symbol, () => values = evaluator.Results(line));
                    results[names[0]] = values;
                }

                symbol.Value = values?[Array.IndexOf(names, symbol.Name)];
            }
            else if (symbol is { Kind: Keyword.Const, Definition.Body: var body })
            {
                Attempt(symbol, () => symbol.Value = evaluator.Constant(body, "A constant"));
            }
        }
    }

    private void Attempt(Symbol constant, Action read)
    {
        diagnostics.Context = constant.IsOverridden ? $"In the value that overrides '{constant.Name.Text}': " : "";
        diagnostics.Attempt(constant.Definition?.Body.Location ?? constant.Name.Location, read);
        diagnostics.Context = "";
    }
}
