using System.Text;
using InvariantDsl.Emit.C;
using InvariantDsl.Model;

namespace InvariantDsl.Cli.Files;

/// <summary>A file that appears whole or not at all: it is written beside its place, and then renamed.</summary>
internal sealed class OutputFile
{
    private readonly string path;
    private readonly string target;
    private readonly CancellationToken cancellation;

    /// <summary>Refuses at once what can be known to fail, rather than after a long solve.</summary>
    public OutputFile(string path, ModelFile model, CancellationToken cancellation)
    {
        (this.path, this.cancellation) = (path, cancellation);
        target = Guard(() => Locate(model));
    }

    /// <summary>A device such as /dev/stdout must be written to, never replaced.</summary>
    private bool IsDevice => Path.GetDirectoryName(Path.GetFullPath(path)) is "/dev" or "/dev/fd";

    /// <summary>For a C file that the user did not name, which may replace only one that was generated.</summary>
    public void RefuseIfHandWritten() =>
        Guard(() => !IsDevice && new FileInfo(target) is { Exists: true, Length: > 0 } && !CHeaders.IsGenerated(Start())
            ? throw new IOException("invc did not write what is there, and it would be lost. Move it, or choose another output")
            : target);

    public void WriteText(Action<TextWriter> write) =>
        Write(stream =>
        {
            using var writer = new StreamWriter(stream, new UTF8Encoding(false), leaveOpen: true);
            write(writer);
        });

    public void Write(Action<Stream> write) =>
        Guard(() =>
        {
            var (draft, mode) = IsDevice ? (target, FileMode.Append) : (DraftBeside(target), FileMode.CreateNew);
            try
            {
                using (var stream = new FileStream(draft, mode, FileAccess.Write, FileShare.ReadWrite))
                {
                    write(stream);
                    stream.Flush(flushToDisk: !IsDevice);
                }

                cancellation.ThrowIfCancellationRequested();
                Replace(draft);
                return target;
            }
            catch when (!IsDevice)
            {
                File.Delete(draft);
                throw;
            }
        });

    private string Start()
    {
        using var reader = new StreamReader(target);
        var start = new char[CHeaders.BannerLength];
        return new string(start, 0, reader.ReadBlock(start));
    }

    private static string DraftBeside(string file) => Path.Combine(Path.GetDirectoryName(file)!, $".invc-{Guid.NewGuid():N}.tmp");

    /// <summary>Comparing contents sees through links and letter case.</summary>
    private static bool IsModel(FileInfo file, ModelFile model) =>
        file.Extension.Equals(".inv", StringComparison.OrdinalIgnoreCase)
        || (file.Length == model.Bytes.Length && file.Length > 0 && File.ReadAllBytes(file.FullName).SequenceEqual(model.Bytes));

    private string Locate(ModelFile model)
    {
        if (IsDevice)
        {
            return File.Exists(path) ? path : throw new IOException("there is no such device");
        }

        var file = new FileInfo(path);
        file = file.LinkTarget is null ? file : new FileInfo(file.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
        var fault = file switch
        {
            _ when Directory.Exists(file.FullName) => "it is a folder",
            _ when file.Directory?.Exists != true => "its folder does not exist",
            { Exists: true } when IsModel(file, model) => "it is a model, and would be lost",
            { Exists: true, IsReadOnly: true } => "it is read-only",
            _ => null,
        };
        if (fault is not null)
        {
            throw new IOException(fault);
        }

        File.Create(DraftBeside(file.FullName), 1, FileOptions.DeleteOnClose).Dispose();
        return file.FullName;
    }

    private void Replace(string draft)
    {
        if (IsDevice)
        {
            return;
        }

        if (!OperatingSystem.IsWindows() && File.Exists(target))
        {
            File.SetUnixFileMode(draft, File.GetUnixFileMode(target));
        }

        File.Move(draft, target, overwrite: true);
    }

    private string Guard(Func<string> work)
    {
        try
        {
            return work();
        }
        catch (Exception fault)
            when (fault is IOException or UnauthorizedAccessException || (fault is ArgumentException && path.Trim().Length == 0))
        {
            var reason = fault switch
            {
                UnauthorizedAccessException => "permission is denied",
                FileNotFoundException => "no file can be made there",
                ArgumentException => "it is no file name",
                _ => fault.Message.TrimEnd('.'),
            };
            throw new ToolException(Rules.UnwritableFile, $"Cannot write '{path}': {reason}.");
        }
    }
}
