using System.IO.Compression;
using System.Text;
using InvariantDsl.Audit;
using InvariantDsl.Cli.Inspection;
using InvariantDsl.Model;

namespace InvariantDsl.Cli.Files;

/// <summary>A set as an .npz file. It holds plain arrays, so <c>numpy.load</c> needs no pickle.</summary>
internal static class NumPyArchive
{
    public static void Write(Stream stream, Problem problem, ConvexPiece[] set, double[] reach, double[]? estimateError)
    {
        using var archive = new ZipArchive(stream, ZipArchiveMode.Create, leaveOpen: true);
        var (n, lifted) = (problem.States.Length, Array.FindAll(set, piece => piece.IsLifted));
        AddPieces(archive, "", Array.FindAll(set, piece => !piece.IsLifted), n);
        AddPieces(archive, "lifted_", lifted, n);
        AddColumns(archive, "lifted_G", lifted, n, set.Max(piece => piece.PlanLength));
        Add(archive, "reach", "<f8", $"{n},", data => Array.ForEach(reach, data.Write));
        AddNames(archive, "states", problem.States);
        AddNames(archive, "inputs", problem.Inputs);
        if (problem.MeasuredNames() is [_, ..] measured)
        {
            AddNames(archive, "measured", measured);
        }

        if (estimateError is not null)
        {
            Add(archive, "estimate_error", "<f8", $"{n},", data => Array.ForEach(estimateError, data.Write));
        }
    }

    private static void AddPieces(ZipArchive archive, string prefix, ConvexPiece[] pieces, int stateCount)
    {
        var rows = pieces.SelectMany(piece => piece.Rows).ToList();
        AddColumns(archive, prefix + "H", pieces, 0, stateCount);
        Add(archive, prefix + "h", "<f8", $"{rows.Count},", data => rows.ForEach(row => data.Write(row.Offset)));
        Add(archive, prefix + "starts", "<i4", $"{pieces.Length},", data =>
        {
            var start = 0;
            foreach (var piece in pieces)
            {
                data.Write(start);
                start += piece.Rows.Length;
            }
        });
    }

    /// <summary>Rows that are too short are filled up with zeros.</summary>
    private static void AddColumns(ZipArchive archive, string key, ConvexPiece[] pieces, int first, int count)
    {
        var rows = pieces.SelectMany(piece => piece.Rows).ToList();
        var entries = rows.SelectMany(row => Enumerable.Range(first, count).Select(row.Normal.ElementAtOrDefault)).ToList();
        Add(archive, key, "<f8", $"{rows.Count}, {count}", data => entries.ForEach(data.Write));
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
