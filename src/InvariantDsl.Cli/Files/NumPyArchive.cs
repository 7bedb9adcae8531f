using System.IO.Compression;
using System.Text;
using InvariantDsl.Model;

namespace InvariantDsl.Cli.Files;

/// <summary>A set as an .npz file. It holds plain arrays, so <c>numpy.load</c> needs no pickle.</summary>
internal static class NumPyArchive
{
    public static void Write(Stream stream, Problem problem, Plane[][] set)
    {
        using var archive = new ZipArchive(stream, ZipArchiveMode.Create, leaveOpen: true);
        var rows = set.SelectMany(piece => piece).ToList();
        var entries = rows.SelectMany(row => row.Normal).ToList();
        Add(archive, "H", "<f8", $"{rows.Count}, {problem.States.Length}", data => entries.ForEach(data.Write));
        Add(archive, "h", "<f8", $"{rows.Count},", data => rows.ForEach(row => data.Write(row.Offset)));
        Add(archive, "starts", "<i4", $"{set.Length},", data =>
        {
            var start = 0;
            foreach (var piece in set)
            {
                data.Write(start);
                start += piece.Length;
            }
        });
        AddNames(archive, "states", problem.States);
        AddNames(archive, "inputs", problem.Inputs);
    }

    private static void AddNames(ZipArchive archive, string key, string[] names)
    {
        var encoded = Array.ConvertAll(names, Encoding.UTF32.GetBytes);
        var width = encoded.Select(name => name.Length).Append(4).Max();
        byte[] padded = [.. encoded.SelectMany(name => name.Concat(new byte[width - name.Length]))];
        Add(archive, key, $"<U{width / 4}", $"{names.Length},", data => data.Write(padded));
    }

    /// <summary>One array in version 1.0 of the .npy format, whose header is padded to a multiple of 64 bytes.</summary>
    private static void Add(ZipArchive archive, string key, string type, string shape, Action<BinaryWriter> write)
    {
        byte[] magic = [0x93, .. "NUMPY"u8, 1, 0];
        var header = $"{{'descr': '{type}', 'fortran_order': False, 'shape': ({shape}), }}";
        header += new string(' ', 63 - (magic.Length + sizeof(ushort) + header.Length) % 64) + '\n';

        var entry = archive.CreateEntry(key + ".npy");
        entry.LastWriteTime = new DateTime(1980, 1, 1); // So that the same set gives the same bytes.
        using var data = new BinaryWriter(entry.Open());
        data.Write(magic);
        data.Write((ushort)header.Length);
        data.Write(Encoding.ASCII.GetBytes(header));
        write(data);
    }
}
