namespace InvariantDsl.Build.Tests;

/// <summary>A test that is skipped, with a message, where a program is not on the PATH.</summary>
public sealed class NeedsFactAttribute : FactAttribute
{
    public NeedsFactAttribute(string program)
    {
        Program = program;
        Skip = Command.FoldersWith(program).Any() ? null : $"This test needs {program} on the PATH.";
    }

    public string Program { get; }
}
