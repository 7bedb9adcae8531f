using InvariantDsl.Language.Algebra;

namespace InvariantDsl.Language.Binding;

/// <summary>What names mean at some place, beyond the file's declarations.</summary>
/// <param name="Arguments">Of the region that is being expanded.</param>
/// <param name="ConstantOnly">What is being computed, where that may not depend on a variable: "A constant".</param>
internal sealed record Scope(Dictionary<string, Value>? Arguments = null, string? ConstantOnly = null)
{
    public static Scope File { get; } = new();

    public Value? Argument(string name) => Arguments is not null && Arguments.TryGetValue(name, out var value) ? value : null;
}
