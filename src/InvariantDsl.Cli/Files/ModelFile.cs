using InvariantDsl.Language;
using InvariantDsl.Model;

namespace InvariantDsl.Cli.Files;

/// <summary>A model with the file that it came from.</summary>
internal sealed record ModelFile(string Path, byte[] Bytes, IReadOnlyDictionary<string, string> Defines, SystemModel Model)
{
    /// <summary>Far beyond the language's own limit, which the reader explains.</summary>
    private const int MostBytes = 64 << 20;

    /// <summary>What to call the system in a title.</summary>
    public string Title => DisplayText.Printable(Model.Signature.Name ?? System.IO.Path.GetFileNameWithoutExtension(Path));

    public static ModelFile Read(string path, IReadOnlyDictionary<string, string> defines, CancellationToken cancellation)
    {
        var bytes = InputFile.Read(path, MostBytes);
        return new(path, bytes, defines, ModelReader.Read(bytes, defines, cancellation));
    }
}
