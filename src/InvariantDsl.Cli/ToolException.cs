using InvariantDsl.Model;

namespace InvariantDsl.Cli;

/// <summary>A fault in the call rather than in the model. It ends the command with the verdict <c>invalid</c>.</summary>
internal sealed class ToolException(Rule rule, string message) : Exception(message)
{
    public Diagnostic Diagnostic { get; } = rule.At(Location.Start, message);

    public static ToolException BadCall(string message) => new(Rules.BadCall, message);
}
