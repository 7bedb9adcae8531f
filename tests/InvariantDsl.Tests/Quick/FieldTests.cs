using System.Collections.Concurrent;
using InvariantDsl.Emit.CSharp;
using InvariantDsl.Model;
using InvariantDsl.Tests.Emit;

namespace InvariantDsl.Tests.Quick;

/// <summary>The models of tests/field, against answers that were worked out without the compiler.</summary>
public class FieldTests
{
    private static readonly ConcurrentDictionary<string, Lazy<Verdict>> Known = new();

    public static TheoryData<string> Large => [.. Names("large")];

    public static TheoryData<string> Faults => [.. Names("faults")];

    public static TheoryData<string> Stating => [.. Names("stating")];

    internal static Composition Quickly(string name) =>
        Known.GetOrAdd(name, _ => new(() => Solving.Solve(FieldCase.Text("large/" + name) + "solve quick"))).Value.Controller;

    [Theory]
    [MemberData(nameof(Large))]
    public void The_quick_method_keeps_its_share_in_a_small_table_and_survives_a_hostile_pilot(string name)
    {
        var controller = Quickly(name);
        var runner = new CompositionRunner(controller);
        var bytes = controller.StateCount <= 6 || name == "arm" ? 112_000 : controller.StateCount <= 12 ? 256_000 : 1_000_000;
        Assert.InRange(runner.TableBytes, 1, bytes);
        Judge(FieldCase.Of("large/" + name), x => runner.Contains(x), runner.TryFilter, runner.IsSafe);
    }

    [Theory]
    [MemberData(nameof(Faults))]
    public void Awkward_models_get_their_verdicts_and_shares(string name)
    {
        var (expected, verdict) = (FieldCase.Of("faults/" + name), Solving.Solve(FieldCase.Text("faults/" + name)));
        Assert.Contains(verdict.Status.ToString().ToLowerInvariant(), expected.Status);
        if (expected.Viable is not null && new CompositionRunner(verdict.Controller) is var runner)
        {
            Judge(expected, x => runner.Contains(x), runner.TryFilter, runner.IsSafe);
        }
    }

    [Theory]
    [MemberData(nameof(Stating))]
    public void Models_as_their_authors_state_them_get_their_verdicts_and_shares(string name)
    {
        var (expected, verdict) = (FieldCase.Of("stating/" + name), Solving.Solve(FieldCase.Text("stating/" + name)));
        Assert.Contains(verdict.Status.ToString().ToLowerInvariant(), expected.Status);
        if (expected.Viable is not null && new CompositionRunner(verdict.Controller) is var runner)
        {
            Judge(expected, x => runner.Contains(x), runner.TryFilter, runner.IsSafe);
        }
    }

    /// <summary>A product, a union of products, a union of lifted sets, gaps in U, and a lifted set.</summary>
    [Theory]
    [InlineData("arm")]
    [InlineData("drone_3d")]
    [InlineData("crane")]
    [InlineData("cart_pole_dead_zone")]
    [InlineData("quadrotor_planar")]
    public void Generated_code_gives_the_same_bits_and_allocates_nothing(string name)
    {
        var (controller, plant, random) = (Quickly(name), FieldCase.Of("large/" + name), new Random(1));
        var runner = new CompositionRunner(controller);
        var code = new GeneratedClass(controller, Solving.Read(FieldCase.Text("large/" + name)));
        Assert.Equal(["quick", runner.TableBytes], new[] { code.Constant("Method"), code.Constant("TableBytes") });

        var (kept, plan) = (code.NewLoop(), new double[runner.PlanLength]);
        double[] expected = new double[runner.InputCount], u = new double[runner.InputCount];
        foreach (var x in plant.Viable.Take(60).Append([.. plant.Viable[0].Select(_ => double.NaN)]))
        {
            var wish = plant.Wish(random);
            Assert.Equal(runner.Contains(x), code.Contains(x));
            Assert.Equal(runner.TryFilter(x, wish, expected), code.TryFilter(x, wish, u));
            Assert.Equal(expected, u);
            Assert.Equal(runner.TryFilter(x, wish, expected, plan), kept(x, wish, u));
            Assert.Equal(expected, u);
        }

        long Allocated()
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            _ = code.Contains(plant.Viable[0]) & code.TryFilter(plant.Viable[0], expected, u) & kept(
                plant.Viable[0], expected, u);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.Equal(0, Math.Min(Allocated(), Allocated()));
    }

    [Theory]
    [InlineData("docking")]
    [InlineData("quadrotor_planar")]
    public void Neither_threads_nor_watching_change_a_byte(string name)
    {
        var model = Solving.Read(FieldCase.Text("large/" + name) + "solve quick");
        var other = Compiler.Solve(model, new SolveOptions { Threads = 5, Progress = iterate => iterate.Set() }).Controller;
        Assert.Equal(CSharpEmitter.Emit(model, Quickly(name), name, null), CSharpEmitter.Emit(model, other, name, null));
    }

    private static IEnumerable<string> Names(string folder) =>
        Directory.GetFiles(Repository.Field(folder), "*.inv").Select(Path.GetFileNameWithoutExtension)
            .Order(StringComparer.Ordinal);

    /// <summary>Flies from the set's edge, with wishes and extreme disturbances that are held for a while.</summary>
    internal static void Judge(
        FieldCase plant, Func<double[], bool> contains, GeneratedClass.Filter filter, GeneratedClass.Acceptance isSafe,
        FloatFormat format = default)
    {
        var (kept, random) = (plant.Viable.Where(contains).ToArray(), new Random(1));
        Assert.InRange((double)kept.Length / plant.Viable.Length, plant.Share, 1);
        for (var run = 0; run < 4; run++)
        {
            var x = Solving.Boundary(contains, kept[run], [.. kept[run].Zip(kept[^(run + 1)], (a, b) => a + (50 * (a - b)))]);
            x = format.Nearest(x);
            double[] wish = [], push = [], u = new double[plant.InputRanges.Length];
            for (var step = 0; step < 60; step++)
            {
                (wish, push) = step % 20 == 0
                    ? (plant.Wish(random), plant.Pushes[random.Next(plant.Pushes.Length)])
                    : (wish, push);
                Assert.True(u is [] || (filter(x, wish, u) && isSafe(x, u)), "The filter refused.");
                Assert.True(plant.Allows(x, u), "A limit was broken.");
                Assert.True(contains(x = plant.Next(x, u, push)), "The successor left the set.");
            }
        }
    }
}
