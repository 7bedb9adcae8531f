namespace InvariantDsl.Model;

/// <summary>Why a proof failed.</summary>
/// <param name="Claim">What could not be shown, as a clause.</param>
/// <param name="State">The state in question, where there is one.</param>
internal sealed record Flaw(string Claim, double[]? State)
{
    /// <summary>Of the state's elements, which may be some of the model's.</summary>
    public string[] Names { get; init; } = [];

    public (string Name, double Value)[] Place => [.. Names.Zip(State ?? [], (name, value) => (name, value))];
}
