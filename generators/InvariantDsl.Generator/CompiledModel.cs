using InvariantDsl.Emit.CSharp;
using InvariantDsl.Generator.Caching;
using InvariantDsl.Model;

namespace InvariantDsl.Generator;

/// <summary>
/// What came of one model's file. There is always a class, so that code which uses it has no errors of its own.
/// </summary>
internal sealed record CompiledModel(string Path, string Text, ApiNames Names, string Source, Diagnostic[] Diagnostics)
{
    /// <summary>Where the project asks for C and the model is solved.</summary>
    public COutput? C { get; init; }

    public static CompiledModel From(ParsedModel parsed, CancellationToken cancellation)
    {
        var (path, model, settings, awaited) = parsed;
        try
        {
            var verdict = !settings.DesignTime ? CachingSolver.Solve(model, settings.CacheDirectory, cancellation)
                : awaited is null ? null
                : CachingSolver.Recall(model, awaited, cancellation);
            return Emit(verdict?.Controller, verdict?.Diagnostics ?? model.Diagnostics);
        }
        catch (Exception fault) when (!cancellation.IsCancellationRequested)
        {
            return Emit(null, [Faults.Describe(fault)]);
        }

        CompiledModel Emit(Composition? solution, Diagnostic[] diagnostics)
        {
            var names = ApiNames.For(model.Signature, path, settings.RootNamespace);
            var source = CSharpEmitter.Emit(model, solution, path, settings.RootNamespace);
            var restart = awaited is null ? "" : RestartKey(names, awaited, model.Guard);
            return new(path, model.Text, names, source + restart, diagnostics)
            {
                C = solution is not null && settings is { DesignTime: false, CDirectory: { } folder }
                    ? COutput.Of(model, solution, path, folder)
                    : null,
            };
        }
    }

    /// <summary>Hot Reload would keep the old model's tables under the new one's code, but refuses a changed constant.</summary>
    private static string RestartKey(ApiNames names, CacheEntry entry, GuardSettings guard)
    {
        var key = FormattableString.Invariant($"{Convert.ToBase64String(entry.Key)} {guard.Reserve:R} {guard.EasingSteps:R}");
        var constant = $"private const string {names.Class}Key = \"{key}\";";
        var part = $"static partial class {names.Class} {{ {constant} }}";
        return "\n// A changed model needs a restart, which this constant makes Hot Reload ask for.\n"
            + (names.Namespace is null ? part : $"namespace {names.Namespace} {{ {part} }}") + "\n";
    }
}
