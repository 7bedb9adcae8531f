using InvariantDsl.Model;
using InvariantDsl.Reductions;
using InvariantDsl.Tests.Quick;

namespace InvariantDsl.Tests.Proof;

/// <summary>Products, unions of parts, gaps in U and lifted sets: each forgery must fail the obligation that it breaks.</summary>
public class CompositionMutationTests
{
    private const string HasInput = "has a safe input", Stays = "every successor is in the set", Malformed = "fits the model";

    private static readonly Dictionary<string, (Func<LiftedTable, LiftedTable> Forge, string Claim)> LiftedForgeries = new()
    {
        ["a bound beyond X"] =
            (t => t with { Bounds = t.Bounds with { High = t.Bounds.High.With(0, Math.BitIncrement) } }, "lies in X"),
        ["a row moved out"] =
            (t => WithRow(t, row => row with { Now = row.Now with { High = row.Now.High + 1e-5 } }), HasInput),
        ["a row moved in"] = (t => WithRow(t, row => row with { Now = row.Now with { Low = row.Now.Low + 1e-6 } }), Stays),
        ["a next range widened"] =
            (t => WithRow(t, row => row with { Next = row.Next with { High = row.Next.High + 1e-6 } }), Stays),
        ["a next range narrowed"] =
            (t => WithRow(t, row => row with { Next = row.Next with { High = row.Next.High - 1e-5 } }), HasInput),
        ["a next range left open"] = (t => WithRow(t, row => row with { Next = Band.None }), Stays),
        ["a state's own row left open"] = (t => WithRow(t, 0, row => row with { Next = Band.None }), Stays),
        ["a row turned"] = (t => WithRow(t, row => row with { Normal = row.Normal.With(7, a => a + 1e-4) }), HasInput),
        ["a row that is no number"] = (t => WithRow(t, row => row with { Now = new(double.NaN, 1) }), Malformed),
        ["a moving row as a guard"] = (t => t with { GuardCount = 20 }, Stays),
        ["another gain"] = (t => t with { Backup = t.Backup.With(0, row => row.With(0, a => a + 1e-3)) }, HasInput),
        ["a plan that grows"] = (t => t with { Backup = t.Backup.With(1, row => row.With(6, a => a + 1e-3)) }, HasInput),
        ["other dynamics"] = (t => t with { Dynamics = t.Dynamics.With(0, row => row.With(0, Math.BitIncrement)) }, Malformed),
        ["larger inputs"] = (t => t with { InputBoxes = [new([-0.5], [Math.BitIncrement(0.5)])] }, "admissible"),
        ["smaller inputs"] = (t => t with { InputBoxes = [new([-0.5], [0.499])] }, "near an admissible one"),
        ["a domain without the set"] =
            (t => t with { Domain = t.Domain with { High = t.Domain.High.With(0, _ => 1) } }, Malformed),
        ["tight bounds on the plan"] =
            (t => t with { Bounds = t.Bounds with { High = t.Bounds.High.With(7, _ => 1e-3) } }, HasInput),
        ["no state at all"] = (t => WithRow(t, row => row with { Now = new(1, -1) }), "holds a state"),
    };

    public static TheoryData<string> Lifted => [.. LiftedForgeries.Keys];

    [Theory]
    [MemberData(nameof(Lifted))]
    public void A_forged_lifted_table_is_rejected(string forgery)
    {
        var (forge, claim) = LiftedForgeries[forgery];
        var block = (LiftedSolution)FieldTests.Quickly("masses_3").Blocks.Single();
        AssertRejected("masses_3", WithBlock("masses_3", block with { Table = forge(block.Table) }), claim);
    }

    [Fact]
    public void False_multipliers_prove_nothing()
    {
        var block = (LiftedSolution)FieldTests.Quickly("masses_3").Blocks.Single();
        foreach (var weight in new[] { 0, -1, 1e99 })
        {
            var forged = block.Hints.Rows.With(40, pair => pair with { Above = new([41], [weight]) });
            AssertRejected(
                "masses_3", WithBlock("masses_3", block with { Hints = block.Hints with { Rows = forged } }), HasInput);
        }
    }

    /// <summary>The controller is sound, but for another model than the one that it is offered for.</summary>
    [Theory]
    [InlineData("masses_3", "abs(w) <= 0.02", "abs(w) <= 0.02001", Stays)]
    [InlineData("masses_3", "abs(w) <= 0.02", "abs(w) <= 0.02 or abs(w[1]) + abs(w[2]) + abs(w[3]) <= 0.03", Stays)]
    [InlineData("masses_3", "abs(u) <= 0.5", "abs(u) <= 0.5 and u + q[1] <= 3", "admissible")]
    [InlineData("masses_3", "abs(u) <= 0.5", "abs(u) <= 0.5 and q[1] + q[2] <= 3", "lies in X")]
    [InlineData("masses_3", "require", "avoid q[1] in [0, 1e-9]\nrequire", "lies in X")]
    [InlineData("masses_3", "require", "solve contractive lambda = 0.9\nrequire", Malformed)]
    [InlineData("arm", "der v = a + w", "der v = a + w + [1e-30*q[2]; 0; 0; 0; 0; 0]", "independent")]
    [InlineData("arm", "assume", "require a[1] + a[2] <= 20\nassume", "independent")]
    [InlineData("arm", "assume", "require a[1] >= 0 or a[2] >= 0\nassume", "independent")]
    [InlineData("arm", "assume", "avoid q[1] >= 2 and q[6] >= 1\nassume", "independent")]
    [InlineData("arm", "abs(w) <= 0.5", "abs(w) <= 0.51", Stays)]
    [InlineData("drone_50hz", "pillar([2; 1])", "pillar([2; 1]) or max(abs(p - [4; -2])) <= 1e-9", "each part lies in X")]
    [InlineData("drone_50hz", "abs(a) <= 4", "abs(a) <= 4 and a[1] + a[2] <= 7", "independent")]
    [InlineData("cart_pole_dead_zone", "0.5 <= abs(u)", "0.5001 <= abs(u)", "admissible")]
    public void A_controller_for_another_model_is_rejected(string name, string before, string after, string claim)
    {
        var text = FieldCase.Text("large/" + name);
        Assert.Null(Compiler.Check(Solving.Read(text).Problem, FieldTests.Quickly(name)));
        Assert.Contains(
            claim, Compiler.Check(Solving.Read(text.Replace(before, after)).Problem, FieldTests.Quickly(name))?.Claim);
    }

    [Fact]
    public void Forged_parts_are_rejected()
    {
        var controller = FieldTests.Quickly("drone_50hz");
        var set = controller.Subsystems[0].Set;
        void Reject(Func<Part, Part> forge, string claim) => AssertRejected("drone_50hz", controller with
        {
            Subsystems = [controller.Subsystems[0] with { Set = set with { Parts = set.Parts.With(0, forge) } }],
        }, claim);

        Reject(part => part with { Rows = [] }, "each part lies in X");
        Reject(part => part with { Rows = [0, 1] }, "has an interior");
        Reject(part => part with { Rows = [99] }, "has an interior");
        Reject(part => part with { Rows = [Enumerable.Range(0, 8).First(IsTooFew)] }, "each part lies in X");
        Reject(part =>
            part with { Bounds = part.Bounds with { Low = part.Bounds.Low.With(2, Math.BitIncrement) } }, "finds each part");
        Reject(part => part with { Factors = [part.Factors[0]] }, "independent");
        Reject(part => part with { Factors = part.Factors.With(0, factor => factor with { Block = 99 }) }, "has a block");

        // Each block is sound for some part, but not for this one.
        var other = set.Parts.First(part =>
            part.Bounds.High[0] > set.Parts[0].Bounds.High[0] || part.Bounds.Low[0] < set.Parts[0].Bounds.Low[0]);
        var extra = set.Parts[0] with { Factors = set.Parts[0].Factors.With(0, _ => other.Factors[0]) };
        var subsystem = controller.Subsystems[0] with { Set = set with { Parts = [.. set.Parts, extra] } };
        AssertRejected("drone_50hz", controller with { Subsystems = [subsystem] }, "the set lies in X");

        // One side of the first pillar that still has the second within it.
        static bool IsTooFew(int row) =>
            new ConvexPart(Solving.Read(FieldCase.Text("large/drone_50hz")).Problem).Choices[row] is { Offset.Sign: > 0 } side
            && side.Normal[0].Sign < 0;
    }

    [Fact]
    public void A_subsystem_cannot_be_left_out_or_relaxed_in_secret()
    {
        var controller = FieldTests.Quickly("arm");
        AssertRejected("arm", controller with { Subsystems = controller.Subsystems[1..] }, "independent");
        AssertRejected("arm", controller with { Subsystems = controller.Subsystems[..1] }, "independent");
        AssertRejected("arm", controller with { Figures = controller.Figures with { Delta = 1 } }, "relaxation");
        var swapped = controller.Subsystems.With(1, own => own with { Set = controller.Subsystems[0].Set });
        Assert.NotNull(
            Compiler.Check(Solving.Read(FieldCase.Text("large/arm")).Problem, controller with { Subsystems = swapped }));
    }

    [Fact]
    public void A_gap_in_the_inputs_cannot_be_understated()
    {
        const string Name = "cart_pole_dead_zone";
        var block = (Solution)FieldTests.Quickly(Name).Blocks.Single();
        void Reject(InputHull hull, string claim) =>
            AssertRejected(Name, WithBlock(Name, block with { Hints = block.Hints with { Hull = hull } }), claim);

        var hull = block.Hints.Hull;
        Reject(hull with { Reach = [0.2499], Planned = new([-5], [5]) }, "near an admissible one");
        Reject(hull with { Planned = new([-5.3], [5.3]) }, "near an admissible one");
        Reject(hull with { Pieces = hull.Pieces[1..] }, "near an admissible one");
        Reject(hull with { Reach = [0.3] }, HasInput);
        Reject(null, HasInput);
        var unlisted = block.Table with { Lookup = new LookupLeaf([0], [0, 1]) };
        AssertRejected(Name, WithBlock(Name, block with { Table = unlisted }), "finds each cell");
    }

    /// <summary>Changes a row that is not one of the states' own bounds.</summary>
    private static LiftedTable WithRow(LiftedTable table, Func<LiftedRow, LiftedRow> change) =>
        WithRow(table, Array.FindIndex(table.Rows, 40, row => row.Now != Band.None), change);

    private static LiftedTable WithRow(LiftedTable table, int index, Func<LiftedRow, LiftedRow> change) =>
        table with { Rows = table.Rows.With(index, change) };

    private static Composition WithBlock(string name, Block block)
    {
        var controller = FieldTests.Quickly(name);
        var own = controller.Subsystems.Single();
        return controller with { Subsystems = [own with { Set = own.Set with { Blocks = [block] } }] };
    }

    private static void AssertRejected(string name, Composition forged, string claim) =>
        Assert.Contains(claim, Compiler.Check(Solving.Read(FieldCase.Text("large/" + name)).Problem, forged)?.Claim);
}
