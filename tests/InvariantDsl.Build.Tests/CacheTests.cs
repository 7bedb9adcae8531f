using System.Text.RegularExpressions;
using InvariantDsl.Generator.Caching;
using InvariantDsl.Language;
using InvariantDsl.Model;
using Microsoft.CodeAnalysis;

namespace InvariantDsl.Build.Tests;

/// <summary>Whatever is in the cache, the source is what a fresh solve gives.</summary>
public sealed class CacheTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly CacheEntry entry;
    private readonly string expected;

    public CacheTests()
    {
        expected = GeneratorHost.Source(Models.Cart, scratch.Root);
        entry = EntryFor(Models.Cart);
    }

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("require abs(p) <= 6", "REQUIRE abs( p ) ≤ 6.0", true)]
    [InlineData("state p, v", "system Wagon\nstate p, v", true)]
    [InlineData("input a", "input a\nlimit seconds = 5", false)]
    [InlineData("p + 0.5*v", "p + 0.50000000000000000000001*v", false)]
    [InlineData("abs(a) <= 1", "abs(a) <= 2", false)]
    [InlineData("abs(p) <= 6 and", "abs(p) <= 6 and (p <= 1 or v <= 1) and", false)]
    [InlineData("input a", "input a\nprecision double", true)]
    [InlineData("input a", "input a\nprecision single", false)]
    [InlineData("input a", "input a\nstart abs(p) <= 1 and v == 0", false)]
    [InlineData("input a", "input a\nsolve maximal", false)]
    [InlineData("input a", "input a\nsolve inner rho = 0.1", false)]
    [InlineData("input a", "input a\nlimit iterations = 2", false)]
    public void The_key_is_the_models_meaning(string before, string after, bool same) =>
        Assert.Equal(same, EntryFor(Models.Cart.Replace(before, after)).Path == entry.Path);

    /// <summary>Its ranges are narrowed, which the entry must keep for the proof.</summary>
    [Fact]
    public void A_true_plant_is_solved_once_wherever_its_terms_are_written()
    {
        const string Text = "state x\ninput u\nnext x = x + (x^3 + u)/10\nrequire abs(x) <= 100 and abs(u) <= 1\n";
        Assert.Equal(1, Scratch.CountSolves(scratch.Root, () => GeneratorHost.Source(Text, scratch.Root)));
        Assert.Equal(0, Scratch.CountSolves(scratch.Root, () => GeneratorHost.Source("# Moved.\n" + Text, scratch.Root)));
        Assert.NotEqual(EntryFor(Text).Path, EntryFor(Text.Replace("x^3", "x^3 + x^2/1000")).Path);
    }

    [Fact]
    public void A_model_with_a_start_is_solved_once()
    {
        var text = Models.Cart + "\nstart norm([p; v]) <= 1 or (p == 2 and v == 0)";
        Assert.Equal(1, Scratch.CountSolves(scratch.Root, () => GeneratorHost.Source(text, scratch.Root)));
        Assert.Equal(0, Scratch.CountSolves(scratch.Root, () => GeneratorHost.Source(text, scratch.Root)));
    }

    [Fact]
    public void A_model_with_sensors_is_solved_once_under_any_names_and_again_for_other_sensors()
    {
        int Solves(string line) => Scratch.CountSolves(
            scratch.Root, () => GeneratorHost.Source($"{Models.Cart}\nstart abs(p) <= 1 and v == 0\n{line}", scratch.Root));

        Assert.Equal([1, 0, 1], [Solves("sensor y = p"), Solves("\nsensor encoder = p"), Solves("sensor y = 2*p")]);
    }

    [Theory]
    [InlineData("guard reserve = 0.3")]
    [InlineData("guard easing = 40")]
    public void A_changed_guard_changes_the_source_and_solves_nothing_again(string line)
    {
        // The model's listing, in the comments, would differ anyway.
        static string Code(string source) => Regex.Replace(source, @"\s*//.*", "");
        var (text, source) = ($"{Models.Cart}\n{line}", "");
        using var empty = new Scratch();

        Assert.Equal(0, Scratch.CountSolves(scratch.Root, () => source = GeneratorHost.Source(text, scratch.Root)));
        Assert.Equal(GeneratorHost.Source(text, empty.Root), source);
        Assert.NotEqual(Code(expected), Code(source));
    }

    [Fact]
    public void The_time_allowed_is_no_part_of_the_key_where_it_decides_nothing() =>
        Assert.Equal(EntryFor(Models.Train).Path, EntryFor(Models.Train + "limit seconds = 5").Path);

    /// <summary>The two ranges have the same middle, and so the same nominal matrices.</summary>
    [Fact]
    public void An_uncertain_controller_comes_back_with_its_products_and_only_for_its_own_range()
    {
        const string Text = "state x\ninput u\nmeasured s\ndisturbance m\nnext x = s*x + u/(1 + m)\n"
            + "require abs([x; u]) <= 1\nassume s in [1, 2] and abs(m) <= 0.1";
        var (model, source) = (ModelReader.Read(Text), GeneratorHost.Source(Text, scratch.Root));
        var cached = EntryFor(Text).Load()!;

        Assert.True(Compiler.Proves(model.Problem!, cached));
        Assert.Equal(source, Emit.CSharp.CSharpEmitter.Emit(model, cached, "plant.inv", "App"));
        Assert.Null(EntryFor(Text + "1").Load());
    }

    [Theory]
    [InlineData("")]
    [InlineData("precision single")]
    public void A_composed_controller_comes_back_whole(string precision)
    {
        var text = Models.Train + precision;
        var (model, source) = (ModelReader.Read(text), GeneratorHost.Source(text, scratch.Root));
        var cached = EntryFor(text).Load()!;

        Assert.Equal([true, false], cached.Blocks.Select(block => block is LiftedSolution).Distinct());
        Assert.True(Compiler.Proves(model.Problem!, cached));
        Assert.Equal(source, Emit.CSharp.CSharpEmitter.Emit(model, cached, "plant.inv", "App"));
    }

    [Fact]
    public void A_damaged_entry_is_solved_again_and_mended()
    {
        var whole = File.ReadAllBytes(entry.Path);
        byte[] Flipped(int at) => [.. whole.Select((value, i) => (byte)(i == at ? value ^ 1 : value))];
        byte[][] damaged =
            [[], whole[..20], whole[..^1], [.. whole, 0], new byte[whole.Length], Flipped(0), Flipped(whole.Length / 2)];

        Assert.All(damaged, bytes =>
        {
            File.WriteAllBytes(entry.Path, bytes);
            Assert.Equal(expected, GeneratorHost.Source(Models.Cart, scratch.Root));
            Assert.Equal(whole, File.ReadAllBytes(entry.Path));
        });
    }

    [Fact]
    public void Another_models_entry_is_refused_even_where_it_would_be_safe()
    {
        var smaller = Models.Cart.Replace("<= 6", "<= 2");
        GeneratorHost.Source(smaller, scratch.Root);
        File.Copy(EntryFor(smaller).Path, entry.Path, overwrite: true);

        Assert.Equal(expected, GeneratorHost.Source(Models.Cart, scratch.Root));
    }

    [Fact]
    public void An_unsound_table_with_a_true_checksum_is_not_emitted()
    {
        var controller = entry.Load()!;
        var solution = controller.Whole!;
        var table = solution.Table;
        Plane[] pushedOut = [.. table.StatePlanes.Select(plane => plane with { Offset = plane.Offset + 1e-3 })];
        Solution[] unsound =
        [
            solution with { Table = table with { StatePlanes = pushedOut } },
            solution with { Table = table with { InputBoxes = [new([-2], [2])] } },
            solution with { Table = table with { Pieces = [[9999]] } },
            solution with { Figures = solution.Figures with { Delta = 1 } },
            solution with { Hints = null! },
        ];

        Assert.All(unsound, forged =>
        {
            var set = controller.Subsystems[0].Set with { Blocks = [forged] };
            entry.Store(new([controller.Subsystems[0] with { Set = set }], forged.Figures));
            Assert.NotNull(entry.Load());
            Assert.Contains("was not solved", SourceOf(Editor()));
            Assert.Equal(expected, GeneratorHost.Source(Models.Cart, scratch.Root));
        });
    }

    [Fact]
    public void An_open_editor_takes_up_the_solution_that_a_build_leaves()
    {
        File.Delete(entry.Path);
        var editor = Editor();
        Assert.Contains("was not solved", SourceOf(editor));

        GeneratorHost.Source(Models.Cart, scratch.Root);
        editor = editor.RunGenerators(GeneratorHost.Empty.WithAssemblyName("Edited"));

        Assert.StartsWith(expected, SourceOf(editor), StringComparison.Ordinal);
    }

    [Fact]
    public void A_cache_that_cannot_be_written_does_no_harm()
    {
        // Permissions would not stop a superuser, but a file in a folder's place does, and a folder in a file's.
        Assert.Equal(expected, GeneratorHost.Source(Models.Cart, cache: entry.Path));

        File.Delete(entry.Path);
        Directory.CreateDirectory(entry.Path);
        Assert.Equal(expected, GeneratorHost.Source(Models.Cart, scratch.Root));
        Assert.Empty(Directory.GetFiles(scratch.Root));
    }

    [Fact]
    public void Writers_at_once_never_show_a_reader_half_an_entry()
    {
        var (solution, whole) = (entry.Load()!, File.ReadAllBytes(entry.Path));
        Parallel.For(0, 400, _ =>
        {
            entry.Store(solution);
            try
            {
                Assert.Equal(whole, File.ReadAllBytes(entry.Path));
            }
            catch (IOException)
            {
                // Another writer is between deleting and moving, which a reader takes for a miss.
            }
        });

        Assert.Equal([entry.Path], Directory.GetFiles(scratch.Root));
    }

    [Fact]
    public void A_cached_solution_warns_as_a_fresh_one_does()
    {
        var driver = GeneratorHost.Create([new("/outer.inv", Repository.CaseText("paper_outer"))], scratch.Root);
        var fresh = Assert.Single(driver.Run().Diagnostics);

        Assert.Equal(0, Scratch.CountSolves(scratch.Root, () =>
            Assert.Equal(fresh.ToString(), Assert.Single(driver.Run().Diagnostics).ToString())));
        Assert.Equal("INV105", fresh.Id);
    }

    [Fact]
    public void Any_bytes_are_read_or_refused_without_a_crash()
    {
        var (whole, random) = (RecordFormat.Write(entry.Load()), new Random(1));
        var faults = Enumerable.Range(0, 1000).Select(_ =>
        {
            var bytes = whole.ToArray();
            bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
            return Record.Exception(() => RecordFormat.Read<Solution>(bytes))?.GetType();
        });

        Assert.Equal([typeof(InvalidDataException)], faults.OfType<Type>().Distinct());
    }

    private static string SourceOf(GeneratorDriver driver) => driver.GetRunResult().GeneratedTrees.Single().ToString();

    private GeneratorDriver Editor() => GeneratorHost
        .Create([new("/models/plant.inv", Models.Cart)], scratch.Root, designTime: true)
        .RunGenerators(GeneratorHost.Empty);

    private CacheEntry EntryFor(string text) => new(scratch.Root, ModelReader.Read(text).Problem!);
}
