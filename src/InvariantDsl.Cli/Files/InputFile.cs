using InvariantDsl.Model;

namespace InvariantDsl.Cli.Files;

internal static class InputFile
{
    /// <summary>Reads a file or a pipe to its end, but refuses one that has none in sight.</summary>
    public static byte[] Read(string path, int mostBytes)
    {
        try
        {
            using var file = File.OpenRead(path);
            using var whole = new MemoryStream();
            var block = new byte[1 << 16];
            while (file.Read(block) is > 0 and var count)
            {
                whole.Write(block, 0, count);
                if (whole.Length > mostBytes)
                {
                    throw new IOException($"it is larger than {mostBytes >> 20} MB");
                }
            }

            return whole.ToArray();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var reason = fault switch
            {
                _ when Directory.Exists(path) => "it is a folder",
                FileNotFoundException or DirectoryNotFoundException or ArgumentException => "there is no such file",
                UnauthorizedAccessException => "permission is denied",
                _ => fault.Message.TrimEnd('.'),
            };
            throw new ToolException(Rules.UnreadableFile, $"Cannot read '{path}': {reason}.");
        }
    }
}
