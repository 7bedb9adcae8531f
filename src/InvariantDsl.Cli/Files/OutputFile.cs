using System.Text;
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

    public void WriteText(Action<TextWriter> write) => Write(stream =>
    {
        using var writer = new StreamWriter(stream, new UTF8Encoding(false), leaveOpen: true);
        write(writer);
    });

    public void Write(Action<Stream> write) => Guard(() =>
    {
        var draft = IsDevice ? target : DraftBeside(target);
        try
        {
            using (var stream = new FileStream(draft, IsDevice ? FileMode.Open : FileMode.CreateNew, FileAccess.Write, FileShare.ReadWrite))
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

    private static string DraftBeside(string file) => Path.Combine(Path.GetDirectoryName(file)!, $".invc-{Guid.NewGuid():N}.tmp");

    private string Locate(ModelFile model)
    {
        if (IsDevice)
        {
            return path;
        }

        var file = new FileInfo(path);
        file = file.LinkTarget is null ? file : new FileInfo(file.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
        var fault = file switch
        {
            _ when Directory.Exists(file.FullName) => "it is a folder",
            _ when file.Directory?.Exists != true => "its folder does not exist",

            // Comparing contents sees through links and letter case.
            { Exists: true } when file.Extension.Equals(".inv", StringComparison.OrdinalIgnoreCase)
                || (file.Length > 0 && file.Length == model.Bytes.Length && File.ReadAllBytes(file.FullName).AsSpan().SequenceEqual(model.Bytes))
                => "it is a model, and would be lost",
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
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException || (fault is ArgumentException && path.Trim().Length == 0))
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
