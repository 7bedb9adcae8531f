using System.Runtime.ExceptionServices;
using InvariantDsl.Diagnostics;
using InvariantDsl.Dynamics;
using InvariantDsl.Language.Binding;
using InvariantDsl.Language.Parsing;
using InvariantDsl.Model;

namespace InvariantDsl.Language;

/// <summary>Reads a model: text, syntax, equations, a problem. Whatever the text, it throws only on cancellation.</summary>
internal static class ModelReader
{
    /// <summary>Many times what the deepest nesting takes. Only the pages in use cost memory.</summary>
    private const int StackBytes = 16 << 20;

    /// <param name="file">UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.</param>
    /// <param name="defines">Expressions to use for constants, by name, in place of the file's.</param>
    /// <param name="cancellation">Stops the reading.</param>
    public static SystemModel Read(
        byte[] file, IReadOnlyDictionary<string, string>? defines = null, CancellationToken cancellation = default) =>
        file.Length > Limits.Bytes ? TooLong() : Read(SourceText.Decode(file), defines, cancellation);

    public static SystemModel Read(
        string text, IReadOnlyDictionary<string, string>? defines = null, CancellationToken cancellation = default) =>
        ReadWithBindings(text, defines, cancellation).Model;

    /// <summary>The bindings are null where the text cannot be cut into statements.</summary>
    public static (SystemModel Model, Bindings? Bindings) ReadWithBindings(
        string text, IReadOnlyDictionary<string, string>? defines, CancellationToken cancellation)
    {
        if (text.Length > Limits.Characters)
        {
            return (TooLong(), null);
        }

        // A stack overflow would end the compiler, and there is no telling how much stack the caller has left.
        (SystemModel, Bindings?) result = default;
        ExceptionDispatchInfo? failure = null;
        var thread = new Thread(Run, StackBytes) { IsBackground = true };
        thread.Start();
        thread.Join();
        failure?.Throw();
        return result;

        void Run()
        {
            try
            {
                result = ReadOnThisThread(text, defines, cancellation);
            }
            catch (Exception exception)
            {
                failure = ExceptionDispatchInfo.Capture(exception);
            }
        }
    }

    private static (SystemModel, Bindings?) ReadOnThisThread(
        string text, IReadOnlyDictionary<string, string>? defines, CancellationToken cancellation)
    {
        var clean = SourceText.Clean(text);
        var diagnostics = new DiagnosticBag();
        var quota = new Quota(Limits.Work, cancellation);
        Statement[] statements = [];
        if (!diagnostics.Attempt(Location.Start, () => statements = ModelParser.Parse(clean, diagnostics, quota)))
        {
            return (Unread(clean, diagnostics.InFileOrder()), null);
        }

        var binder = new ModelBinder(statements, defines, diagnostics, quota);
        var equations = binder.BindEquations();
        var plant = equations is null ? null : new Discretization(equations, diagnostics, quota);
        var problem = binder.BindLimits(equations) is { } limits ? plant!.Complete(limits) : null;
        var model = new SystemModel(clean, binder.Signature, problem, binder.MethodLocation, diagnostics.InFileOrder())
        {
            Listing = problem is null ? "" : Listing.Of(statements, defines),
            PrecisionLocation = binder.PrecisionLocation,
            StartLocation = binder.StartLocation,
            LimitLines = binder.LimitLines,
            Guard = binder.Guard,
            HasRoundSets = binder.HasRoundSets,
        };
        return (model, new(binder.Symbols, binder.Variables, plant?.CertainStep, equations?.SampleTime));
    }

    private static SystemModel TooLong()
    {
        var error = Limits.Exceeded("The file has too many characters", Limits.Characters);
        return Unread("", [Rules.OverLimit.At(Location.Start, error.Message)]);
    }

    private static SystemModel Unread(string text, Diagnostic[] diagnostics) =>
        new(text, new(null, null, [], []), null, Location.Start, diagnostics);
}
