namespace InvariantDsl.Build.Tests;

/// <summary>A temporary folder outside the repository.</summary>
internal sealed class Scratch : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("invariantdsl-").FullName;

    public string this[string name] => Path.Combine(Root, name);

    public static void Write(string path, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.WriteAllText(path, text);
    }

    /// <summary>Each solve writes its entry anew, so entries and their dates tell which solves took place.</summary>
    public static HashSet<(string Path, DateTime Written)> Solves(string cache) => Directory.Exists(cache)
        ? [.. Directory.GetFiles(cache, "*.solution").Select(path => (path, File.GetLastWriteTimeUtc(path)))]
        : [];

    public static int CountSolves(string cache, Action action)
    {
        var before = Solves(cache);
        action();
        return Solves(cache).Except(before).Count();
    }

    public void Dispose() => Directory.Delete(Root, recursive: true);
}
