using System.Text.RegularExpressions;
using InvariantDsl.Language;
using InvariantDsl.Model;
using InvariantDsl.Tests;

namespace InvariantDsl.Benchmarks;

internal static class Sample
{
    public static string PathOf(string name) =>
        Directory.GetFiles(Path.Combine(Repository.Root, "samples", name), "*.inv").Single();

    /// <summary>A sample's model with a line of settings in place of its own. It is handed its state, not its sensors.</summary>
    public static (SystemModel Model, Composition Controller) Solved(string path, string line)
    {
        var text = File.ReadAllText(path);
        var model = ModelReader.Read(Regex.Replace(text, $"(?m)^(sensor|{line.Split(' ')[0]}) .*", "") + "\n" + line);
        return (model, Compiler.Solve(model).Controller ?? throw new PeerException(path + " was not solved."));
    }
}
