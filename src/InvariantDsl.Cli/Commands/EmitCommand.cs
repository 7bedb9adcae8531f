using System.CommandLine;
using InvariantDsl.Cli.Files;
using InvariantDsl.Emit.C;
using InvariantDsl.Emit.CSharp;
using InvariantDsl.Emit.Matlab;
using InvariantDsl.Emit.Python;
using InvariantDsl.Model;

namespace InvariantDsl.Cli.Commands;

internal sealed class EmitCommand()
    : ModelCommand(
        "emit",
        "Writes the controller in C#, C, Python or MATLAB.",
        ["emit cart.inv -o Cart.cs", "emit cart.inv -o cart.c", "emit cart.inv -o cart.py", "emit cart.inv -o cart.m"],
        Output
    )
{
    private static readonly Destination Output = new(
        "A C#, .py or .m file, or a .c file, which gets its .h beside it. Without it, C# goes to standard output.",
        required: false);

    protected override int Run(Job job, ParseResult parsed)
    {
        var modelName = Path.GetFileName(job.File.Path);
        if (parsed.GetValue(Output) is { } path && Path.GetExtension(path) is ".c" or ".C" or ".h" or ".H")
        {
            WriteC(job, modelName, path);
            return 0;
        }

        var emit = EmitterFor(parsed.GetValue(Output) ?? "");
        var write = Output.Text(parsed, job);
        var source = emit(job.File.Model, job.Controller(), modelName);
        write(writer => writer.Write(source));
        return 0;
    }

    /// <summary>For the languages that take one file. A name that cannot work is refused before the solve.</summary>
    private static Func<SystemModel, Composition, string, string> EmitterFor(string path)
    {
        var name = Path.GetFileNameWithoutExtension(path);
        return Path.GetExtension(path).ToUpperInvariant() switch
        {
            ".PY" when PythonEmitter.HidesImport(name) => throw ToolException.BadCall(
                $"'{name}.py' would hide a module that it needs. Choose another name, as in '-o {name}_model.py'."),
            ".PY" => PythonEmitter.Emit,
            ".M" when !MatlabEmitter.CanName(name) => throw ToolException.BadCall(
                $"MATLAB names a class after its file, and '{name}' is taken or is no name there. "
                + "Use a letter and up to 62 letters, digits and underscores, as in '-o cart_model.m'."),
            ".M" => (model, controller, modelName) => MatlabEmitter.Emit(model, controller, modelName, name),
            _ => (model, controller, modelName) => CSharpEmitter.Emit(model, controller, modelName, rootNamespace: null),
        };
    }

    /// <summary>The path names either file of the pair.</summary>
    private static void WriteC(Job job, string modelName, string path)
    {
        string Named(string ending) =>
            path.EndsWith(ending, StringComparison.OrdinalIgnoreCase) ? path : Path.ChangeExtension(path, ending);
        var headerName = Path.GetFileName(Named(".h"));
        if (!CText.CanInclude(headerName))
        {
            throw ToolException.BadCall(
                "C cannot include a file with a quote, a backslash, '??' or a control character in its name.");
        }

        var source = new OutputFile(Named(".c"), job.File, job.Host.Cancellation);
        var header = new OutputFile(Named(".h"), job.File, job.Host.Cancellation);
        var unnamed = Named(".c") == path ? header : source;
        unnamed.RefuseIfHandWritten();
        var files = CEmitter.Emit(job.File.Model, job.Controller(), modelName, headerName);

        // Solving can take minutes.
        unnamed.RefuseIfHandWritten();
        header.WriteText(writer => writer.Write(files.Header));
        source.WriteText(writer => writer.Write(files.Source));
        if (CHeaders.HidesSystemHeader(headerName))
        {
            var advice = $"Choose another name, as in '-o {Path.GetFileNameWithoutExtension(headerName)}-model.c'.";
            var message = $"'{headerName}' hides the system's header wherever its folder is on the include path. {advice}";
            job.Screen.Diagnostic("invc", Rules.HiddenHeader.At(Location.Start, message));
        }
    }
}
