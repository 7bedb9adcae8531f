namespace InvariantDsl.Build.Tests;

/// <summary>A test that is skipped, with a message, where a program is not on the PATH.</summary>
public sealed class NeedsFactAttribute : FactAttribute
{
    public NeedsFactAttribute(params string[] programs) => (Programs, Skip) = (programs, Lacking(programs));

    public string[] Programs { get; }

    internal static string? Lacking(string[] programs) =>
        programs.All(program => Command.FoldersWith(program).Any())
            ? null
            : $"This test needs {string.Join(" and ", programs)} on the PATH.";
}

/// <inheritdoc cref="NeedsFactAttribute"/>
public sealed class NeedsTheoryAttribute : TheoryAttribute
{
    public NeedsTheoryAttribute(params string[] programs) => (Programs, Skip) = (programs, NeedsFactAttribute.Lacking(programs));

    public string[] Programs { get; }
}

/// <summary>A test that is skipped, with a message, unless the system's Python has NumPy.</summary>
public sealed class NeedsNumPyFactAttribute : FactAttribute
{
    public const string Python = "/usr/bin/python3";

    private static readonly string[] Probe = ["-c", "import importlib.util as modules; print(modules.find_spec('numpy'))"];

    public NeedsNumPyFactAttribute() =>
        Skip = File.Exists(Python) && new Command(Python, "/", Probe).Succeeds().Contains("numpy")
            ? null
            : $"This test needs {Python} with NumPy.";
}
