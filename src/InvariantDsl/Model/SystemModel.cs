namespace InvariantDsl.Model;

/// <summary>The names that a file declares: enough to offer its API, even where the rest of it is wrong.</summary>
/// <param name="Name">The <c>system</c> line's name, or null to take it from the file name.</param>
/// <param name="Namespace">The <c>namespace</c> line's dotted name, or null for the project's.</param>
/// <param name="States">A name per scalar: <c>p</c>, <c>x[2]</c>.</param>
/// <param name="Inputs">Likewise.</param>
internal sealed record Signature(string? Name, string? Namespace, string[] States, string[] Inputs)
{
    /// <summary>The type of the API's numbers.</summary>
    public FloatFormat Format { get; init; }

    /// <summary>The sensors' scalars and then the measured values; none without a <c>sensor</c> line.</summary>
    public string[] Readings { get; init; } = [];
}

/// <summary>A file as read.</summary>
/// <param name="Text">The file's text in a clean form: no byte-order mark, and line feeds for line ends.</param>
/// <param name="Signature">As much as could be made out.</param>
/// <param name="Problem">Null exactly where a diagnostic is an error.</param>
/// <param name="MethodLocation">The <c>solve</c> line, or the file's start: where verdicts are reported.</param>
/// <param name="Diagnostics">In the order of the file.</param>
internal sealed record SystemModel(
    string Text,
    Signature Signature,
    Problem? Problem,
    Location MethodLocation,
    Diagnostic[] Diagnostics
)
{
    /// <summary>The model in one spelling and without comments; empty where it has errors.</summary>
    public string Listing { get; init; } = "";

    /// <summary>The <c>precision</c> line, or the file's start.</summary>
    public Location PrecisionLocation { get; init; } = Location.Start;

    /// <summary>The last <c>start</c> line, or the file's start.</summary>
    public Location StartLocation { get; init; } = Location.Start;

    /// <summary>Each of the formulas that X must all meet, with the line that states it.</summary>
    public (Formula Limit, int Line)[] LimitLines { get; init; } = [];

    /// <summary>What the <c>guard</c> line says, or the defaults.</summary>
    public GuardSettings Guard { get; init; } = new();

    /// <summary>Whether a polytope stands for a round set, so that the problem is harder than the model states.</summary>
    public bool HasRoundSets { get; init; }
}
