using System.Globalization;
using System.Text.RegularExpressions;
using InvariantDsl.Build.Tests;
using InvariantDsl.Model;
using InvariantDsl.Tests.Quick;

namespace InvariantDsl.Tests.Emit.C;

/// <summary>The C gives the bits of the C#, on this machine and on a microcontroller.</summary>
public sealed class AgreementTests : IDisposable
{
    private const string Sanitized = "gcc -std=c99 -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all";

    private readonly Workbench bench = new();

    /// <summary>INVARIANT_C_MODELS names a file of further models: a path a line, perhaps followed by "single".</summary>
    public static TheoryData<string> Kinds =>
    [
        "intervals single", "no input", "reach", "parts", "products", "products in parts single", "lifted beside a table single",
        "lifted without input", "weak input single", "everything",
        .. Environment.GetEnvironmentVariable("INVARIANT_C_MODELS") is { } list ? File.ReadAllLines(list) : [],
    ];

    public void Dispose() => bench.Dispose();

    [NeedsTheory("gcc", "clang")]
    [MemberData(nameof(Kinds))]
    public void Every_kind_of_set_compiles_cleanly_and_answers_as_the_class_does_under_the_sanitizers(string kind)
    {
        const int Count = 1000;
        var specimen = Specimen.Of(kind);
        var (files, calls) = (bench.Emit(specimen.Model, specimen.Controller), specimen.Calls(Count));
        var (expected, contained) = Replay.InCSharp(specimen.Model, specimen.Controller, calls, specimen.IsSingle);

        bench.Succeeds($"clang -std=c99 {Workbench.Warnings} -fsyntax-only plant.c");
        bench.Succeeds($"gcc -std=c99 -O2 {Workbench.Warnings} -fcallgraph-info=su -c plant.c");
        bench.Succeeds($"{Sanitized} plant.c replay.c -lm -o replay");

        Assert.InRange(contained, Count / 10, Count - 10);
        Assert.Equal(expected, bench.Answers("./replay", calls));
        Assert.InRange(CallGraph.DeepestStack(bench["plant.ci"]), 1, StatedStack(files.Header));
    }

    /// <summary>At this level GCC would inline the projection into a function that also calls it.</summary>
    [NeedsFact("gcc")]
    public void A_large_lifted_set_keeps_to_the_stated_stack_however_eagerly_it_is_inlined()
    {
        var files = bench.Emit(Solving.Read(FieldCase.Text("large/masses_6")), FieldTests.Quickly("masses_6"));

        bench.Succeeds($"gcc -O3 {Workbench.Warnings} -fcallgraph-info=su -S plant.c");

        Assert.InRange(CallGraph.DeepestStack(bench["plant.ci"]), StatedStack(files.Header) / 2, StatedStack(files.Header));
    }

    /// <summary>Cells that take the projection through all of its attempts.</summary>
    [NeedsFact("gcc")]
    public void The_projection_agrees_on_awkward_cells()
    {
        const int Inputs = 3;
        var random = new Random(7);
        var cells = Enumerable.Range(0, 300).Select(_ => AwkwardCells.Next(random, Inputs)).ToArray();
        var table = Tables.OfCells(cells[0].Box, AwkwardCells.Slack, [.. cells.Select(cell => cell.Planes)]);

        // Each cell is for a state of its own, too near 0.5 to matter to its planes.
        static double State(int cell) => 0.5 + (cell * Math.ScaleB(1, -53));
        LookupNode Tree(int from, int to) => to - from == 1
            ? new LookupLeaf([0], [from])
            : new LookupSplit(0, State(((from + to) / 2) - 1), Tree(from, (from + to) / 2), Tree((from + to) / 2, to));
        table = table with
        {
            InputBoxes = [.. cells.Select(cell => cell.Box)],
            Cells = [.. table.Cells.Select((cell, k) => cell with { InputBox = k })],
            Lookup = Tree(0, cells.Length),
        };
        var model = Solving.Read("state x\ninput u[3]\nnext x = x + sum(u)\nrequire abs([x; u]) <= 1");
        var controller = Composition.Of(model.Problem!, Tables.Unproved(table));
        var calls = Replay.Bytes(
            [.. Enumerable.Range(0, 40 * cells.Length).Select(k => k % cells.Length)
                .SelectMany(k => AwkwardCells.Desired(random, cells[k].Box, cells[k].Planes).Prepend(State(k)))],
            isSingle: false);

        bench.Emit(model, controller);
        bench.Succeeds($"{Sanitized} plant.c replay.c -lm -o replay");

        Assert.Equal(Replay.InCSharp(model, controller, calls, isSingle: false).Answers, bench.Answers("./replay", calls));
    }

    /// <summary>GCC's default for fusing is left as it is, and lets it fuse whatever it can.</summary>
    [NeedsTheory("arm-none-eabi-gcc", "qemu-system-arm")]
    [InlineData("obstacles single", 10_000)]
    [InlineData("everything single", 10_000)]
    [InlineData("coupled inputs", 2_000)]
    public void A_Cortex_M4F_gives_the_hosts_bits_within_the_stated_stack_and_with_next_to_no_library(string kind, int count)
    {
        var specimen = Specimen.Of(kind);
        var (files, calls) = (bench.Emit(specimen.Model, specimen.Controller), specimen.Calls(count));

        bench.Succeeds($"{Workbench.CortexM4F} -O2 {Workbench.Warnings} -fcallgraph-info=su -c plant.c");
        bench.Succeeds(
            $"{Workbench.CortexM4F} plant.o replay.c startup.c -lm --specs=rdimon.specs -Wl,--section-start=.vectors=0");
        var answers = bench.Answers(
            "qemu-system-arm -machine mps2-an386 -display none -monitor none -serial none -semihosting -kernel a.out", calls);

        Assert.Equal(Replay.InCSharp(specimen.Model, specimen.Controller, calls, specimen.IsSingle).Answers, answers);
        Assert.InRange(CallGraph.DeepestStack(bench["plant.ci"]), 1, StatedStack(files.Header));
        Assert.DoesNotMatch(@"\bvfn?m[as]", bench.Succeeds("arm-none-eabi-objdump -d plant.o"));

        // Code and constants, and no variable. Doubles are the compiler's own routines on this processor.
        var library = "mem(cpy|set|move)|" + (specimen.IsSingle ? "sqrtf" : @"sqrt|__aeabi_\w+");
        Assert.All(
            bench.Succeeds("arm-none-eabi-nm plant.o").TrimEnd().Split('\n'),
            symbol => Assert.Matches($@" ([tr] \S+|[TR] plant_\w+|U ({library}))$", symbol));
    }

    private static int StatedStack(string header) =>
        int.Parse(Regex.Match(header, @"PLANT_STACK_BYTES (\d+)").Groups[1].Value, CultureInfo.InvariantCulture);
}
