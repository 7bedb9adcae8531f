namespace InvariantDsl.Emit.CSharp;

/// <summary>Writes the structs that are kept between steps. C# 8 has no safe inline array, so each number is a field.</summary>
internal static class MemoryEmitter
{
    private const int FieldsPerLine = 12;

    public static void WritePlan(CodeWriter code, int length, string real)
    {
        code.Paragraph("""
            /// <summary>
            /// What the filter keeps from one step to the next. Start with <c>default</c>, and use one for each plant.
            /// Once a call with it has returned true, none returns false while the plant follows the model.
            /// </summary>
            public struct Plan
            """);
        code.Block(() =>
        {
            if (length == 0)
            {
                code.Lines("// Every state of this set has a proved input in the tables, so there is nothing to keep.");
                return;
            }

            WriteMembers(code, length, real, "bool", "TryFilter", "TryFilter");
        });
    }

    public static void WriteGuard(CodeWriter code, ApiNames names, CompositionRunner? runner)
    {
        var (length, isSensed) = (runner?.GuardLength ?? 1, names.Readings.Length > 0);
        code.Paragraph($"""
            /// <summary>
            /// What the guard keeps from one step to the next: its last input, {(isSensed ? "the estimate " : "")}and the plan.
            /// Start with <c>default</c>, and use one for each plant.
            /// </summary>
            public struct Guard
            """);
        code.Block(() =>
        {
            var callee = isSensed && runner is not null ? "FilterReading" : "Filter";
            WriteMembers(code, length, names.Format.Type, "int", "Filter", callee);
            if (isSensed)
            {
                var estimate = runner is null
                    ? "throw Lookup.Unsolved()"
                    : $"new State({string.Join(", ", names.States.Select((_, i) => Field(runner.EstimateStart + i)))})";
                code.Paragraph($"""
                    /// <summary>Of the state at the last call. See <see cref="EstimateError"/>.</summary>
                    public readonly State Estimate => {estimate};
                    """);
            }
        });
    }

    private static string Field(int number) => "v" + Literals.Of(number);

    /// <summary>The fields, and a method that lends them to one of the lookup's.</summary>
    private static void WriteMembers(CodeWriter code, int length, string real, string result, string method, string callee)
    {
        void Each(Func<string, string> text, string separator, string start = "", string end = "")
        {
            for (var first = 0; first < length; first += FieldsPerLine)
            {
                var some = Enumerable.Range(first, Math.Min(FieldsPerLine, length - first)).Select(Literals.Of).Select(text);
                code.Lines(start + string.Join(separator, some) + end);
            }
        }

        Each(i => "v" + i, ", ", $"private {real} ", ";");
        code.Paragraph($"internal {result} {method}(ReadOnlySpan<{real}> x, ReadOnlySpan<{real}> desired, Span<{real}> u)");
        code.Block(() =>
        {
            code.Lines($"Span<{real}> v = stackalloc {real}[]");
            code.Block(() => Each(i => "v" + i, ", ", end: ","), "};");
            code.Lines($"{result} answer = Lookup.{callee}(x, desired, u, v);");
            Each(i => $"v{i} = v[{i}];", " ");
            code.Lines("return answer;");
        });
    }
}
