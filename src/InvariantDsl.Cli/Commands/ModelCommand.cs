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

    /// <summary>The expressions that an option gives to constants.</summary>
    public static Dictionary<string, string> Constants(ParseResult parsed, Option<string[]> option)
    {
        var values = new Dictionary<string, string>();
        foreach (var define in parsed.GetValue(option) ?? [])
        {
            if (define.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } name, { Length: > 0 } value])
            {
                throw ToolException.BadCall($"{option.Name} takes name=value, not '{define}'.");
            }

            if (!values.TryAdd(name, value))
            {
                throw ToolException.BadCall($"{option.Name} gives '{name}' twice.");
            }
        }

        return values;
    }

    public int Run(ParseResult parsed, Host host) =>
        Run(new Job(ModelFile.Read(parsed.GetRequiredValue(model), Constants(parsed, defines), host.Cancellation), host), parsed);

    /// <returns>The exit code.</returns>
    protected abstract int Run(Job job, ParseResult parsed);
}
