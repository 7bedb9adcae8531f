using System.Diagnostics.CodeAnalysis;
using System.Text;
using InvariantDsl.Generator;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Text;

namespace InvariantDsl.Build.Tests;

/// <summary>Runs the generator in this process, as a compiler or an editor would.</summary>
internal static class GeneratorHost
{
    public static CSharpCompilation Empty { get; } = CSharpCompilation.Create("App");

    public static GeneratorDriver Create(IEnumerable<ModelFile> files, string? cache = null, bool designTime = false) =>
        CSharpGeneratorDriver.Create(
        [new InvariantGenerator().AsSourceGenerator()],
        files,
        new CSharpParseOptions(preprocessorSymbols: designTime ? ["INVARIANTDSL_DESIGN_TIME"] : []),
        new Provider(new Properties(cache)),
        new GeneratorDriverOptions(IncrementalGeneratorOutputKind.None, trackIncrementalGeneratorSteps: true));

    public static GeneratorRunResult Run(this GeneratorDriver driver, CancellationToken cancellation = default) =>
        driver.RunGenerators(Empty, cancellation).GetRunResult().Results.Single();

    /// <summary>The source of a model that must give no error.</summary>
    public static string Source(string text, string? cache = null, string path = "/models/plant.inv")
    {
        var result = Create([new(path, text)], cache).Run();
        Assert.DoesNotContain(result.Diagnostics, diagnostic => diagnostic.Id is not ("INV105" or "INV115"));
        return result.GeneratedSources.Single().SourceText.ToString();
    }

    private sealed class Properties(string? cache) : AnalyzerConfigOptions
    {
        public override bool TryGetValue(string key, [NotNullWhen(true)] out string? value) => (value = key switch
        {
            "build_property.RootNamespace" => "App",
            "build_property._InvariantCacheBase64" when cache is not null =>
                Convert.ToBase64String(Encoding.UTF8.GetBytes(cache)),
            _ => null,
        }) is not null;
    }

    private sealed class Provider(AnalyzerConfigOptions options) : AnalyzerConfigOptionsProvider
    {
        public override AnalyzerConfigOptions GlobalOptions => options;

        public override AnalyzerConfigOptions GetOptions(SyntaxTree tree) => options;

        public override AnalyzerConfigOptions GetOptions(AdditionalText textFile) => options;
    }
}

/// <summary>A file that is in memory alone; without text, one that cannot be read.</summary>
internal sealed class ModelFile(string path, string? text) : AdditionalText
{
    public override string Path => path;

    public override SourceText? GetText(CancellationToken cancellationToken = default) =>
        text is null ? null : SourceText.From(text);
}
