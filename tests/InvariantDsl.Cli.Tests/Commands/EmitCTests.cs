using System.Text.RegularExpressions;

namespace InvariantDsl.Cli.Tests.Commands;

public sealed class EmitCTests : Workspace
{
    private const string Small = "state x\ninput u\nnext x = x + u\nrequire abs([x; u]) <= 1\n";

    [Theory]
    [InlineData("my filter.c")]
    [InlineData("my filter.h")]
    public void Either_name_writes_the_pair_and_the_model_gives_the_prefix(string output)
    {
        Invc("emit", Write("cart_pole.inv", Small), "-o", PathOf(output)).Exits(0);

        Assert.Equal(["cart_pole.inv", "my filter.c", "my filter.h"], FileNames);
        Assert.Contains("#include \"my filter.h\"", File.ReadAllText(PathOf("my filter.c")));
        Assert.Contains("bool cart_pole_contains(const cart_pole_real x[]);", File.ReadAllText(PathOf("my filter.h")));
    }

    [Fact]
    public void Neither_file_is_written_unless_both_can_be()
    {
        var model = Write("cart.inv", Small);
        Directory.CreateDirectory(PathOf("cart.h"));

        Assert.Contains("it is a folder", Invc("emit", model, "-o", PathOf("cart.c")).Exits(2).Error);
        Assert.Contains("C cannot include", Invc("emit", model, "-o", PathOf("a\"b.c")).Exits(2).Error);
        Invc("emit", Write("cart.inv", Small.Replace("x + u", "x + u + 2")), "-o", PathOf("other.c")).Exits(1);
        Assert.Equal(["cart.h", "cart.inv"], FileNames);
    }

    [Theory]
    [InlineData("cart.c", "cart.h")]
    [InlineData("cart.h", "cart.c")]
    public void The_file_that_was_not_named_is_replaced_only_if_it_was_generated(string named, string other)
    {
        const string Mine = "/* InvariantDsl wrote this file from nothing: I did. */\n";
        const string Older = "/*\r\n * InvariantDsl wrote this file from wagon.inv.\r\n */\r\n";
        string[] emit = ["emit", Write("cart.inv", Small), "-o", Write(named, Mine)];

        Write(other, Mine);
        Assert.Contains($"{other}': invc did not write", Invc(emit).Exits(2).Error.Replace("\n", " "));
        Assert.All([named, other], name => Assert.Equal(Mine, File.ReadAllText(PathOf(name))));

        Write(other, Older);
        Invc(emit).Exits(0);
        Assert.Equal("", Invc(emit).Exits(0).Error);
        Assert.All([named, other], name => Assert.Contains("cart_contains", File.ReadAllText(PathOf(name))));
    }

    [Theory]
    [InlineData("limits", true)]
    [InlineData("Time", true)]
    [InlineData("SEMAPHORE", true)]
    [InlineData("limits-model", false)]
    public void A_header_keeps_its_given_name_with_a_warning_where_it_hides_the_systems(string name, bool hides)
    {
        var told = Invc("emit", Write("limits.inv", Small), "-o", PathOf(name + ".c")).Exits(0).Error;
        Assert.Equal(hides, told.Contains("INV305"));
        Assert.Contains("limits_contains", File.ReadAllText(PathOf(name + ".h")));
    }

    [FactWithAll("cmake", "make", "cc")]
    public void The_manuals_CMake_rule_builds_its_example_and_follows_the_model()
    {
        var manual = File.ReadAllText(Path.Combine(Repository.Root, "docs", "c.md"));
        foreach (Match file in Regex.Matches(manual, @"(?s)`(\w+\.\w+)`:\n\n```\w+\n(.*?)```"))
        {
            Write(file.Groups[1].Value, file.Groups[2].Value);
        }

        // CMake cannot build in a folder with a hash in its name.
        var build = Directory.CreateTempSubdirectory("invc ").FullName;
        Array.ForEach(FileNames, name => File.Move(PathOf(name), Path.Combine(build, name)));
        string BuildAndRun()
        {
            Run(build, "cmake", "--build", "out");
            return Run(build, Path.Combine(build, "out", "example")).Trim();
        }

        Run(build, "cmake", "-B", "out", Tool);
        Assert.Equal(Regex.Match(manual, @"prints (\S+) \*/").Groups[1].Value, BuildAndRun());

        File.WriteAllText(Path.Combine(build, "cart.inv"), File.ReadAllText(Path.Combine(build, "cart.inv")).Replace("6", "60"));
        Assert.Equal("0.5", BuildAndRun());
        Directory.Delete(build, recursive: true);
    }

    [FactWithAll("arm-none-eabi-gcc", "qemu-system-arm", "cmake", "make")]
    public void The_sample_keeps_its_limits_on_a_Cortex_M4F_only_with_the_filter()
    {
        var sample = Path.Combine(Repository.Root, "samples", "CortexM");
        var build = Directory.CreateTempSubdirectory("invc ").FullName;

        Run(build, "cmake", sample, "--toolchain", Path.Combine(sample, "cortex-m4f.cmake"), Tool);
        var output = Run(build, "cmake", "--build", ".", "--target", "run");

        Assert.Matches(@"Without the guard: +[1-9]\d* of 3000 steps break a limit", output);
        Assert.Matches(@"With the guard: +0 of 3000 .* gets +[89]\d\d mm .* [1-9]\d* inputs corrected, 0 recovering", output);
        Directory.Delete(build, recursive: true);
    }

    private static string Tool => "-DINVC=dotnet;" + Path.Combine(AppContext.BaseDirectory, "invc.dll");

    private static string Run(string folder, string program, params string[] arguments) =>
        Programs.Start(folder, program, arguments).Finish().Exits(0).Output;
}
