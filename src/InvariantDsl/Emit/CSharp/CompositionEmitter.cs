using static InvariantDsl.Emit.CSharp.RuntimeSource;

namespace InvariantDsl.Emit.CSharp;

/// <summary>
/// Writes the members of <c>Lookup</c> for a controller made of blocks: the code that puts them together, a class for each kind
/// of block that occurs, and an object for each block.
/// </summary>
internal static class CompositionEmitter
{
    private const string Polytopes = "PolytopeBlock", Lifted = "LiftedBlock";

    public static void Write(CodeWriter code, CompositionRunner runner)
    {
        var (isControlled, arrays) = (runner.InputCount > 0, runner.BlockArrays());
        string[] files = runner.InputCount switch
        {
            0 => [],
            1 => ["ComposedFilter", "Outcomes", "ComposedGuard", "ComposedIntervals"],
            _ => ["ComposedFilter", "Outcomes", "ComposedGuard"],
        };
        var format = runner.Format;
        var runtime = Members(["ComposedMembership", "Depth", "ComposedDepth", .. files]).Static()
            + "\n\n" + Members("Search", "LeastDistance", "Goals", "Merging", "Arguments");
        code.Paragraph(runtime.In(format));
        code.Paragraph("""
            // The controller of some states and inputs.
            private interface IBlock
            """);
        const string Asked = "bool Contains(ReadOnlySpan<double> x);\n\ndouble RoughDepth(ReadOnlySpan<double> x);";
        code.Block(() => code.Lines((isControlled ? Members("IBlock") : Asked).In(format)));

        if (Array.FindIndex(runner.Blocks, block => block is TableRunner) is var table and >= 0)
        {
            var isCoupled = runner.Blocks.OfType<TableRunner>().Any(block => block.HasCoupledPlanes);
            string[] controller = isControlled
                ? [Filter(isCoupled), Members("CellGuard", "CellSteering", "SafeIntervals", "PolytopeBlock")]
                : [];
            var members = string.Join("\n\n", [Members("Membership", "PieceDepth"), .. controller, Members("Sums")])
                .WithProducts(runner.HasProducts);
            WriteClass(code, Polytopes, Scalars(runner, table), arrays[table], members.In(format));
            runtime += members;
        }

        if (Array.FindIndex(runner.Blocks, block => block is LiftedRunner) is var lifted and >= 0)
        {
            var members = $"private const int TileRows = {Literals.Of(FlatLiftedTable.TileRows)};\n\n"
                + Members("LiftedQueries", "LiftedTests", "LiftedProjection", "LiftedDepth", "LiftedGuard", "LiftedSteering");
            WriteClass(code, Lifted, Scalars(runner, lifted), arrays[lifted], members.In(format));
            runtime += members;
        }

        LookupEmitter.WriteTolerances(code, runtime, format);
        code.Paragraph($"public const int PlanLength = {Literals.Of(runner.PlanLength)};");
        ArrayEmitter.WriteFields(code, TableArray.Of(runner));
        code.Paragraph("private static readonly IBlock[] Blocks =");
        code.Block(() => WriteObjects(code, runner, arrays), "};");
    }

    private static void WriteClass(CodeWriter code, string name, Scalar[] scalars, TableArray[] arrays, string members)
    {
        code.Paragraph($"private sealed class {name} : IBlock");
        code.Block(() =>
        {
            Array.ForEach(scalars, scalar => code.Lines($"public {scalar.Type} {scalar.Name} {{ get; set; }}"));
            foreach (var array in arrays)
            {
                ArrayEmitter.WriteComment(code, array);
                code.Lines($"public {array.ElementType}[] {array.Name} {{ get; set; }} = null!;");
            }

            code.Paragraph(members);
        });
    }

    private static void WriteObjects(CodeWriter code, CompositionRunner runner, TableArray[][] arrays)
    {
        for (var k = 0; k < arrays.Length; k++)
        {
            code.Lines($"new {(runner.Blocks[k] is TableRunner ? Polytopes : Lifted)}");
            code.Block(WriteMembers, "},");

            void WriteMembers()
            {
                Array.ForEach(Scalars(runner, k), scalar => code.Lines($"{scalar.Name} = {scalar.Value},"));
                Array.ForEach(arrays[k], array =>
                    ArrayEmitter.WriteValues(code, $"{array.Name} = new {array.ElementType}[]", array, ","));
            }
        }
    }

    private static Scalar[] Scalars(CompositionRunner runner, int number)
    {
        var block = runner.Blocks[number];
        static Scalar Count(string name, int value) => new("int", name, Literals.Of(value));
        if (block is TableRunner t)
        {
            return
            [
                Count(nameof(t.StateCount), t.StateCount),
                .. runner.HasProducts ? [Count(nameof(t.KnownCount), t.KnownCount)] : Array.Empty<Scalar>(),
                Count(nameof(t.InputCount), t.InputCount),
                Count(nameof(t.TreeDepth), t.TreeDepth),
                Count(nameof(t.AdmissibleLeaf), t.AdmissibleLeaf),
                Count(nameof(t.EnvelopeLeaf), t.EnvelopeLeaf),
                new(t.Format.Type, nameof(t.Slack), Literals.Of(t.Slack, t.Format)),
            ];
        }

        var l = (LiftedRunner)block;
        return
        [
            Count(nameof(l.StateCount), l.StateCount),
            Count(nameof(l.InputCount), l.InputCount),
            Count(nameof(l.PlanLength), l.PlanLength),
            Count(nameof(l.PlanMemory), l.PlanMemory),
            Count(nameof(l.RowCount), l.RowCount),
            Count(nameof(l.GuardCount), l.GuardCount),
            Count(nameof(l.GuardScans), l.GuardScans),
            Count(nameof(l.GuardSteps), l.GuardSteps),
            new(l.Format.Type, nameof(l.Slack), Literals.Of(l.Slack, l.Format)),
        ];
    }

    private sealed record Scalar(string Type, string Name, string Value);
}
