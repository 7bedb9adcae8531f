using System.Text;
using InvariantDsl.Emit.C;
using InvariantDsl.Model;

namespace InvariantDsl.Generator;

/// <summary>A model's C. Roslyn takes only C# from a generator, so it goes to a folder from which the build copies it.</summary>
internal sealed record COutput(string Folder, string Prefix, CFiles Files)
{
    public static COutput Of(SystemModel model, Composition controller, string path, string folder)
    {
        var prefix = CNames.For(model.Signature, path).Prefix;
        return new(folder, prefix, CEmitter.Emit(model, controller, path, CHeaders.NameFor(prefix)));
    }

    /// <summary>Writes the files, or says why not.</summary>
    /// <param name="model">The path of the model.</param>
    /// <param name="owners">The model of each prefix so far. C has no namespaces to tell two apart.</param>
    public Diagnostic[] Write(string model, Dictionary<string, string> owners)
    {
        if (owners.TryGetValue(Prefix, out var owner))
        {
            var advice = "Give one of the models another name with a 'system' line.";
            return [Rules.ClassTaken.At(Location.Start, $"The C file {Prefix}.c already comes from {owner}. {advice}")];
        }

        owners.Add(Prefix, model);
        var header = CHeaders.NameFor(Prefix);
        try
        {
            Disk.WriteAtomically(Path.Combine(Folder, header), Encoding.UTF8.GetBytes(Files.Header));
            Disk.WriteAtomically(Path.Combine(Folder, Prefix + ".c"), Encoding.UTF8.GetBytes(Files.Source));
            return [];
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return [Rules.UnwritableFile.At(Location.Start, $"Cannot write {Prefix}.c and {header}: {fault.Message}")];
        }
    }
}
