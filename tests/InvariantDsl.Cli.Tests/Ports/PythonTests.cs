namespace InvariantDsl.Cli.Tests.Ports;

[Collection(nameof(InstalledTool))]
public sealed class PythonTests(InstalledTool tool) : Session(tool)
{
    private const string Python = FactWithNumPyAttribute.Python;

    [FactWithNumPy("cc")]
    public void A_session_gives_the_bits_of_the_CSharp_and_refuses_wrong_shapes() =>
        AssertSameBits(".py", "CC=cc -Wall -Wextra -pedantic -Werror", Python, "-W", "error", "replay.py");

    [FactWithNumPy("cc")]
    public void The_manuals_example_is_built_once_by_processes_that_start_together_and_then_needs_no_compiler()
    {
        Emit(Block("python.md", "Python and MATLAB", "inv"), "cart.py");
        Write("use.py", Block("python.md", "Python", "python"));
        Write("counting", "echo >> \"$INVARIANT_CACHE/../builds\"; exec cc \"$@\"");
        string[] use = [$"CC=sh '{PathOf("counting")}'", Python, "use.py"];
        void AssertPrints(Outcome outcome) =>
            Assert.Equal("[ True False]\nTrue [0.12]\n[-1.] CORRECTED\n", outcome.Exits(0).Output);

        var missing = Start("CC=", "PATH=" + Folder, Python, "use.py").Finish().Exits(1).Error;
        Assert.Contains("ImportError: cart needs a C compiler once, and none was found. Install one", missing);
        Assert.Contains("could not be compiled", Start("CC=false", Python, "use.py").Finish().Exits(1).Error);

        Enumerable.Range(0, 4).Select(_ => Start(use)).ToList().ForEach(process => AssertPrints(process.Finish()));
        AssertPrints(Start("CC=", "PATH=" + Folder, Python, "use.py").Finish());
        Assert.Single(File.ReadAllLines(PathOf("builds")));
        Assert.Empty(Directory.GetDirectories(Cache));

        // A damaged library is built again, and a cache that cannot be made is done without.
        File.WriteAllText(Directory.GetFiles(Cache, "*.so").Single(), "damaged");
        AssertPrints(Start(use).Finish());
        AssertPrints(Start("INVARIANT_CACHE=" + PathOf("use.py/cache"), Python, "use.py").Finish());
    }

    [FactWithNumPy("cc")]
    public void The_recipe_shields_a_policy_that_would_hit_the_pillar()
    {
        Emit(Block("recipes.md", "A safety filter", "inv"), "drone.py");
        var recipe = Block("recipes.md", "Shielding a learned policy", "python");

        Start(Python, Write("shielded.py", recipe)).Finish().Exits(0);
        var bare = Write("bare.py", recipe.Replace("guard.filter(x, action)", "action.clip(-1, 1)"));
        Assert.Contains("AssertionError", Start(Python, bare).Finish().Exits(1).Error);
    }

    [Fact]
    public void A_module_may_not_hide_one_that_it_imports() =>
        Assert.Contains("would hide", Invc("emit", Write("line.inv", Models.Line), "-o", PathOf("platform.py")).Exits(2).Error);
}
