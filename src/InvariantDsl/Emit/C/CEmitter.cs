using System.Text.RegularExpressions;
using InvariantDsl.Emit.CSharp;
using InvariantDsl.Model;

namespace InvariantDsl.Emit.C;

/// <summary>A controller in C.</summary>
internal sealed record CFiles(string Header, string Source);

/// <summary>Writes a controller as C99 that gives the bits of the C# class.</summary>
internal static class CEmitter
{
    /// <param name="model">Without errors.</param>
    /// <param name="controller">Proved for it.</param>
    /// <param name="fileName">The model's.</param>
    /// <param name="headerName">By which the source includes the header.</param>
    public static CFiles Emit(SystemModel model, Composition controller, string fileName, string headerName)
    {
        var (names, runner) = (CNames.For(model.Signature, fileName), new CompositionRunner(controller, model));
        var real = controller.Format;
        var (runtime, tables) = (new CRuntime(Switches(runner, real)), new CTables(runner, real));

        var fixedPart = real.Retype(tables.Specialise(runtime.Read("controller.c")));
        var body = new Definitions(CRuntime.Fill(fixedPart, "tables.h", tables.Write()));
        var sizes = new Dictionary<string, int>(tables.Sizes)
        {
            ["CONTROLLER_STATE_COUNT"] = runner.StateCount,
            ["CONTROLLER_INPUT_COUNT"] = runner.InputCount,
            ["CONTROLLER_PLAN_LENGTH"] = runner.PlanLength,
        };
        var constants = CConstants.Write(model, controller.Figures, runner, names, real, body.StackBytes(sizes, real.Bytes));

        // An old header beside a new source would give its callers the wrong sizes.
        var (mark, fingerprint) = (names.Upper + "_FINGERPRINT", Fingerprint(constants));
        constants += $"\n/* The source checks that this is its own header. */\n#define {mark} {fingerprint}";
        var header = CRuntime.Fill(Rename(runtime.Read("controller.h"), names, []), "constants.h", constants) + "\n";
        var declared = Regex.Matches(header, $@"\b({names.Prefix}|{names.Upper})_\w+").Cast<Match>().Select(name => name.Value);
        var vectors = Vectors(model.Problem!, controller.Figures, real).Select(vector =>
            $"\nconst controller_real controller_{vector.Name}[CONTROLLER_STATE_COUNT] =\n{{\n"
            + string.Concat(vector.Values.Select(value => $"    {real.Literal(value)},\n")) + "};\n");
        var source = Rename(body + string.Concat(vectors), names, [.. declared]);
        var include = $"""
            #include "{headerName}"

            #if {mark} != {fingerprint}
            #error "The header is not the one that was written with this file."
            #endif
            """.Replace("\r", "");
        return new(
            Banner(model, controller, fileName, withListing: false) + header,
            Banner(model, controller, fileName, withListing: true) + CRuntime.Fill(source, "controller.h", include));
    }

    private static HashSet<string> Switches(CompositionRunner runner, FloatFormat real)
    {
        var tables = runner.Blocks.OfType<FlatTable>().ToArray();
        (string Name, bool IsOn)[] all =
        [
            ("HAS_LONE_TABLE", runner.Whole is not null),
            ("HAS_POLYTOPE_BLOCKS", runner.Whole is null && tables.Length > 0),
            ("HAS_LIFTED_BLOCKS", tables.Length < runner.Blocks.Length),
            ("HAS_INPUTS", runner.InputCount > 0),
            ("HAS_ONE_INPUT", runner.InputCount == 1),
            ("HAS_COUPLED_PLANES", tables.Any(table => table.HasCoupledPlanes)),
            ("HAS_PRODUCTS", runner.HasProducts),
            ("HAS_SENSORS", runner.Sensing is not null),
            ("HAS_SINGLE_PRECISION", real.IsSingle),
        ];
        return [.. all.Where(each => each.IsOn).Select(each => each.Name)];
    }

    /// <summary>The public constants that have a number for each state.</summary>
    public static IEnumerable<(string Name, double[] Values)> Vectors(Problem problem, MethodFigures figures, FloatFormat real)
    {
        yield return ("margin", figures.Rho ?? new double[problem.States.Length]);
        yield return ("reach", Array.ConvertAll(figures.ReachOf(problem), real.Up));
        if (figures.Observer is { } observer)
        {
            yield return ("estimate_error", Array.ConvertAll(observer.Error, real.Up));
        }
    }

    /// <summary>Gives the public names their prefix. A private name that the header has taken gives way.</summary>
    public static string Rename(string code, CNames names, HashSet<string> declared) =>
        Regex.Replace(code, @"\b(?:(?<lower>controller)|(?<upper>CONTROLLER))(?<rest>_\w+)|\b[A-Za-z]\w*", name =>
            name.Groups["rest"].Success ? (name.Groups["lower"].Success ? names.Prefix : names.Upper) + name.Groups["rest"].Value
            : declared.Contains(name.Value) ? name.Value + "_"
            : name.Value);

    /// <summary>FNV-1a.</summary>
    private static string Fingerprint(string text) =>
        $"0x{text.Aggregate(2166136261, (hash, c) => unchecked((hash ^ c) * 16777619)):X8}UL";

    /// <summary>Where a file is from, and what is proved of it.</summary>
    public static string[] Notice(SystemModel model, Composition controller, string fileName)
    {
        string[] standing = controller.Figures switch
        {
            { Delta: { } delta } =>
            [
                "The set is proved invariant WITH THE LIMITS RELAXED: each state and input may be up to",
                $"{Literals.Of(delta)} away from values that meet them.",
            ],
            { Window: { } window } when window.Close(model.Problem!).HasOpenSides =>
            [
                "The set is proved invariant AS FAR AS IT REACHES: from each of its states, a safe input leads back into it",
                "under every disturbance, or beyond its reach.",
            ],
            { Observer: not null } =>
                ["The set is one of ESTIMATES. From a proper start, the guard is proved to keep the true state in its limits."],
            _ => ["The set is proved invariant: from each of its states, a safe input leads back in under every disturbance."],
        };
        return
        [
            $"InvariantDsl wrote this file from {Path.GetFileName(fileName)}.",
            "Change the model instead: an edit here voids the proof.",
            "",
            .. standing,
        ];
    }

    private static string Banner(SystemModel model, Composition controller, string fileName, bool withListing)
    {
        string[] lines =
        [
            .. Notice(model, controller, fileName),
            "",
            .. withListing
                ? model.Listing.TrimEnd().Split('\n').Select(line => "    " + line)
                : ["The functions use no heap and keep no state, so call them wherever floating point may be used."],
        ];
        return $"/*\n{string.Concat(lines.Select(line => $" * {CText.Comment(line)}".TrimEnd() + "\n"))} */\n\n";
    }
}
