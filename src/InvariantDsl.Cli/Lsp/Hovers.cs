using InvariantDsl.Diagnostics;
using InvariantDsl.Language.Binding;
using InvariantDsl.Language.Parsing;
using OmniSharp.Extensions.LanguageServer.Protocol.Models;

namespace InvariantDsl.Cli.Lsp;

/// <summary>What to say of the word under the cursor.</summary>
internal static class Hovers
{
    public static Hover? At(Document document, Position position) =>
        document.WordAt(position) is { } word && Explain(document, word) is { } text
            ? new()
            {
                Contents = new(new MarkupContent { Kind = MarkupKind.Markdown, Value = text }),
                Range = document.Positions.RangeOf(word.Token.Location),
            }
            : null;

    /// <summary>"constant, a 1x2 row".</summary>
    public static string Summary(Symbol symbol) =>
        Symbol.Noun(symbol.Kind) + (symbol.Value is { IsScalar: false } value ? $", {value.Shape}" : "");

    private static string? Explain(Document document, Word word)
    {
        if (document.SymbolOf(word) is { } symbol)
        {
            // Names hold only letters, digits and underscores, so none can end the block.
            return $"```inv\n{string.Join('\n', Describe(symbol, document.Bindings!))}\n```";
        }

        var text = word.Token.Text.ToLowerInvariant();
        var meaning = word.Role switch
        {
            _ when word.Parameter is not null => "A parameter of this region.",
            Role.Keyword => Glossary.Keywords.GetValueOrDefault(text),
            Role.Method => Glossary.Methods.GetValueOrDefault(text),
            Role.Option => Glossary.Options.GetValueOrDefault(text),
            Role.Precision => Glossary.Precisions.GetValueOrDefault(text),
            Role.Guarantee => Glossary.Guarantees.GetValueOrDefault(text),
            Role.Unit => Glossary.Units.GetValueOrDefault(text),
            Role.Value when word.Function is { } function => Glossary.Functions.GetValueOrDefault(function),
            Role.Value when Functions.IsPi(text) => Glossary.Numbers["pi"],
            Role.Value when Functions.IsInf(text) => Glossary.Numbers["Inf"],
            Role.Value => Glossary.Branches.GetValueOrDefault(text),
            _ => null,
        };
        return meaning?.Replace("*", @"\*");
    }

    private static IEnumerable<string> Describe(Symbol symbol, Bindings bindings)
    {
        var (name, notation) = (symbol.Name.Text, new ValueText(bindings.Variables));
        yield return $"# {Summary(symbol)}";
        if (symbol is { Kind: Keyword.Region, Definition.Parameters: [_, ..] parameters })
        {
            yield return $"region {name}({string.Join(", ", parameters.Select(parameter => parameter.Text))})";
        }
        else
        {
            var declaration = $"{StatementGrammar.Keywords[(int)symbol.Kind - 1]} {name}";
            yield return !symbol.IsVariable && symbol.Value is { } value && notation.Of(value) is { } shown
                ? $"{declaration} = {shown}"
                : declaration;
        }

        if (symbol is { Kind: Keyword.State, Value: { } states } && bindings.Step is { } step)
        {
            if (bindings.SampleTime is { } time)
            {
                yield return $"# sampled every {DiagnosticText.Number(time)} s";
            }

            foreach (var state in states.Elements.Select(element => element.Linear.Variables[0]))
            {
                yield return $"next {bindings.Variables.States.Names[state]} = {notation.OfRow(step[state])}";
            }
        }
    }
}
