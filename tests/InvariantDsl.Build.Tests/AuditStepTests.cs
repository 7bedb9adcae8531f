namespace InvariantDsl.Build.Tests;

[Collection(nameof(PackedSolution))]
public class AuditStepTests(PackedSolution packed)
{
    private const string Audited = Consumer.Program + "<InvariantAudit>true</InvariantAudit>";

    [Fact]
    public void The_installed_tool_is_asked_for_and_then_audits_the_model()
    {
        var app = new Consumer(packed, Audited).WithCart();

        FindToolIn(app, null);
        Assert.Matches("error INV210: .*dotnet tool install --global InvariantDsl.Tool", app.Build().Fails());

        FindToolIn(app, packed.ToolFolder);
        Assert.Contains("cart.inv found nothing", app.Build().Succeeds());
    }

    /// <summary>A script stands in for the tool, since no sound controller makes the real one find anything.</summary>
    [NeedsFact("sh")]
    public void Only_a_pass_lets_the_build_through_and_only_a_pass_is_remembered()
    {
        const string Awkward = "it's $HOME & `more`.inv";
        var app = new Consumer(packed, Audited + "<InvariantAuditSeconds>7</InvariantAuditSeconds>").WithCart();
        app.Write(Awkward, Models.Gimbal);
        app.Write("fake/invc", """
            #!/bin/sh
            [ "$1" = verify ] || exit 0
            echo "$2" >> audited.txt
            echo "Told $3 $4; 100% sure." >&2
            exit $VERDICT
            """);
        new Command("chmod", app.Root, ["+x", "fake/invc"]).Succeeds();
        FindToolIn(app, app["fake"]);
        Command Build(string verdict)
        {
            File.WriteAllText(app["audited.txt"], "");
            app.Environment["VERDICT"] = verdict;
            return app.Build();
        }

        Assert.Matches("cart.inv : error INV211: .*Told --seconds 7; 100% sure", Build("1").Fails());
        Assert.Contains("cart.inv : error INV212: The audit did not finish", Build("3").Fails());
        Assert.Contains("exit code 2", Build("2").Fails());

        Build("0").Succeeds();
        Assert.Equal([app["cart.inv"], app[Awkward]], File.ReadAllLines(app["audited.txt"]));

        app.Write("Other.cs", "class Other;");
        Build("1").Succeeds();
        Assert.Empty(File.ReadAllLines(app["audited.txt"]));
    }

    private static void FindToolIn(Consumer app, string? folder) => app.Environment["PATH"] =
        string.Join(Path.PathSeparator, Command.SearchPath.Except(Command.FoldersWith("invc")).Prepend(folder).OfType<string>());
}
