using System.CommandLine;
using InvariantDsl.Cli.Files;
using InvariantDsl.Cli.Terminal;

namespace InvariantDsl.Cli.Commands;

/// <summary>What all commands share: a model, its overridden constants, and examples for the help.</summary>
internal abstract class ModelCommand : Command
{
    private readonly Argument<string> model = new("MODEL") { Description = "The .inv file." };

    private readonly Option<string[]> defines = new("--define", "-D")
    {
        Description = "Overrides a const of the model. May be repeated.",
        HelpName = "name=value",
    };

    protected ModelCommand(string name, string description, string[] examples, params Option[] options)
        : base(name, description)
    {
        Examples = examples;
        Add(model);
        Array.ForEach(options, Add);
        Add(defines);
    }

    public string[] Examples { get; }

    public int Run(ParseResult parsed, Host host) =>
        Run(new Job(ModelFile.Read(parsed.GetRequiredValue(model), Defines(parsed), host.Cancellation), host), parsed);

    /// <returns>The exit code.</returns>
    protected abstract int Run(Job job, ParseResult parsed);

    private Dictionary<string, string> Defines(ParseResult parsed)
    {
        var values = new Dictionary<string, string>();
        foreach (var define in parsed.GetValue(defines) ?? [])
        {
            if (define.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } name, { Length: > 0 } value])
            {
                throw ToolException.BadCall($"--define takes name=value, not '{define}'.");
            }

            if (!values.TryAdd(name, value))
            {
                throw ToolException.BadCall($"--define gives '{name}' twice.");
            }
        }

        return values;
    }
}
