using InvariantDsl.Model;

namespace InvariantDsl.Synthesis.Verdicts;

/// <summary>Why there is no set, with what to change.</summary>
internal sealed record Reason(Status Status, Rule Rule, string Message)
{
    /// <summary>The index of the iterate that decided it, where that is not the method's own last one.</summary>
    public int? Iterations { get; init; }

    /// <summary>The start that the message names as left out.</summary>
    public double[]? Start { get; init; }

    /// <summary>The line to blame, where the rule does not decide that.</summary>
    public Location? Location { get; init; }

    /// <summary>Whether it says that the problem has no controller, at all or within some ranges.</summary>
    public bool IsDenial { get; init; } = Status == Status.Empty;

    public static Reason Undecided(string message) => new(Status.Undecided, Rules.NothingAtMargin, message);

    /// <param name="variable">The one to blame.</param>
    /// <param name="why">The cause, and then what to change.</param>
    public static Reason TooCoarseInFloats(string variable, string why) =>
        new(Status.Undecided, Rules.FloatsTooCoarse, $"Floats cannot serve '{variable}': {why}. Or use 'precision double'.");

    public static Reason Unfit(string message) => new(Status.Invalid, Rules.MethodUnfit, message);

    /// <summary>Names the subsystem, unless a variable is named already.</summary>
    public Reason Concerning(string[] states) => Rule == Rules.FloatsTooCoarse
        ? this
        : this with { Message = $"{Message} This concerns {string.Join(", ", states)}, apart from the other states." };

    public Verdict VerdictOn(SystemModel model)
    {
        var location = Location is { } own ? own
            : Rule == Rules.FloatsTooCoarse ? model.PrecisionLocation
            : Rule == Rules.StartLeftOut ? model.StartLocation
            : model.MethodLocation;
        var message = IsDenial && model.HasRoundSets ? OfPolygons() : Message;
        return new Verdict(Status, null, new MethodFigures(Iterations ?? 0), [.. model.Diagnostics, Rule.At(location, message)]);
    }

    private string OfPolygons() =>
        $"With polygons in place of the round sets, {char.ToLowerInvariant(Message[0])}{Message.Substring(1)} The round sets "
        + "themselves leave a little more room, which may be enough.";
}

/// <summary>Takes a reason from deep in a method to the end of its try, where <see cref="Result.Of"/> makes it a value.</summary>
internal sealed class NoCandidateException(Reason reason) : Exception(reason.Message)
{
    public Reason Reason => reason;

    public static NoCandidateException Undecided(string message) => new(Reason.Undecided(message));

    public static NoCandidateException TooCoarseInFloats(string variable, string why) =>
        new(Reason.TooCoarseInFloats(variable, why));

    public static NoCandidateException Unfit(string message) => new(Reason.Unfit(message));
}
