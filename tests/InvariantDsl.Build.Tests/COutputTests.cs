namespace InvariantDsl.Build.Tests;

[Collection(nameof(PackedSolution))]
public class COutputTests(PackedSolution packed)
{
    [Fact]
    public void The_build_keeps_the_C_current_and_touches_it_only_when_it_changes()
    {
        var app = new Consumer(packed, Consumer.Program + "<InvariantCDirectory>firm ware/#c</InvariantCDirectory>").WithCart();
        var (source, header) = (app["firm ware/#c/cart.c"], app["firm ware/#c/cart.h"]);
        app.Write("spare_gimbal.inv", Models.Gimbal);

        app.Build().Succeeds();
        new Command(Path.Combine(packed.ToolFolder, "invc"), app.Root, ["emit", "cart.inv", "-o", "cart.c"]).Succeeds();
        Assert.Equal(File.ReadAllText(app["cart.c"]), File.ReadAllText(source));
        Assert.Equal(4, Directory.GetFiles(app["firm ware/#c"]).Length);

        // Nothing is compiled, and yet a lost file comes back.
        var written = File.GetLastWriteTimeUtc(source);
        File.Delete(header);
        app.Build().Succeeds();
        Assert.Equal(File.ReadAllText(app["cart.h"]), File.ReadAllText(header));
        Assert.Equal(written, File.GetLastWriteTimeUtc(source));

        File.Delete(app["spare_gimbal.inv"]);
        Array.ForEach(Directory.GetFiles(app["firm ware/#c"]).Except([source, header]).ToArray(), File.Delete);
        app.Write("cart.inv", Models.Cart + "\nrequire v <= 1.75\n");
        app.Build().Succeeds();
        Assert.Contains("v <= 1.75", File.ReadAllText(source));
        Assert.Equal(2, Directory.GetFiles(app["firm ware/#c"]).Length);

        app.Write("other/cart.inv", "namespace Other\n" + Models.Cart);
        Assert.Contains("error INV200: The C file cart.c already comes from", app.Build().Fails());
    }

    [Fact]
    public void The_build_replaces_no_hand_written_file_and_hides_no_system_header()
    {
        const string Folder = "Ann's (#1), `c`", Mine = "/* It's mine: $(50%25); `x` */\n";
        var app = new Consumer(packed, Consumer.Program + $"<InvariantCDirectory>{Folder}</InvariantCDirectory>").WithCart();
        string[] Names() =>
            [.. Directory.GetFiles(app[Folder]).Select(path => Path.GetFileName(path)).Order(StringComparer.Ordinal)];
        app.Write("limits.inv", Models.Cart);
        app.Write("time.inv", Models.Cart);
        app.Write(Folder + "/limits.h", "/*\n * InvariantDsl wrote this file from limits.inv.\n */\n");
        app.Write(Folder + "/time.h", Mine);
        app.Write(Folder + "/cart.h", Mine);

        Assert.Matches("error INV302: .*cart.h: InvariantDsl did not write", app.Build().Fails());
        Assert.Equal(["cart.h", "limits.h", "time.h"], Names());
        Assert.Equal(Mine, File.ReadAllText(app[Folder + "/cart.h"]));

        File.Delete(app[Folder + "/cart.h"]);
        app.Build().Succeeds();
        Assert.Equal(["cart.c", "cart.h", "limits-model.h", "limits.c", "time-model.h", "time.c", "time.h"], Names());
        Assert.Contains("#include \"limits-model.h\"", File.ReadAllText(app[Folder + "/limits.c"]));
        Assert.Contains("bool limits_contains(", File.ReadAllText(app[Folder + "/limits-model.h"]));
    }
}
