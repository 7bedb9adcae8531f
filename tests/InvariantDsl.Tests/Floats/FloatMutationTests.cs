using InvariantDsl.Emit.CSharp;
using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Tests.Proof;

namespace InvariantDsl.Tests.Floats;

/// <summary>Tables whose numbers are all floats, and which are sound in doubles but not in floats.</summary>
public class FloatMutationTests
{
    /// <summary>The spacing of floats at 3000, which is four times that at 1000.</summary>
    private const double Ulp = 1.0 / 4096;

    private static readonly FloatFormat Floats = FloatFormat.Floats;

    private static readonly Problem Offset =
        Solving.Read("state x\ninput u\nnext x = 3*x + u - 2000\nrequire x in [999, 1001] and abs(u) <= 4").Problem;

    public static TheoryData<string, string> Changes => new()
    {
        { "polytope", "piece" },
        { "polytope", "target" },
        { "polytope", "input limit" },
        { "polytope", "slack" },
        { "lifted", "next range" },
        { "lifted", "range now" },
        { "lifted", "input limit" },
    };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_successor_that_floats_carry_out_of_the_set_is_caught(bool isLifted)
    {
        Block Table(double room) => isLifted ? LiftedWith(room) : PolytopeWith(room);
        var tight = Table(isLifted ? Ulp / 4 : Ulp);
        Assert.Null(Check(Offset, tight, default));
        Assert.True(Escapes(tight));
        Assert.Equal("every successor is in the set", Check(Offset, tight, Floats)?.Claim);

        // The proof asks for little more than is needed, and that is enough.
        var least = Enumerable.Range(1, 12).Select(ulps => Table(ulps * Ulp)).First(each => Check(Offset, each, Floats) is null);
        Assert.False(Escapes(least));
    }

    [Fact]
    public void A_state_beyond_a_slanted_limit_whose_floats_are_within_it_is_caught()
    {
        const string Text = "state x, y\nnext x = 0\nnext y = 0\nrequire abs([x; y]) <= 4 and x + y <= 1\nprecision single";
        var (problem, found) = (Solving.Read(Text).Problem, Solving.Solved(Text));
        Plane[] sides = [new([1, 0], 4), new([-1, 0], 4), new([0, 1], 4), new([0, -1], 4), new([1, 1], MathF.BitDecrement(1))];
        var forged = found.WithSet([sides]) with { Hints = found.Hints with { Cells = [new CellHint(sides, [])] } };
        double[] state = [2.5 + 1.1e-7, -1.5 - 0.7e-7];

        Assert.Null(Check(problem, forged, default));
        Assert.True(state.Sum() > 1 && CompositionRunner.For(Composition.Of(problem, forged)).Contains(state));
        Assert.Equal("the set lies in X", Check(problem, forged, Floats)?.Claim);
    }

    /// <summary>Pushes one kind of number of a solved table as far as doubles allow.</summary>
    [Theory]
    [MemberData(nameof(Changes))]
    public void The_room_that_doubles_need_is_too_little(string kind, string change)
    {
        var (problem, block) = kind == "lifted" ? FloatModels.Chain : FloatModels.Cart;
        var (allowed, refused) = (0.0, 1e-2);
        for (var halving = 0; halving < 22; halving++)
        {
            var by = (allowed + refused) / 2;
            (allowed, refused) = Check(problem, Changed(block, change, by), default) is null ? (by, refused) : (allowed, by);
        }

        Assert.Null(Check(problem, block, Floats));
        Assert.InRange(allowed, 1e-7, 9e-3);
        Assert.NotNull(Check(problem, Changed(block, change, allowed), Floats));
    }

    [Fact]
    public void A_number_that_is_no_float_is_caught_and_so_is_a_table_of_the_other_format()
    {
        var (problem, block) = FloatModels.Cart;
        var (solution, lifted) = ((Solution)block, (LiftedSolution)FloatModels.Chain.Block);
        var table = solution.Table;
        Plane Nudged(Plane plane) => plane with { Offset = Math.BitDecrement(plane.Offset) };
        Table[] tables =
        [
            table with { StatePlanes = table.StatePlanes.With(5, Nudged) },
            table with { CellPlanes = table.CellPlanes.With(5, Nudged) },
            table with { Slack = Math.BitIncrement(table.Slack) },
            table with { Domain = table.Domain with { Low = table.Domain.Low.With(0, Math.BitDecrement) } },
            table with { Format = default },
        ];
        var backup = lifted.Table.Backup.With(0, row => row.With(0, Math.BitIncrement));

        Assert.All(tables, each =>
            Assert.StartsWith("the table fits", Compiler.Check(problem, solution with { Table = each })?.Claim));
        Assert.NotNull(Compiler.Check(problem with { Format = default }, solution));
        Assert.NotNull(Check(FloatModels.Chain.Problem, lifted with { Table = lifted.Table with { Backup = backup } }, Floats));
    }

    /// <summary>Scaling a plane by a power of two changes nothing in doubles.</summary>
    [Theory]
    [InlineData(111)]
    [InlineData(-140)]
    public void A_sum_that_floats_overflow_or_lose_to_underflow_is_caught(int exponent)
    {
        var (sound, factor) = (PolytopeWith(0.25), Math.ScaleB(1, exponent));
        var planes = Array.ConvertAll(sound.Table.CellPlanes, plane =>
            new Plane([.. plane.Normal.Select(a => a * factor)], plane.Offset * factor));
        var scaled = sound with
        {
            Table = sound.Table with
            {
                CellPlanes = planes,
                Slack = factor / 32,
                Domain = exponent > 0 ? new Box([-1e6], [1e6]) : sound.Table.Domain,
            },
        };

        Assert.Null(Check(Offset, sound, Floats));
        Assert.Null(Check(Offset, scaled, default));
        Assert.True(exponent < 0 || float.IsInfinity((float)planes[0].Normal[0] * 1e6f));
        Assert.NotNull(Check(Offset, scaled, Floats));
    }

    private static Block In(Block block, FloatFormat format) =>
        block is Solution solution
            ? solution with { Table = solution.Table with { Format = format } }
            : (LiftedSolution)block with { Table = ((LiftedSolution)block).Table with { Format = format } };

    private static Flaw Check(Problem problem, Block block, FloatFormat format) =>
        Compiler.Check(problem with { Format = format }, Composition.Of(problem, In(block, format)));

    private static Plane Out(Plane plane, double by) => plane with { Offset = Floats.Down(plane.Offset + by) };

    private static Block Changed(Block block, string change, double by) =>
        block is Solution solution ? Changed(solution, change, by) : Changed((LiftedSolution)block, change, by);

    private static LiftedSolution Changed(LiftedSolution lifted, string change, double by)
    {
        Band Wider(Band band) => new(Floats.Up(band.Low - by), Floats.Down(band.High + by));
        LiftedRow Row(LiftedRow row) => change switch
        {
            "next range" => row with { Next = Wider(row.Next) },
            "range now" => row with { Now = Wider(row.Now) },
            _ => row,
        };
        var limits = Array.ConvertAll(lifted.Table.CellPlanes, plane => change == "input limit" ? Out(plane, by) : plane);
        return lifted with { Table = lifted.Table with { Rows = Array.ConvertAll(lifted.Table.Rows, Row), CellPlanes = limits } };
    }

    private static Solution Changed(Solution solution, string change, double by)
    {
        var (table, hints, figures) = solution;
        Plane Slant(Plane plane) => change == "piece" && plane.Normal.All(a => a != 0) ? Out(plane, by) : plane;
        Plane Cell(Plane plane, int i) =>
            change == (hints.TargetNormals[i] is [] ? "input limit" : "target") ? Out(plane, by) : plane;
        table = table with
        {
            StatePlanes = Array.ConvertAll(table.StatePlanes, Slant),
            CellPlanes = [.. table.CellPlanes.Select(Cell)],
            Slack = change == "slack" ? Floats.Up(table.Slack - by) : table.Slack,
        };
        var shadows = Array.ConvertAll(hints.Cells, hint => hint with { Shadow = Array.ConvertAll(hint.Shadow, Slant) });
        return new Solution(table, hints with { Cells = shadows }, figures);
    }

    /// <summary>Keeps the successor, as computed, so far inside the limits.</summary>
    private static Solution PolytopeWith(double room)
    {
        Plane[] set = [new([1], 1001), new([-1], -999)];
        var table = new Table
        {
            Domain = new([998], [1002]),
            StatePlanes = set,
            Pieces = [[0, 1]],
            CellPlanes = [new([3, 1], 3001 - room), new([-3, -1], -2999 - room)],
            InputBoxes = [new([-4], [4])],
            Cells = [new(0, [0, 1])],
            Admissible = [new(0, [])],
            Slack = 16 * Ulp,
            Lookup = new LookupLeaf([0], [0]),
        };
        return new Solution(table, new Hints([[1], [-1]], [new CellHint(set, [])], []), new MethodFigures(0));
    }

    private static LiftedSolution LiftedWith(double room)
    {
        var (none, inputs) = (new Certificates(new([], []), new([], [])), new Box([-4], [4]));
        var table = new LiftedTable
        {
            Domain = new([998], [1002]),
            Bounds = new([999], [1001]),
            Rows = [new([1], Band.None, new(999 + room, 1001 - room))],
            GuardCount = 0,
            Dynamics = [[3, 1, -2000]],
            Backup = [[-3, 3000]],
            CellPlanes = [],
            InputBoxes = [inputs],
            Admissible = [new(0, [])],
            Slack = Ulp,
        };
        return new LiftedSolution(
            table, new LiftedHints([1000], new([0], inputs, [0]), [none], [none], []), new MethodFigures(0));
    }

    /// <summary>Whether the code in floats calls an input safe that takes some true state out of the set.</summary>
    private static bool Escapes(Block block)
    {
        var (runner, random) = (CompositionRunner.For(Composition.Of(Offset, In(block, Floats))), new Random(1));
        return Enumerable.Range(0, 3000).Any(_ =>
        {
            var x = 999.5 + random.NextDouble();
            var u = (float)Solving.Boundary(input => runner.IsSafe([x], input), [3000 - (3 * x)], [4])[0];
            var next = (3 * Rational.FromDouble(x)) + Rational.FromDouble(u) - 2000;
            return !runner.Contains([Floats.Nearest(next)]);
        });
    }
}
