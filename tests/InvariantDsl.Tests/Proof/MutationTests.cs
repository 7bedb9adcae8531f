using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Proof;

namespace InvariantDsl.Tests.Proof;

/// <summary>The proof can fail: each change here makes a proved table unsound, and must be turned down for that reason.</summary>
public class MutationTests
{
    private static readonly ConcurrentDictionary<string, (Problem, Solution)> Proved = [];

    public static TheoryData<string, int> Trials
    {
        get
        {
            var trials = new TheoryData<string, int>();
            foreach (var name in new[] { "double_integrator", "joint_limit", "dead_zone", "hexagon", "rotor_slanted" })
            {
                for (var seed = 0; seed < 4; seed++)
                {
                    trials.Add(name, seed);
                }
            }

            return trials;
        }
    }

    [Theory]
    [MemberData(nameof(Trials))]
    public void A_facet_pushed_out(string name, int seed)
    {
        var (problem, solution) = Case(name);
        var (set, random) = (solution.Table.Set(), new Random(seed));
        var edge = Solving.Boundary(
            set.Holds,
            Centre(solution, random),
            Vectors.Of(problem.States.Length, _ => 1e3 * (random.NextDouble() - 0.5))
        );
        var piece = Array.FindIndex(set, planes => planes.Hold(edge));
        var facet = Array.IndexOf(set[piece], set[piece].MaxBy(plane => plane.Excess(edge)));
        Assert.Null(Compiler.Check(problem, solution.WithSet(set)));
        Assert.Matches(
            "lies in X|has a safe input|lookup",
            Claim(problem, solution.WithSet(set.With(piece, planes => planes.With(facet, plane => plane.MovedOut(0.1)))))
        );
    }

    [Theory]
    [InlineData("double_integrator")]
    [InlineData("paper_inner")]
    public void A_limit_passed_by_one_unit_in_the_last_place_or_by_rounding(string name)
    {
        var (problem, solution) = Case(name);
        var set = solution.Table.Set();
        var forged = set.With(0, piece =>
            piece.With(0, plane =>
                plane.Normal.SoleAxis() >= 0
                    ? plane with
                    {
                        Offset = Math.BitIncrement(plane.Offset),
                    }
                    : plane.MovedOut(2 * solution.Table.Slack)
            )
        );
        Assert.Contains("lies in X", Claim(problem, solution.WithSet(forged)));
    }

    [Theory]
    [InlineData("dead_zone")]
    [InlineData("rotor_slanted")]
    public void Any_piece_dropped_that_a_cell_aims_at(string name)
    {
        var (problem, solution) = Case(name);
        var set = solution.Table.Set();
        var runner = new InvariantDsl.Emit.CSharp.TableRunner(solution.Table);
        var (random, needed) = (new Random(1), new HashSet<int>());
        var u = new double[problem.Inputs.Length];
        for (var trial = 0; trial < 3000; trial++)
        {
            var x = Array.ConvertAll(problem.StateBounds, range =>
                range.Low.ToDouble() + ((range.High - range.Low).ToDouble() * random.NextDouble())
            );
            if (runner.TryFilter(x, Vectors.Of(u.Length, _ => 4 * (random.NextDouble() - 0.5)), u))
            {
                var w = Array.ConvertAll(problem.Assumed[0].Bounds, range => range.Low.ToDouble());
                var next = Vectors.Of(x.Length, i =>
                    Array
                        .ConvertAll([.. problem.A[i], .. problem.B[i], .. problem.E[i]], (Rational a) => a.ToDouble())
                        .Dot([.. x, .. u, .. w])
                );
                needed.UnionWith(
                    Enumerable.Range(0, set.Length).Where(i => set[i].Hold(next)).ToArray() is [var only] ? [only] : []
                );
            }
        }

        Assert.InRange(needed.Count, 3, set.Length);
        Assert.All(needed, piece =>
            Assert.Contains("successor", Claim(problem, solution.WithSet([.. set.Where((_, i) => i != piece)])))
        );
    }

    [Theory]
    [MemberData(nameof(Trials))]
    public void A_crack_of_a_trillionth(string name, int seed)
    {
        var (problem, solution) = Case(name);
        var random = new Random(seed);
        var normal = Vectors.Of(problem.States.Length, j => seed == 0 && j > 0 ? 0 : random.NextDouble() + 0.1);
        var knife = Planes.Normalized(normal, 0) is var unit ? unit with { Offset = 0.01 * seed } : null;
        Solution Cracked(double width) =>
            solution.WithSet([
                .. solution
                    .Table.Set()
                    .SelectMany(piece =>
                        new[] { knife.MovedOut(-width), knife.Flipped() }
                            .Where(side =>
                                Polytope.Of(
                                    solution.Table.Domain.Low,
                                    solution.Table.Domain.High,
                                    [.. piece, side.MovedOut(-1e-6)]
                                )
                                    is not null
                            )
                            .Select(Plane[] (side) => [.. piece, side])
                    ),
            ]);
        Assert.Contains("successor", Claim(problem, Cracked(1e-12)));
    }

    [Fact]
    public void Pieces_that_meet_exactly_leave_no_crack()
    {
        var (problem, solution) = Case("paper_inner");
        var (piece, knife) = (solution.Table.Set()[0], new Plane([0.25, 0.1], 15));
        var hints = solution.Hints with { Cells = [solution.Hints.Cells[0] with { SuccessorNormals = [] }] };
        Assert.Null(
            Compiler.Check(
                problem,
                solution.WithSet([
                    [.. piece, knife],
                    [.. piece, knife.Flipped()],
                ]) with
                {
                    Hints = hints,
                }
            )
        );
    }

    [Theory]
    [MemberData(nameof(Trials))]
    public void A_cell_outside_U(string name, int seed)
    {
        var (problem, solution) = Case(name);
        var table = solution.Table;
        var boxes = table.InputBoxes.With(seed % table.InputBoxes.Length, box =>
            seed < 2
                ? box with
                {
                    High = box.High.With(0, high => table.Format.Up(Math.BitIncrement(high))),
                }
                : box with
                {
                    Low = box.Low.With(0, low => low - 0.01),
                }
        );
        Assert.Contains("admissible", Claim(problem, solution with { Table = table with { InputBoxes = boxes } }));
    }

    [Theory]
    [InlineData("input box")]
    [InlineData("other piece")]
    [InlineData("domain")]
    public void An_equality_loosened_under_cover_of_a_vast(string part)
    {
        const string Model = "state x\ninput a, b\nnext x = x/2\nrequire abs(x) <= 1\nrequire ";
        var text = Model + part switch
        {
            "input box" => "abs([a; b]) <= 100 and a + b == 1",
            "other piece" => "(abs([a; b]) <= 1 and a + b == 1) or (a in [5, 1e6] and b in [5, 6])",
            _ => "abs([a; b]) <= 1 and a + b == x",
        };
        var (problem, solution) = (Solving.Read(text).Problem, Solving.Solved(text));
        var table = solution.Table;
        var piece = Array.FindIndex(table.Admissible, cell => cell.Planes.Length > 0);
        var vast = part switch
        {
            "input box" => table with { InputBoxes = [new Box([-1e12, -1e12], [1e12, 1e12])] },
            "domain" => table with { Domain = new Box([-1e6], [1e6]) },
            _ => table,
        };

        // The box's own limits become planes, so that nothing but the equality is broken.
        Plane[] sides = part == "input box"
            ? [new([0, 1, 0], 99), new([0, -1, 0], 99), new([0, 0, 1], 99), new([0, 0, -1], 99)]
            : [];
        var width = part == "input box" ? 90 : 1e-6;
        Plane Loosened(Plane plane, int index) =>
            table.Admissible[piece].Planes.Contains(index) ? plane.MovedOut(width * Math.Abs(plane.Normal[1])) : plane;
        Cell Bounded(Cell cell) =>
            cell with { Planes = [.. cell.Planes, .. sides.Select((_, i) => table.CellPlanes.Length + i)] };
        var forged = new Solution(
            vast with
            {
                CellPlanes = [.. table.CellPlanes.Select(Loosened), .. sides],
                Cells = Array.ConvertAll(table.Cells, Bounded),
                Admissible = Array.ConvertAll(table.Admissible, Bounded),
            },
            solution.Hints with { TargetNormals = [.. solution.Hints.TargetNormals, .. sides.Select(double[] (_) => [])] },
            solution.Figures
        );
        var flaw = Assert.Throws<FlawException>(() => InputsAreAdmissible.Require(new Claim(problem, forged)));
        Assert.Contains("admissible", flaw.Message);
        Assert.False(Compiler.Proves(problem, Composition.Of(problem, forged)));
    }

    [Fact]
    public void A_joint_limit_loosened_or_left_out()
    {
        var (problem, solution) = Case("joint_limit");
        var (table, limit) = (solution.Table, solution.Table.Admissible[0].Planes[0]);
        Assert.Contains(
            "admissible",
            Claim(
                problem,
                solution with
                {
                    Table = table with { CellPlanes = table.CellPlanes.With(limit, plane => plane.MovedOut(1e-11)) },
                }
            )
        );
        Assert.Contains(
            "admissible",
            Claim(
                problem,
                solution with
                {
                    Table = table with { Cells = [new Cell(0, [.. table.Cells[0].Planes.Except([limit])])] },
                }
            )
        );
    }

    [Theory]
    [InlineData("dead_zone")]
    [InlineData("rotor_slanted")]
    [InlineData("unstable")]
    [InlineData("no_input")]
    [InlineData("paper_outer")]
    [InlineData("constant_reference")]
    public void W_enlarged_by_a_ten_thousandth(string name)
    {
        var (problem, solution) = Case(name);
        var windier = problem with { E = Array.ConvertAll(problem.E, row => Array.ConvertAll(row, e => e * 10_001 / 10_000)) };
        Assert.Contains("successor", Claim(windier, solution));
    }

    [Fact]
    public void A_constant_state_that_drifts_by_next_to_nothing()
    {
        var (problem, solution) = Case("constant_reference");
        var drifting = problem with { Drift = problem.Drift.With(2, _ => Rational.FromDouble(1e-30)) };
        Assert.Contains("successor", Claim(drifting, solution));
    }

    [Theory]
    [MemberData(nameof(Trials))]
    public void A_false_hint_that_hides_a_leak(string name, int seed)
    {
        var (problem, solution) = Case(name);
        var (table, hints, random) = (solution.Table, solution.Hints, new Random(seed));
        var leaky = table with
        {
            CellPlanes =
            [
                .. table.CellPlanes.Select((plane, i) => hints.TargetNormals[i].Length > 0 ? plane.MovedOut(1e-3) : plane),
            ],
        };
        double[] Lie(double[] normal) =>
            seed switch
            {
                0 => [],
                1 => normal.Times(0),
                2 => normal.Times(-1),
                _ => Vectors.Of(normal.Length, j => normal[j] * (1 + (0.01 * random.NextDouble()))),
            };
        Assert.Contains(
            "successor",
            Claim(
                problem,
                solution with
                {
                    Table = leaky,
                    Hints = hints with { TargetNormals = Array.ConvertAll(hints.TargetNormals, Lie) },
                }
            )
        );

        var starved = table with
        {
            CellPlanes =
            [
                .. table.CellPlanes.Select((plane, i) => hints.TargetNormals[i].Length > 0 ? plane.MovedOut(-0.02) : plane),
            ],
        };
        var shadows = Array.ConvertAll(hints.Cells, cell =>
            cell with
            {
                Shadow = seed == 0 ? [] : cell.Shadow.MovedOut(_ => 0.1 * (seed - 2)),
            }
        );
        Assert.Matches(
            "has a safe input|lookup",
            Claim(problem, solution with { Table = starved, Hints = hints with { Cells = shadows } })
        );
    }

    [Fact]
    public void A_lookup_that_forgets_a_piece_or_a_cell()
    {
        var (problem, solution) = Case("dead_zone");
        var flat = solution.WithSet(solution.Table.Set());
        var leaf = (LookupLeaf)flat.Table.Lookup;
        foreach (var forgetful in new[] { leaf with { Pieces = leaf.Pieces[1..] }, leaf with { Cells = [] } })
        {
            Assert.Contains("lookup", Claim(problem, flat with { Table = flat.Table with { Lookup = forgetful } }));
        }
    }

    [Fact]
    public void A_relaxation_that_is_understated_or_not_asked_for()
    {
        var (problem, solution) = Case("paper_outer");
        Assert.Contains("within delta", Claim(problem, solution with { Figures = solution.Figures with { Delta = 0.03 } }));
        Assert.Contains("fits the model", Claim(problem with { Method = new MaximalMethod() }, solution));
        var (far, anchors) = (solution.Table.Set(), solution.Hints.Anchors);
        var forged = solution.Hints with { Anchors = [.. anchors.Select((anchor, i) => anchor with { Planes = far[i] })] };
        Assert.Contains("lies in X", Claim(problem, solution with { Hints = forged }));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void A_relaxation_that_is_more_than_epsilon_asks_for(int horizon)
    {
        var text = Repository.CaseText("rotor_outer_p0_w1").Split("solve")[0]
            + $"solve outer epsilon = 0.01, horizon = {horizon}";
        var (problem, solution) = (Solving.Read(text).Problem, Solving.Solved(text));
        var figures = solution.Figures with { Delta = 1.01 * solution.Figures.Delta };
        Assert.Contains("delta is no more", Claim(problem, solution with { Figures = figures }));
    }

    [Fact]
    public void A_contraction_that_is_overstated()
    {
        var (problem, solution) = Case("contractive");
        Assert.Contains(
            "contracted",
            Claim(problem with { Method = new ContractiveMethod(Rational.One / 2, (Rational)919 / 1000) }, solution)
        );
    }

    [Fact]
    public void Numbers_that_are_not_numbers_and_indices_out_of_range()
    {
        var (problem, solution) = Case("hexagon");
        var table = solution.Table;
        Table[] damaged =
        [
            table with
            {
                Slack = double.NaN,
            },
            table with
            {
                StatePlanes = table.StatePlanes.With(0, plane => plane with { Offset = double.NaN }),
            },
            table with
            {
                CellPlanes = table.CellPlanes.With(0, plane => plane with { Normal = [1] }),
            },
            table with
            {
                Pieces =
                [
                    [99],
                ],
            },
            table with
            {
                Lookup = new LookupSplit(7, 0, table.Lookup, table.Lookup),
            },
        ];
        Assert.All(damaged, other =>
            Assert.False(Compiler.Proves(problem, Composition.Of(problem, solution with { Table = other }))));
    }

    [Fact]
    public void The_set_at_which_the_published_stopping_rule_ends()
    {
        var problem = Solving.Read(Repository.CaseText("thin_hole_inner")).Problem;
        Plane[][] leaky =
        [
            [new([1], -1.0 / 16), new([-1], 79.0 / 16)],
            [new([1], 79.0 / 16), new([-1], -1.0 / 16)],
        ];
        static Plane[] Exact(Plane[] cell, Box input, Plane[] piece) =>
            Array.ConvertAll(cell, plane => new Plane([plane.Normal[0]], plane.Offset - (plane.Normal[1] * input.Low[0]) - 1e-9));

        var flaw = Compiler.Check(problem, Forgery.For(problem, leaky, Exact));
        Assert.Contains("has a safe input", flaw.Claim);
        Assert.True(leaky.Holds(flaw.State) && !leaky.Holds((-2 * flaw.State[0]) + 5) && !leaky.Holds((-2 * flaw.State[0]) - 5));
    }

    [Fact]
    public void A_set_that_leaks_by_a_few_millionths()
    {
        var problem = Solving.Read(Repository.CaseText("unstable")).Problem;
        var stored = JsonNode.Parse(File.ReadAllText(Repository.Case("unstable.almost.json")))["set"][0];
        Plane[] almost =
        [
            .. stored["H"]
                .AsArray()
                .Zip(stored["h"].AsArray(), (row, offset) =>
                    new Plane([.. row.AsArray().Select(a => (double)a)], (double)offset)
                ),
        ];
        Assert.Contains("has a safe input", Claim(problem, Forgery.For(problem, [almost], (_, _, piece) => piece)));

        // The same construction proves a set just inside the true limit, so the leak is what fails.
        Plane[] sound =
        [
            new([0, 1], 3.72 - 1e-6),
            new([0, -1], 3.72 - 1e-6),
            new([1, -1.5], 3.62 - 2e-6),
            new([-1, 1.5], 3.62 - 2e-6),
        ];
        Assert.Null(Compiler.Check(problem, Forgery.For(problem, [sound], (_, _, piece) => piece)));
    }

    private static (Problem Problem, Solution Solution) Case(string name) =>
        Proved.GetOrAdd(name, _ => (Solving.Read(Repository.CaseText(name)).Problem, Solving.Solved(Repository.CaseText(name))));

    private static string Claim(Problem problem, Solution solution) => Compiler.Check(problem, solution)?.Claim ?? "PROVED";

    private static double[] Centre(Solution solution, Random random) =>
        Polytope
            .Of(
                solution.Table.Domain.Low,
                solution.Table.Domain.High,
                solution.Table.Set()[random.Next(solution.Table.Pieces.Length)]
            )
            .Centre;
}
