using InvariantDsl.Model;

namespace InvariantDsl.Diagnostics;

/// <summary>Gives up on one part of a model. <see cref="DiagnosticBag.Attempt"/> reports it, and reading goes on.</summary>
/// <param name="rule">Null where the cause has been reported already.</param>
/// <param name="location">Null to blame the whole part.</param>
/// <param name="message">One line.</param>
internal sealed class ModelError(Rule? rule, Location? location, string message) : Exception(message)
{
    public Rule? Rule { get; } = rule;

    public Location? Location { get; } = location;

    public static ModelError AlreadyReported() => new(null, null, "");
}
