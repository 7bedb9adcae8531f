namespace InvariantDsl.Cli.Tests.Ports;

[Collection(nameof(InstalledTool))]
public sealed class MatlabTests(InstalledTool tool) : Session(tool)
{
    private static readonly string[] Octave = ["octave-cli", "--no-history", "--norc", "--quiet"];

    [FactWithAll("octave-cli", "mkoctfile", "cc")]
    public void A_session_gives_the_bits_of_the_CSharp_and_refuses_wrong_shapes() =>
        AssertSameBits(".m", [.. Octave, "replay.m"]);

    [FactWithAll("octave-cli", "mkoctfile", "cc")]
    public void The_manuals_example_runs_in_sessions_that_start_together_and_then_needs_no_compiler()
    {
        Directory.CreateDirectory(PathOf("models"));
        Emit(Block("python.md", "Python and MATLAB", "inv"), "models/cart.m");
        string[] use = [.. Octave, Write("use.m", "addpath models\n" + Block("python.md", "MATLAB and Octave", "matlab"))];
        void AssertPrints(Outcome outcome) => Assert.Equal(new Outcome(0, "1 0\n1 0.12\n-1 1\n", ""), outcome);

        Assert.Contains("Install a C compiler", Start(["CC=false", .. use]).Finish().Exits(1).Error);
        Enumerable.Range(0, 2).Select(_ => Start(use)).ToList().ForEach(process => AssertPrints(process.Finish()));
        AssertPrints(Start(["CC=false", .. use]).Finish());
        Assert.EndsWith(".mex", Assert.Single(Directory.GetFileSystemEntries(Assert.Single(Directory.GetDirectories(Cache)))));
    }

    [FactWith("cc")]
    public void The_code_for_Simulinks_block_brakes_the_servo()
    {
        Invc("emit", Write("servo.inv", Block("recipes.md", "Firmware in C", "inv")), "-o", PathOf("servo.c")).Exits(0);
        Write("main.c", Block("recipes.md", "Simulink", "c") + """
            int main(void)
            {
                float x[] = { 0.7f, 5 }, desired[] = { 2 }, u[1];
                block_start();
                return !(block_output(x, desired, u) == 1 && u[0] < 0);
            }
            """);

        Start("cc", "-Wall", "-Werror", "main.c", "servo.c", "-lm", "-o", "block").Finish().Exits(0);
        Start("./block").Finish().Exits(0);
    }

    [Theory]
    [InlineData("my cart.m")]
    [InlineData("2axis.m")]
    [InlineData("é.m")]
    [InlineData("switch.m")]
    [InlineData("filter.m")]
    public void A_name_that_no_class_can_have_is_refused(string name)
    {
        Assert.Contains("names a class after", Invc("emit", Write("line.inv", Models.Line), "-o", PathOf(name)).Exits(2).Error);
        Assert.Equal(["line.inv"], FileNames);
    }
}
