using System.Globalization;
using System.Security.Cryptography;
using InvariantDsl.Model;

namespace InvariantDsl.Generator.Caching;

/// <summary>
/// The file for one problem's solution: a checksum of the key and the solution together, and then the solution.
/// </summary>
internal sealed class CacheEntry
{
    private const int ChecksumBytes = 32;
    private const int MostBytes = 128 << 20;

    public CacheEntry(string directory, Problem problem)
    {
        // Names have no bearing on a solution, and the time allowed only where it decides how far the search refines.
        var limit = problem.Method is InnerMethod { Rho: null } or ReachMethod { Rho: null } || problem.TruePlant is not null
            ? problem.Limit
            : problem.Limit with { Seconds = 0 };
        var sensors = problem.Sensors is { } own ? own with { Names = [], Lines = [] } : null;
        Problem Unnamed(Problem each) =>
            each with { States = [], Inputs = [], Disturbances = [], Sensors = sensors, Limit = limit };
        var meaning = Unnamed(problem) with
        {
            TruePlant =
                problem.TruePlant is { } plant ? plant with { Limits = Unnamed(plant.Limits), Wording = Wording.None } : null,
        };
        Key = Hash([.. BuildOf(typeof(Problem)), .. BuildOf(typeof(CacheEntry))], RecordFormat.Write(meaning));
        var name = string.Concat(Key.Take(16).Select(part => part.ToString("x2", CultureInfo.InvariantCulture)));
        Path = System.IO.Path.Combine(directory, name + ".solution");
    }

    public byte[] Key { get; }

    public string Path { get; }

    /// <summary>Stands for this problem and this solution together.</summary>
    public string Checksum(Composition solution) => Convert.ToBase64String(Hash(Key, RecordFormat.Write(solution)));

    /// <summary>Null where the file is missing, damaged or another problem's.</summary>
    public Composition? Load()
    {
        try
        {
            var file = Disk.Exists(Path) ? Disk.ReadStart(Path, MostBytes) : [];
            var content = file.AsSpan(Math.Min(ChecksumBytes, file.Length)).ToArray();
            return file.AsSpan().StartsWith(Hash(Key, content)) ? RecordFormat.Read<Composition>(content) : null;
        }
        catch (Exception fault) when (fault is InvalidDataException || IsDiskFault(fault))
        {
            return null;
        }
    }

    public void Store(Composition solution)
    {
        var content = RecordFormat.Write(solution);
        try
        {
            Disk.WriteAtomically(Path, [.. Hash(Key, content), .. content]);
        }
        catch (Exception fault) when (IsDiskFault(fault))
        {
            // A cache that cannot be written costs the next build its time, and nothing else.
        }
    }

    private static bool IsDiskFault(Exception fault) =>
        fault is IOException or UnauthorizedAccessException or NotSupportedException or ArgumentException;

    private static byte[] BuildOf(Type type) => type.Module.ModuleVersionId.ToByteArray();

    private static byte[] Hash(byte[] first, byte[] second)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(first);
        hash.AppendData(second);
        return hash.GetHashAndReset();
    }
}
