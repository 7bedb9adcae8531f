using System.Diagnostics;

namespace InvariantDsl.Cli.Tests.Support;

/// <summary>The tool, packed and installed once per run. It is built in a folder of its own, to disturb no other build.</summary>
public sealed class InstalledTool : Workspace
{
    private readonly string scratch = Directory.CreateTempSubdirectory("invc-pack").FullName;

    public InstalledTool()
    {
        var project = Path.Combine(Repository.Root, "src", "InvariantDsl.Cli");
        try
        {
            Dotnet(
                Repository.Root,
                "pack",
                project,
                "--artifacts-path",
                scratch,
                "-o",
                Folder,
                "-p:RunAnalyzers=false",
                "--disable-build-servers"
            );
        }
        finally
        {
            Directory.Delete(scratch, recursive: true);
        }

        Write(
            "nuget.config",
            """<configuration><packageSources><clear /><add key="here" value="." /></packageSources></configuration>"""
        );
        Dotnet(Folder, "tool", "install", "InvariantDsl.Tool", "--tool-path", "tool", "--configfile", "nuget.config");
    }

    public string Package => Directory.GetFiles(Folder, "*.nupkg").Single();

    public string Command => Path.Combine(Folder, "tool", "invc");

    public Process Start(string folder, params string[] arguments) => Programs.Start(folder, Command, arguments);

    private static void Dotnet(string folder, params string[] arguments) =>
        Programs.Start(folder, "dotnet", arguments).Finish().Exits(0);
}

[CollectionDefinition(nameof(InstalledTool))]
public sealed class SharedInstallation : ICollectionFixture<InstalledTool>;
