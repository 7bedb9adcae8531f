using InvariantDsl.Diagnostics;
using InvariantDsl.Language.Parsing;
using InvariantDsl.Model;

namespace InvariantDsl.Language.Binding;

/// <summary>The words that may follow a time.</summary>
internal static class TimeUnits
{
    /// <param name="unit">Null for seconds.</param>
    public static int PerSecond(Token? unit) =>
        unit is null || unit.IsWord("s") ? 1
        : unit.IsWord("ms") ? 1000
        : unit.IsWord("us") || unit.Text is "\u00B5s" or "\u03BCs" ? 1_000_000
        : throw new ModelError(Rules.UnknownName, unit.Location, $"'{unit.Text}' is no unit of time. Use 's', 'ms' or 'us'.");
}
