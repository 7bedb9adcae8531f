using InvariantDsl.Language.Binding;
using InvariantDsl.Language.Parsing;
using InvariantDsl.Model;

namespace InvariantDsl.Language;

/// <summary>Reads a model: text, then syntax, then a problem. Whatever the text, it throws only on cancellation.</summary>
internal static class ModelReader
{
    /// <param name="file">UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.</param>
    /// <param name="defines">Expressions to use for constants, by name, in place of the file's.</param>
    /// <param name="cancellation">Stops the reading.</param>
    public static SystemModel Read(
        byte[] file, IReadOnlyDictionary<string, string>? defines = null, CancellationToken cancellation = default) =>
        file.Length > Limits.Bytes ? TooLong() : Read(SourceText.Decode(file), defines, cancellation);

    public static SystemModel Read(
        string text, IReadOnlyDictionary<string, string>? defines = null, CancellationToken cancellation = default)
    {
        if (text.Length > Limits.Characters)
        {
            return TooLong();
        }

        var clean = SourceText.Clean(text);
        var diagnostics = new DiagnosticBag();
        var quota = new Quota(Limits.Work, cancellation);
        Statement[] statements = [];
        if (!diagnostics.Attempt(Location.Start, () => statements = ModelParser.Parse(clean, diagnostics, quota)))
        {
            return Unread(clean, diagnostics.InFileOrder());
        }

        var binder = new ModelBinder(statements, defines, diagnostics, quota);
        var problem = binder.Bind();
        return new(clean, binder.Signature, problem, binder.MethodLocation, diagnostics.InFileOrder());
    }

    private static SystemModel TooLong()
    {
        var error = Limits.Exceeded("The file has too many characters", Limits.Characters);
        return Unread("", [Rules.OverLimit.At(Location.Start, error.Message)]);
    }

    private static SystemModel Unread(string text, Diagnostic[] diagnostics) =>
        new(text, new(null, null, [], []), null, Location.Start, diagnostics);
}
