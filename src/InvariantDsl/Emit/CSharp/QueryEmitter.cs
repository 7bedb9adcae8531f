namespace InvariantDsl.Emit.CSharp;

/// <summary>Writes <c>SafeSet</c> and <c>Controller</c>, which hand their arguments on to the lookup.</summary>
internal static class QueryEmitter
{
    public static void WriteSafeSet(CodeWriter code, ApiNames names)
    {
        var real = names.Format.Type;
        code.Paragraph("""
            /// <summary>The states from which the limits can be kept for ever.</summary>
            public static class SafeSet
            """);
        code.Block(() => code.Lines($"""
            /// <summary>Whether the state is in the set. One that is not finite never is.</summary>
            public static bool Contains(in State x) => Contains({AsSpan("x", names.States, real)});

            /// <inheritdoc cref="Contains(in State)"/>
            public static bool Contains(ReadOnlySpan<{real}> x) => Lookup.Contains(x);

            /// <summary>
            /// How deep the state lies in the set, as a share of the way to its middle: positive inside, at most 1, and negative
            /// outside.
            /// </summary>
            public static {real} Depth(in State x) => Depth({AsSpan("x", names.States, real)});

            /// <inheritdoc cref="Depth(in State)"/>
            public static {real} Depth(ReadOnlySpan<{real}> x) => Lookup.Depth(x);
            """));
    }

    public static void WriteController(CodeWriter code, ApiNames names, CompositionRunner? runner)
    {
        var (real, planLength) = (names.Format.Type, runner?.PlanLength ?? 0);
        var (state, crefReal) = (AsSpan("x", names.States, real), "{" + real + "}");
        code.Paragraph("""
            /// <summary>The inputs that are admissible and lead into the safe set under every disturbance.</summary>
            public static class Controller
            """);
        code.Block(() =>
        {
            WriteGuard(code, names, runner);
            code.Paragraph($$"""
                /// <summary>Finds the safe input nearest the desired one.</summary>
                /// <param name="x">The state.</param>
                /// <param name="desired">Comes back unchanged if it is safe. If it is not finite, it counts as zero.</param>
                /// <param name="u">The nearest safe input, or else the nearest admissible one. It is always finite.</param>
                /// <returns>Whether <paramref name="u"/> is safe, as it is for every state in the safe set.</returns>
                public static bool TryFilter(in State x, in Input desired, out Input u)
                {
                    Span<{{real}}> input = {{AsSpan("desired", names.Inputs, real)}};
                    bool safe = TryFilter({{state}}, input, input);
                    u = new Input(input);
                    return safe;
                }

                /// <inheritdoc cref="TryFilter(in State, in Input, out Input)"/>
                public static bool TryFilter(ReadOnlySpan<{{real}}> x, ReadOnlySpan<{{real}}> desired, Span<{{real}}> u) =>
                    Lookup.TryFilter(x, desired, u);

                /// <summary>The same in a control loop, which keeps a <see cref="Plan"/> between its steps.</summary>
                public static bool TryFilter(in State x, in Input desired, out Input u, ref Plan plan)
                {
                    Span<{{real}}> input = {{AsSpan("desired", names.Inputs, real)}};
                    bool safe = TryFilter({{state}}, input, input, ref plan);
                    u = new Input(input);
                    return safe;
                }

                /// <inheritdoc cref="TryFilter(in State, in Input, out Input, ref Plan)"/>
                public static bool TryFilter(
                    ReadOnlySpan<{{real}}> x, ReadOnlySpan<{{real}}> desired, Span<{{real}}> u, ref Plan plan) =>
                    {{(planLength == 0 ? "Lookup" : "plan")}}.TryFilter(x, desired, u);

                /// <summary>Finds the safe input nearest zero.</summary>
                /// <param name="x">The state.</param>
                /// <param name="u">The nearest safe input, or else the nearest admissible one. It is always finite.</param>
                /// <returns>Whether <paramref name="u"/> is safe, as it is for every state in the safe set.</returns>
                public static bool TryGetInput(in State x, out Input u) => TryFilter(x, default, out u);

                /// <inheritdoc cref="TryGetInput(in State, out Input)"/>
                public static bool TryGetInput(ReadOnlySpan<{{real}}> x, Span<{{real}}> u) =>
                    TryFilter(x, stackalloc {{real}}[] { {{string.Join(", ", names.Inputs.Select(_ => "0"))}} }, u);

                /// <summary>Whether the input is safe at the state.</summary>
                public static bool IsSafe(in State x, in Input u) =>
                    IsSafe({{state}}, {{AsSpan("u", names.Inputs, real)}});

                /// <inheritdoc cref="IsSafe(in State, in Input)"/>
                public static bool IsSafe(ReadOnlySpan<{{real}}> x, ReadOnlySpan<{{real}}> u) => Lookup.IsSafe(x, u);
                """);
            if (names.Inputs.Length == 1)
            {
                code.Paragraph($"""
                    /// <summary>Finds the safe inputs, as closed intervals that are apart and in ascending order.</summary>
                    /// <param name="x">The state.</param>
                    /// <param name="low">Receives the low ends. It needs room for <see cref="MaxIntervalCount"/>.</param>
                    /// <param name="high">Receives the high ends, likewise.</param>
                    /// <returns>How many there are: at least one for every state in the safe set.</returns>
                    public static int GetSafeIntervals(in State x, Span<{real}> low, Span<{real}> high) =>
                        GetSafeIntervals({state}, low, high);

                    /// <inheritdoc cref="GetSafeIntervals(in State, Span{crefReal}, Span{crefReal})"/>
                    public static int GetSafeIntervals(ReadOnlySpan<{real}> x, Span<{real}> low, Span<{real}> high) =>
                        Lookup.GetSafeIntervals(x, low, high);
                    """);
            }

            MemoryEmitter.WriteGuard(code, names, runner);
            MemoryEmitter.WritePlan(code, planLength, real);
        });
    }

    private static void WriteGuard(CodeWriter code, ApiNames names, CompositionRunner? runner)
    {
        var (real, work) = (names.Format.Type, runner?.GuardWork ?? 0);
        var (type, x, about, given, promise) = names.Readings is []
            ? ("State", "x", "The state.", names.States, "inside the set")
            : ("Reading", "reading", "This step's. Apply each input that comes back.", names.Readings, "after a proper start");
        code.Lines($$"""
            /// <summary>The most half-spaces that a running guard evaluates in a call, on the model's plant.</summary>
            public const int GuardWork = {{Literals.Of(work)}};

            /// <summary>What the guard did with the desired input.</summary>
            public enum Outcome
            {
                /// <summary>It comes back bit for bit, and is safe.</summary>
                Passed = 0,

                /// <summary>Another safe input comes back.</summary>
                Corrected = 1,

                /// <summary>No input is known to be safe. This one is admissible, and leads back towards the set.</summary>
                Recovering = 2,
            }

            /// <summary>
            /// The filter for a real machine: it keeps the plant a reserve inside the safe set, acts early and smoothly, and from
            /// outside steers back.
            /// </summary>
            /// <param name="{{x}}">{{about}}</param>
            /// <param name="desired">If it is not finite, it counts as zero.</param>
            /// <param name="u">The input to apply. It is always finite and admissible.</param>
            /// <param name="guard">One for each plant, kept between steps.</param>
            /// <returns>Never <see cref="Outcome.Recovering"/> {{promise}}, while the plant follows the model.</returns>
            public static Outcome Filter(in {{type}} {{x}}, in Input desired, out Input u, ref Guard guard)
            {
                Span<{{real}}> input = {{AsSpan("desired", names.Inputs, real)}};
                Outcome outcome = Filter({{AsSpan(x, given, real)}}, input, input, ref guard);
                u = new Input(input);
                return outcome;
            }

            /// <inheritdoc cref="Filter(in {{type}}, in Input, out Input, ref Guard)"/>
            public static Outcome Filter(
                ReadOnlySpan<{{real}}> {{x}}, ReadOnlySpan<{{real}}> desired, Span<{{real}}> u, ref Guard guard) =>
                (Outcome)guard.Filter({{x}}, desired, u);
            """);
        if (names.Readings.Length > 0)
        {
            code.Paragraph($"""
                /// <summary>After a reading that the model cannot explain, so many that it can bring the promise back.</summary>
                public const int Settling = {Literals.Of(runner?.Sensing?.Settling ?? 0)};
                """);
        }
    }

    private static string AsSpan(string value, Component[] components, string real) =>
        $"stackalloc {real}[] {{ {string.Join(", ", components.Select(component => value + "." + component.Property))} }}";
}
