using InvariantDsl.Language.Binding;
using InvariantDsl.Language.Parsing;
using OmniSharp.Extensions.LanguageServer.Protocol.Models;

namespace InvariantDsl.Cli.Lsp;

/// <summary>The words that may stand at the cursor. The editor narrows them down to what has been typed.</summary>
internal static class Completions
{
    public static IEnumerable<CompletionItem> At(Document document, Position position) =>
        WordBeingTyped(document, document.Positions.OffsetOf(position)) is not { } word ? [] : word.Role switch
        {
            Role.Keyword => Items(StatementGrammar.Keywords, CompletionItemKind.Keyword, Glossary.Keywords),
            Role.Method => Items(SettingsBinder.Methods, CompletionItemKind.EnumMember, Glossary.Methods),
            Role.Option => Items(UnusedOptions(word), CompletionItemKind.Property, Glossary.Options),
            Role.Precision => Items(Glossary.Precisions.Keys, CompletionItemKind.EnumMember, Glossary.Precisions),
            Role.Guarantee => Items(Glossary.Guarantees.Keys, CompletionItemKind.EnumMember, Glossary.Guarantees),
            Role.Unit => Items(Glossary.Units.Keys, CompletionItemKind.Unit, Glossary.Units),
            Role.Value => Values(document, word).DistinctBy(item => item.Label),
            _ => [],
        };

    /// <summary>A letter added at the cursor starts or continues a name, except in a comment.</summary>
    private static Word? WordBeingTyped(Document document, int offset) =>
        Word.Statements(document.Text[..offset] + "x") is [.., var first]
        && first.Onwards().Last() is { Kind: TokenKind.Name } last
        && document.Positions.OffsetOf(last.Location) + last.Location.Length > offset
        && new Word(first, last) is var word
        && (word.Role == Role.Unit || last.Gap != Gap.None || !word.FollowsValue)
            ? word
            : null;

    private static IEnumerable<string> UnusedOptions(Word word)
    {
        var owner = word.Keyword is Keyword.Limit or Keyword.Guard ? word.First : word.First.Next!;
        return SettingsBinder.OptionsOf(owner.Text.ToLowerInvariant())
            .Where(option => !word.First.Onwards().Any(token => token.IsWord(option) && token.Next!.Kind == TokenKind.Assign));
    }

    private static IEnumerable<CompletionItem> Values(Document document, Word word)
    {
        var isFormula = word.Keyword is >= Keyword.Require and <= Keyword.Region;
        var takesVariables = isFormula || word.Keyword is Keyword.Let or Keyword.Next or Keyword.Der or Keyword.Sensor;
        var symbols = (document.Bindings?.Symbols.All ?? [])
            .Where(symbol => symbol.Kind == Keyword.Const || (symbol.Kind == Keyword.Region ? isFormula : takesVariables));
        return
        [
            .. word.Parameters.Select(name => Item(name.Text, CompletionItemKind.Variable, "parameter")),
            .. symbols.Select(symbol => Item(symbol.Name.Text, KindOf(symbol), Hovers.Summary(symbol))),
            .. Items(Functions.Names, CompletionItemKind.Function, Glossary.Functions),
            .. Items(Glossary.Numbers.Keys, CompletionItemKind.Constant, Glossary.Numbers),
            .. Items(isFormula ? ["and", "or", "not", "in"] : [], CompletionItemKind.Keyword, Glossary.Keywords),
            .. Items(takesVariables && !isFormula ? Glossary.Branches.Keys : [], CompletionItemKind.Keyword, Glossary.Branches),
        ];
    }

    private static CompletionItemKind KindOf(Symbol symbol) => symbol.Kind switch
    {
        Keyword.Const => CompletionItemKind.Constant,
        Keyword.Region => CompletionItemKind.Function,
        _ => CompletionItemKind.Variable,
    };

    private static IEnumerable<CompletionItem> Items(
        IEnumerable<string> words, CompletionItemKind kind, Dictionary<string, string> meanings) =>
        words.Select(word => Item(word, kind, meanings.GetValueOrDefault(word)));

    private static CompletionItem Item(string label, CompletionItemKind kind, string? detail) =>
        new() { Label = label, Kind = kind, Detail = detail };
}
