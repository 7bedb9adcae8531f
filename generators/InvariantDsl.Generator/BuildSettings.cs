using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace InvariantDsl.Generator;

/// <summary>What InvariantDsl.targets tells the generator.</summary>
/// <param name="RootNamespace">Where a model without a <c>namespace</c> line goes.</param>
/// <param name="CacheDirectory">Null for no cache.</param>
/// <param name="DesignTime">Whether an editor is asking, which must not be kept waiting.</param>
internal sealed record BuildSettings(string? RootNamespace, string? CacheDirectory, bool DesignTime)
{
    public static BuildSettings From(AnalyzerConfigOptions options, ParseOptions parsing) => new(
        options.TryGetValue("build_property.RootNamespace", out var root) ? root : null,
        options.TryGetValue("build_property._InvariantCacheBase64", out var cache) && cache.Length > 0
            ? Encoding.UTF8.GetString(Convert.FromBase64String(cache))
            : null,
        parsing.PreprocessorSymbolNames.Contains("INVARIANTDSL_DESIGN_TIME"));
}
