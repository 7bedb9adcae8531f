using System.Globalization;
using InvariantDsl.Model;
using InvariantDsl.Proof.Starts;
using static InvariantDsl.Tests.Solving;

namespace InvariantDsl.Tests.Proof;

/// <summary>Holds the proof of <c>start</c> to the controller's own <c>Contains</c>, on both sides of the set's edge.</summary>
public class StartProofTests
{
    private const string Cart = "state p, v\ninput a\nsample 0.1\nder p = v\nder v = a\nrequire abs(a) <= 1\n";
    private const string Track = Cart + "require abs(p) <= 6 and abs(v) <= 3\n";

    private const string Plane = """
        state p[2], v[2]
        input a[2]
        sample 0.25
        der p = v
        der v = a
        require abs(p) <= 6 and abs(v) <= 3 and abs(a) <= 1
        solve quick

        """;

    private const string Chain = """
        state x[6]
        input u
        sample 0.1
        der x[1] = -2*x[1] + u
        der x[2:6] = 3*(x[1:5] - x[2:6])
        require abs(x[1:5]) <= 2 and abs(x[6]) <= 0.7 and abs(u) <= 2
        solve quick

        """;

    private static readonly Dictionary<string, (string Text, double[] Inside)> Models = new()
    {
        ["convex"] = (Track, [0, 0]),
        ["floats"] = (Track + "precision single\n", [0, 0]),
        ["union"] = (Track + "avoid abs(p - 3) <= 1 and abs(v) <= 1\n", [-2, 0]),
        ["open"] = (Cart + "require p <= 6\n", [0, 0]),
        ["earlier input"] = (Track + "require abs(a - prev(a)) <= 0.5\n", [0, 0, 0]),
        ["measured"] = (Track.Replace("v = a", "v = a + d") + "measured d\nassume abs(d) <= 0.1\n", [0, 0, 0]),
        ["product"] = (Plane, [0, 0, 0, 0]),
        ["parts"] = (Plane + "avoid abs(p) <= 1\n", [2.5, 2.5, 0, 0]),
        ["lifted"] = (Chain, new double[6]),
        ["lifted floats"] = (Chain + "precision single\n", new double[6]),
    };

    public static TheoryData<string> Kinds => [.. Models.Keys];

    /// <summary>A box or a slanted segment grows from within until the controller refuses one of its corners.</summary>
    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_start_is_proved_just_while_the_set_holds_it(string kind)
    {
        var (text, inside) = Models[kind];
        var (problem, controller) = (Read(text).Problem, Solve(text).Controller);
        var (contains, random) = (Judge.Membership(controller), new Random(3));
        Assert.True(!text.StartsWith(Chain, StringComparison.Ordinal) || controller.Blocks.Single() is LiftedSolution);
        for (var trial = 0; trial < 12; trial++)
        {
            var isSegment = trial % 3 == 0;
            double[] half = [.. inside.Select((_, j) => j > 0 && random.Next(4) == 0 ? 0 : 0.1 + random.NextDouble())];
            double[] At(double size, int signs) =>
                [.. inside.Select((x, j) => x + (size * half[j] * (((signs >> j) & 1) * 2 - 1)))];
            int[] corners = isSegment ? [0, -1] : [.. Enumerable.Range(0, 1 << inside.Length)];

            // A union can fail first where there is no corner.
            bool Fits(double[] size) => corners.All(signs => Enumerable.Range(1, kind == "union" ? 40 : 1).All(k =>
                contains(At(size[0] * k / (kind == "union" ? 40 : 1), signs))));
            var edge = Boundary(Fits, [0], [100])[0];
            Flaw Check(double size)
            {
                var (low, high) = (At(size, 0), At(size, -1));
                var lines = inside.Select((_, j) => isSegment && j > 0
                    ? $"start z[{j + 1}] == {Text(inside[j])} + (z[1] - {Text(inside[0])})*{Text(half[j] / half[0])}"
                    : $"start z[{j + 1}] in [{Text(low[j])}, {Text(high[j])}]");
                var start = Read($"state z[{inside.Length}]\nnext z = 0\n{string.Join("\n", lines)}").Problem.Start;
                return FlawOf(problem with { Start = start }, controller);
            }

            Assert.NotNull(Check(edge * (problem.Format.IsSingle ? 1.000001 : 1.0000000001)));
            if (Check(edge * 0.999) is { } flaw)
            {
                Assert.True(kind is "union" or "parts" && !contains(flaw.State), $"{trial}: {string.Join(" ", flaw.State)}");
            }
        }
    }

    [Theory]
    [InlineData(Track + "start p == 0 and abs(v) <= 3")]
    [InlineData(Track + "start norm([p; v]) <= 2 or (p == 5.9 and v == 0)")]
    [InlineData(Track + "avoid abs(p) <= 1 and abs(v) <= 1\nstart abs(p) in [2, 5] and v == 0")]
    [InlineData(Plane + "start norm(p) <= 5 and norm(v) <= 1")]
    [InlineData(Plane + "avoid abs(p) <= 1\nstart abs(p) <= 5 and not abs(p) <= 2 and abs(v) <= 0.5")]
    [InlineData(Plane + "avoid norm(p) <= 1\nstart norm(p) in [1.5, 5] and v == 0")]
    public void A_start_with_room_is_served(string text) => Assert.Equal(Status.Solved, Solve(text).Status);

    [Theory]
    [InlineData(Track + "start abs(p) <= 5 and abs(v) <= 2", 8, "p = (-?)5, v = \\1[2],")]
    [InlineData(Plane + "start v == [0; 2]\nstart norm(p) <= 5", 9, @"p\[2\] = 4\.\d+, v\[1\] = 0, v\[2\] = 2,")]
    public void A_start_that_is_left_out_is_named_at_its_line(string text, int line, string state)
    {
        var verdict = Solve(text);
        var error = Assert.Single(verdict.Diagnostics);
        Assert.Equal((Rules.StartLeftOut, line), (error.Rule, error.Location.Line));
        Assert.Matches(state, error.Message);
        Assert.Null(verdict.Controller);
    }

    [Fact]
    public void A_controller_from_a_cache_must_hold_the_start()
    {
        var controller = Solve(Track + "solve inner rho = 0.02").Controller;
        Assert.True(Compiler.Proves(Read(Track + "start abs(p) <= 2 and v == 0").Problem, controller));
        Assert.False(Compiler.Proves(Read(Track + "start abs(p) <= 4.4 and v == 1.7").Problem, controller));
    }

    [Fact]
    public void A_piece_that_the_lookup_does_not_list_holds_no_start()
    {
        var problem = Read(Track + "start abs(p) <= 2 and v == 0").Problem;
        var solution = Solved(Track);
        Flaw With(double threshold) => FlawOf(problem, Composition.Of(problem, solution with
        {
            Table = solution.Table with { Lookup = new LookupSplit(0, threshold, solution.Table.Lookup, new LookupLeaf([], [])) },
        }));
        Assert.Null(With(2));
        Assert.NotNull(With(Math.BitDecrement(2)));
    }

    [Fact]
    public void A_crack_between_two_pieces_is_found()
    {
        var problem = Read(Track + "start abs(p) <= 2 and v == p/3").Problem;
        var solution = Solved(Track);
        Flaw With(double width) => FlawOf(problem, Composition.Of(problem, solution with
        {
            Table = solution.Table with
            {
                StatePlanes = [new([0.3, 0.7], 0.1), new([-0.3, -0.7], -0.1 - width)],
                Pieces = [[0], [1]],
                Lookup = new LookupLeaf([0, 1], []),
            },
        }));
        Assert.Null(With(0));
        Assert.NotNull(With(1e-12));
    }

    private static Flaw FlawOf(Problem problem, Composition controller) =>
        controller.Subsystems.Select(subsystem => StartIsContained.Missed(problem, subsystem))
            .Select(state => state is null ? null : new Flaw("", state)).FirstOrDefault(flaw => flaw is not null);

    private static string Text(double value) => $"({value.ToString("R", CultureInfo.InvariantCulture)})";
}
