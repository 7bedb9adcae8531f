using InvariantDsl.Model;
using static InvariantDsl.Emit.CSharp.RuntimeSource;

namespace InvariantDsl.Emit.CSharp;

/// <summary>Writes the private class <c>Lookup</c>: the run-time code that a table needs, and then the table.</summary>
internal static class LookupEmitter
{
    public static void Write(CodeWriter code, CompositionRunner runner)
    {
        code.Paragraph("private static class Lookup");
        code.Block(() =>
        {
            if (runner.Sensing is { } observer)
            {
                ObserverEmitter.Write(code, observer);
            }

            if (runner.Whole is not { } table)
            {
                CompositionEmitter.Write(code, runner);
                return;
            }

            var runtime = RuntimeFor(table).WithProducts(runner.HasProducts);
            code.Paragraph(runtime.Static().In(table.Format));
            WriteSums(code, table);
            WriteTolerances(code, runtime, table.Format);
            WriteTable(code, table);
        });
    }

    public static void WriteTolerances(CodeWriter code, string runtime, FloatFormat format)
    {
        if (TolerancesFor(runtime, format) is { Length: > 0 } tolerances)
        {
            code.Paragraph(tolerances);
        }
    }

    /// <summary>Every query throws, since an answer of false would pass for a plant that has left its safe set.</summary>
    public static void WriteUnsolved(CodeWriter code, string reason, FloatFormat format)
    {
        code.Paragraph("private static class Lookup");
        code.Block(() =>
        {
            code.Paragraph("""
                public static bool Contains(ReadOnlySpan<double> x) => throw Unsolved();

                public static double Depth(ReadOnlySpan<double> x) => throw Unsolved();

                public static int Filter(
                    ReadOnlySpan<double> x, ReadOnlySpan<double> desired, Span<double> u, Span<double> guard) => throw Unsolved();

                public static bool IsSafe(ReadOnlySpan<double> x, ReadOnlySpan<double> u) => throw Unsolved();

                public static bool TryFilter(ReadOnlySpan<double> x, ReadOnlySpan<double> desired, Span<double> u) =>
                    throw Unsolved();

                public static int GetSafeIntervals(ReadOnlySpan<double> x, Span<double> low, Span<double> high) =>
                    throw Unsolved();
                """.In(format));
            code.Paragraph($"""
                public static global::System.Exception Unsolved() => new global::System.InvalidOperationException(
                    {Literals.Of(reason)});
                """);
            code.Paragraph(Members("Arguments"));
        });
    }

    private static string RuntimeFor(FlatTable table)
    {
        var guard = Members("Outcomes", "LoneGuard", "CellGuard", "CellSteering", "Search", "LeastDistance");
        string[] parts = table.InputCount switch
        {
            0 => [],
            1 => [Filter(false), guard, Members("Intervals", "SafeIntervals", "Merging")],
            _ => [Filter(table.HasCoupledPlanes), guard],
        };
        return string.Join("\n\n", [Members("Membership", "Depth", "PieceDepth"), .. parts, Members("Goals", "Arguments")]);
    }

    private static void WriteSums(CodeWriter code, FlatTable table)
    {
        static string Terms(string vector, int count, int first) => string.Join(
            " + ", Enumerable.Range(0, count).Select(i => $"plane[{Literals.Of(first + i)}] * {vector}[{Literals.Of(i)}]"));

        code.Paragraph($"""
            // The proof bounds the rounding of this very sum, taken from left to right.
            {Inline}
            private static double StateSum(ReadOnlySpan<double> plane, ReadOnlySpan<double> x) =>
                {Terms("x", table.StateCount, 0)};
            """.In(table.Format));
        if (table.InputCount > 0)
        {
            code.Paragraph($"""
                {Inline}
                private static double PairSum(ReadOnlySpan<double> plane, ReadOnlySpan<double> x, ReadOnlySpan<double> u) =>
                    {(table.HasProducts ? "Known" : "State")}Sum(plane, x) + {Terms("u", table.InputCount, table.KnownCount)};
                """.In(table.Format));
        }
    }

    private static void WriteTable(CodeWriter code, FlatTable table)
    {
        code.Paragraph($"private const int TreeDepth = {Literals.Of(table.TreeDepth)};");
        if (table is { InputCount: > 0, HasProducts: true })
        {
            code.Paragraph($"private const int KnownCount = {Literals.Of(table.KnownCount)};");
        }

        if (table.InputCount > 0)
        {
            code.Paragraph($"""
                // A leaf outside the tree, which lists the cells of the admissible inputs, safe or not.
                private const int AdmissibleLeaf = {Literals.Of(table.AdmissibleLeaf)};

                // Another, whose few cells hold all the safe ones, or which is empty.
                private const int EnvelopeLeaf = {Literals.Of(table.EnvelopeLeaf)};

                // Far more than a plane's rounding. Each safe state has an input that clears a cell's planes by three times this.
                private const {table.Format.Type} Slack = {Literals.Of(table.Slack, table.Format)};
                """);
        }

        ArrayEmitter.WriteFields(code, TableArray.Of(table, table.InputCount > 0));
    }
}
