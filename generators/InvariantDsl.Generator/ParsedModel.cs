using InvariantDsl.Diagnostics;
using InvariantDsl.Generator.Caching;
using InvariantDsl.Language;
using InvariantDsl.Model;
using AdditionalText = Microsoft.CodeAnalysis.AdditionalText;

namespace InvariantDsl.Generator;

/// <summary>A model's file as read, not yet solved.</summary>
/// <param name="Path">The file's.</param>
/// <param name="Model">Without a problem, and with an error, where the file cannot be read.</param>
/// <param name="Settings">The project's.</param>
/// <param name="Awaited">At design time, where a real build leaves the solution.</param>
internal sealed record ParsedModel(string Path, SystemModel Model, BuildSettings Settings, CacheEntry? Awaited)
{
    public static ParsedModel From(AdditionalText file, BuildSettings settings, CancellationToken cancellation)
    {
        try
        {
            var model = Read(file, settings.DesignTime, cancellation);
            var awaited = settings is { DesignTime: true, CacheDirectory: { } directory } && model.Problem is { } problem
                ? new CacheEntry(directory, problem)
                : null;
            return new(file.Path, model, settings, awaited);
        }
        catch (Exception fault) when (!cancellation.IsCancellationRequested)
        {
            var unread = new SystemModel("", new Signature(null, null, [], []), null, Location.Start, [Faults.Describe(fault)]);
            return new(file.Path, unread, settings, null);
        }
    }

    /// <summary>
    /// A build reads the bytes, since Roslyn guesses encodings less well. An editor's text may not be saved yet.
    /// </summary>
    private static SystemModel Read(AdditionalText file, bool designTime, CancellationToken cancellation)
    {
        var text = designTime || !Disk.Exists(file.Path) ? file.GetText(cancellation)?.ToString() : null;
        return text is null || (text.Contains("\0") && Disk.Exists(file.Path))
            ? ModelReader.Read(Disk.ReadStart(file.Path, Limits.Bytes + 1), null, cancellation)
            : ModelReader.Read(text, null, cancellation);
    }
}
