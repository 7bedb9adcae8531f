namespace InvariantDsl.Build.Tests;

/// <summary>The cache, through real builds.</summary>
[Collection(nameof(PackedSolution))]
public class BuildCacheTests(PackedSolution packed)
{
    [Fact]
    public void Only_a_change_of_meaning_is_solved_again_and_cleaning_forgets()
    {
        var app = new Consumer(packed).WithCart();
        int Solves() => Scratch.CountSolves(app.Cache, () => app.Build().Succeeds());

        Assert.Equal(1, Solves());

        app.Write("Other.cs", "class Other;");
        app.Write("cart.inv", "# Now with a comment.\n" + Models.Cart.Replace("0.5", "1/2"));
        Assert.Equal(0, Solves());
        Assert.Equal("True", app.Run());

        app.Write("cart.inv", Models.Cart.Replace("<= 6", "<= 1"));
        Assert.Equal(1, Solves());
        Assert.Equal("False", app.Run());

        // A renamed file keeps its date, yet the class that the program uses is gone.
        File.Move(app["cart.inv"], app["wagon.inv"]);
        Assert.Contains("error CS0234", app.Build().Fails());

        app.Dotnet("clean").Succeeds();
        Assert.False(Directory.Exists(app.Cache));
    }

    [Fact]
    public void Two_builds_at_once_share_one_cache_which_cleaning_leaves()
    {
        var shared = packed.NewFolder("cache #1");
        var properties = Consumer.Program + $"<InvariantCacheDirectory>{shared}</InvariantCacheDirectory>";
        var apps = Enumerable.Range(0, 3).Select(_ => new Consumer(packed, properties).WithCart()).ToArray();

        // Each has a compiler of its own, so nothing but the folder stands between them.
        using var first = apps[0].Build("-p:UseSharedCompilation=false");
        using var second = apps[1].Build("-p:UseSharedCompilation=false");
        first.Succeeds();
        second.Succeeds();
        apps[1].Dotnet("clean").Succeeds();

        Assert.Single(Directory.GetFiles(shared));
        Assert.Equal(0, Scratch.CountSolves(shared, () => apps[2].Build().Succeeds()));
        Assert.Equal(("True", "True"), (apps[0].Run(), apps[2].Run()));
        Assert.False(Directory.Exists(apps[2].Cache));
    }

    [Fact]
    public void A_build_killed_midway_loses_only_the_unfinished_model()
    {
        var app = new Consumer(packed).WithCart();
        app.Write("slow.inv", Models.Endless);
        using (var build = app.Build("-p:UseSharedCompilation=false"))
        {
            while (!build.HasExited && Scratch.Solves(app.Cache).Count == 0)
            {
                Thread.Sleep(20);
            }

            Assert.False(build.HasExited);
        }

        app.Write("slow.inv", Models.Gimbal);

        Assert.Equal(1, Scratch.CountSolves(app.Cache, () => app.Build().Succeeds()));
        Assert.Equal("True", app.Run());
    }
}
