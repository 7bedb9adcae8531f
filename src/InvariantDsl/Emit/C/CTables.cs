using System.Text.RegularExpressions;
using InvariantDsl.Emit.CSharp;
using InvariantDsl.Model;

namespace InvariantDsl.Emit.C;

/// <summary>Writes what <c>tables.h</c> stands in for: a controller's sizes and its arrays, all constant.</summary>
internal sealed class CTables(CompositionRunner runner, FloatFormat real)
{
    private const int IndicesPerLine = 20, RealsPerLine = 4;

    private readonly CodeWriter code = new();
    private int longest;

    /// <summary>The macros that size local arrays. C has no empty array, so none is zero.</summary>
    public Dictionary<string, int> Sizes { get; } = SizesOf(runner);

    /// <summary>
    /// Takes all mention of products out of code that has none. Where one table is the whole controller, the code also names its
    /// constants and arrays outright, and is handed no block.
    /// </summary>
    public string Specialise(string runtime)
    {
        runtime = runner.HasProducts
            ? runtime
            : runtime.Replace("known_count", "state_count").Replace("known_sum", "state_sum").Replace(", extended, ", ", x, ");
        if (runner.Whole is not { } table)
        {
            return runtime;
        }

        // The sum over the states is written out, since at -O2 a compiler leaves the loop, which takes twice as long.
        runtime = Regex.Replace(runtime, @" +for \(int i = 1; i < t->state_count; i\+\+\)\s+\{\s+(.*\n) +\}\n", loop =>
            string.Concat(Enumerable.Range(1, table.StateCount - 1)
                .Select(i => "    " + loop.Groups[1].Value.Replace("[i]", $"[{Literals.Of(i)}]"))));

        var constants = Array.ConvertAll(Scalars(table), scalar => scalar.Name);
        runtime = Regex.Replace(runtime, @"const polytope_block \*t, |(?<=\()(t|LONE_TABLE), ", "");
        return Regex.Replace(runtime, @"\bt->(\w+)", member =>
            member.Groups[1].Value is var name && constants.Contains(name) ? name.ToUpperInvariant() : name);
    }

    public string Write()
    {
        code.Paragraph("/* ---- Sizes and tables ---- */");
        foreach (var size in Sizes)
        {
            code.Paragraph($"#define {size.Key} {Literals.Of(size.Value)}");
        }

        if (runner.Whole is { } table)
        {
            foreach (var scalar in Scalars(table))
            {
                code.Paragraph($"{Note(scalar.Comment)}#define {scalar.Name.ToUpperInvariant()} {scalar.Value}");
            }

            Array.ForEach(TableArray.Of(table, table.InputCount > 0), array => WriteArray("", array));
        }
        else
        {
            WriteBlocks();
        }

        if (runner.Sensing is { } observer)
        {
            code.Paragraph($"#define IS_WHOLE_STATE_SENSED {(observer.IsWholeStateSensed ? 1 : 0)}");
            Array.ForEach(TableArray.Of(observer), array => WriteArray("", array));
        }

        if (longest > short.MaxValue / 2)
        {
            code.Paragraph($"#if (INT_MAX / 2) < {Literals.Of(longest)}\n#error \"These tables need a wider int.\"\n#endif");
        }

        return code.ToString();
    }

    private static Dictionary<string, int> SizesOf(CompositionRunner runner)
    {
        var (tables, lifted) = (runner.Blocks.OfType<FlatTable>().ToArray(), runner.Blocks.OfType<FlatLiftedTable>().ToArray());
        static int Most(IEnumerable<int> counts) => counts.Append(1).Max();
        var inputs = Most(tables.Select(t => t.InputCount).Concat(lifted.Select(l => l.InputCount)));

        // With room for one, GCC warns of the index in a loop over pairs that never runs.
        var unknowns = Math.Max(2, Most(lifted.Select(l => l.InputCount + l.PlanLength)));
        var withSlacks = Math.Max(inputs, unknowns) + 2;
        return new()
        {
            ["SUBSYSTEM_COUNT"] = runner.PartStarts.Length - 1,
            ["SUBSYSTEM_PLAN"] = Most(runner.PlanStarts.Skip(1).Select((end, k) => end - runner.PlanStarts[k])),
            ["POLYTOPE_BLOCK_COUNT"] = tables.Length,
            ["BLOCK_STATES"] = Most(tables.Select(t => t.StateCount).Concat(lifted.Select(l => l.StateCount))),
            ["BLOCK_KNOWN"] = Most(tables.Select(t => t.KnownCount)),
            ["BLOCK_INPUTS"] = inputs,
            ["ACTIVE_ROWS"] = inputs + 1,
            ["LIFTED_LENGTH"] = Most(lifted.Select(l => l.StateCount + l.PlanLength)),
            ["LIFTED_UNKNOWNS"] = unknowns,
            ["LIFTED_ROWS"] = Most(lifted.Select(l => l.RowCount)),
            ["LIFTED_LISTED"] = Math.Max(2 * Routines.Shortlist, unknowns),
            ["SENSOR_COUNT"] = runner.Sensing?.SensorCount ?? 1,
            ["CELL_LIST"] = Routines.Shortlist * TableRunner.Run,
            ["SHORTLIST"] = Routines.Shortlist,
            ["UNKNOWNS"] = withSlacks,
            ["TRIANGLE"] = withSlacks * (withSlacks + 1) / 2,
            ["TILE_ROWS"] = FlatLiftedTable.TileRows,
        };
    }

    private static string Snake(string name) => Regex.Replace(name, "(?<=.)(?=[A-Z])", "_").ToLowerInvariant();

    private static string Note(string? comment) => comment is null ? "" : $"/* {comment} */\n";

    private static string TypeOf(TableArray array) =>
        array.Values is int[]? $"uint_least{Literals.Of(8 * array.ElementBytes)}_t" : "real";

    private void WriteBlocks()
    {
        // The blocks of polytopes are numbered first.
        var arrays = runner.BlockArrays();
        var kinds = Enumerable.Range(0, arrays.Length).ToLookup(k => runner.Blocks[k] is FlatTable);
        int[] order = [.. kinds[true], .. kinds[false]];
        int[] blocks = [.. runner.FactorBlocks.Select(block => Array.IndexOf(order, block))];
        foreach (var array in TableArray.Of(runner))
        {
            WriteArray("", array.Name == nameof(runner.FactorBlocks) ? array with { Values = blocks } : array);
        }

        WriteKind("polytope", [.. kinds[true].Select(k => (Scalars(runner.Blocks[k]), arrays[k]))]);
        WriteKind("lifted", [.. kinds[false].Select(k => (Scalars(runner.Blocks[k]), arrays[k]))]);
    }

    private void WriteKind(string kind, (Scalar[] Scalars, TableArray[] Arrays)[] blocks)
    {
        if (blocks.Length == 0)
        {
            return;
        }

        code.Paragraph("typedef struct");
        code.Block(
            () =>
            {
                Array.ForEach(blocks[0].Scalars, each => code.Lines($"{Note(each.Comment)}{each.Type} {each.Name};"));
                Array.ForEach(blocks[0].Arrays, each =>
                    code.Lines($"{Note(each.Comment)}const {TypeOf(each)} *{Snake(each.Name)};"));
            },
            $"}} {kind}_block;");

        string Owner(int k) => $"{kind}{Literals.Of(k)}_";
        for (var k = 0; k < blocks.Length; k++)
        {
            Array.ForEach(blocks[k].Arrays, array => WriteArray(Owner(k), array with { Comment = null }));
        }

        code.Paragraph($"static const {kind}_block {kind}_blocks[{Literals.Of(blocks.Length)}] =");
        code.Block(() => Enumerable.Range(0, blocks.Length).ToList().ForEach(k => code.Block(() => WriteMembers(k), "},")), "};");

        void WriteMembers(int k)
        {
            Array.ForEach(blocks[k].Scalars, scalar => code.Lines($".{scalar.Name} = {scalar.Value},"));
            Array.ForEach(blocks[k].Arrays, array => code.Lines($".{Snake(array.Name)} = {Owner(k)}{Snake(array.Name)},"));
        }
    }

    private void WriteArray(string owner, TableArray array)
    {
        // C has no empty array, so that gets a row which nothing reads.
        T[] Some<T>(T[] values) => values.Length > 0 ? values : new T[Math.Max(1, array.RowLength ?? 1)];
        string[] values = array.Values is int[] indices
            ? [.. Some(indices).Select(Literals.Of)]
            : [.. Some((double[])array.Values).Select(value => real.Literal(value))];
        longest = Math.Max(longest, values.Length);
        var perLine = array.RowLength is > 0 and var row ? row : array.Values is int[]? IndicesPerLine : RealsPerLine;
        var start = $"static const {TypeOf(array)} {owner}{Snake(array.Name)}[{Literals.Of(values.Length)}] =";
        if (values.Length <= perLine)
        {
            code.Paragraph($"{Note(array.Comment)}{start} {{ {string.Join(", ", values)} }};");
            return;
        }

        code.Paragraph(Note(array.Comment) + start);
        code.Block(WriteRows, "};");

        void WriteRows()
        {
            for (var at = 0; at < values.Length; at += perLine)
            {
                code.Lines(string.Join(", ", values, at, Math.Min(perLine, values.Length - at)) + ",");
            }
        }
    }

    private Scalar[] Scalars(IBlock block)
    {
        static Scalar Count(string name, int value, string? comment = null) => new("int", name, Literals.Of(value), comment);
        Scalar Slack(double value) => new("real", "slack", real.Literal(value), "Far more than a plane's rounding.");
        if (block is FlatTable t)
        {
            return
            [
                Count("state_count", t.StateCount),
                .. runner.HasProducts ? [Count("known_count", t.KnownCount, "With the products.")] : Array.Empty<Scalar>(),
                Count("input_count", t.InputCount),
                Count("piece_count", t.PieceStarts.Length - 1),
                Count("split_count", t.SplitAxes.Length),
                Count("tree_depth", t.TreeDepth),
                Count("admissible_leaf", t.AdmissibleLeaf, "A leaf outside the tree, with the cells of the admissible inputs."),
                Count("envelope_leaf", t.EnvelopeLeaf, "Another, whose few cells hold all the safe ones, or which is empty."),
                Slack(t.Slack),
            ];
        }

        var l = (FlatLiftedTable)block;
        return
        [
            Count("state_count", l.StateCount),
            Count("input_count", l.InputCount),
            Count("plan_length", l.PlanLength),
            Count("plan_memory", l.PlanMemory),
            Count("row_count", l.RowCount),
            Count("guard_count", l.GuardCount),
            Count("cell_count", l.CellStarts.Length - 1),
            Count("guard_scans", l.GuardScans, "The most passes over the rows, and steps, in one search of the guard."),
            Count("guard_steps", l.GuardSteps),
            Slack(l.Slack),
        ];
    }

    private sealed record Scalar(string Type, string Name, string Value, string? Comment);
}
