using InvariantDsl.Diagnostics;
using InvariantDsl.Language;
using InvariantDsl.Language.Algebra;
using InvariantDsl.Language.Binding;
using InvariantDsl.Language.Parsing;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Tests.Language;

/// <summary>Reads models for the tests, and writes what they mean as text that is easy to compare.</summary>
internal static class Reading
{
    /// <summary>A sound model of six lines, for tests to add a seventh to.</summary>
    public const string Cart = """
        state p, v
        input a
        next p = p + 0.5*v
        next v = v + 0.5*a
        require abs(p) <= 6 and abs(v) <= 3
        require abs(a) <= 1

        """;

    public static IEnumerable<string> CaseNames =>
        Directory.GetFiles(Repository.Case(""), "*.inv").Select(Path.GetFileNameWithoutExtension).Order(StringComparer.Ordinal);

    /// <summary>The problem of a model that has no diagnostic at all.</summary>
    public static Problem Clean(string text) => Clean(ModelReader.Read(text));

    public static Problem Clean(SystemModel model)
    {
        Assert.Empty(model.Diagnostics.Select(Show));
        return model.Problem;
    }

    public static Diagnostic Only(string text) => Assert.Single(ModelReader.Read(text).Diagnostics);

    /// <summary>A constant expression's value: "1 2; 3 4".</summary>
    public static string Evaluate(string expression) => Show(Numbers(expression));

    public static Rational[][] Numbers(string expression)
    {
        var (diagnostics, quota) = (new DiagnosticBag(), new Quota(Limits.Work, default));
        var statement = Assert.Single(ModelParser.Parse("const c = " + expression, diagnostics, quota));
        Assert.Empty(diagnostics.InFileOrder());
        var evaluator = new Evaluator(new(diagnostics), new Arithmetic(quota), diagnostics, quota);
        var value = evaluator.Constant(((Definition)statement).Body, "It");
        return [.. value.Elements.Select(element => element.Linear.Constant).Chunk(value.Columns)];
    }

    public static bool Holds(Formula formula, params Rational[] point) => formula switch
    {
        HalfSpace row => row.Normal.Zip(point, (a, z) => a * z).Aggregate(Rational.Zero, (sum, term) => sum + term) <= row.Offset,
        AllOf all => all.Parts.All(part => Holds(part, point)),
        _ => ((AnyOf)formula).Parts.Any(part => Holds(part, point)),
    };

    public static bool Holds(ExactPolytope[] union, params Rational[] point) =>
        union.Any(piece => piece.Rows.All(row => Holds(row, point)));

    public static string Show(Diagnostic diagnostic) =>
        $"{diagnostic.Rule.Id} {diagnostic.Location.Line}:{diagnostic.Location.Column} {diagnostic.Message}";

    public static string Show(Rational[][] matrix) => string.Join("; ", matrix.Select(row => string.Join(" ", row)));

    public static string Show(Interval[] box) => string.Join(" x ", box.Select(side => $"[{side.Low}, {side.High}]"));

    public static string Show(Formula formula) => formula switch
    {
        HalfSpace row => $"{string.Join(" ", row.Normal)} <= {row.Offset}",
        AllOf all => $"all({string.Join(", ", all.Parts.Select(Show))})",
        _ => $"any({string.Join(", ", ((AnyOf)formula).Parts.Select(Show))})",
    };

    /// <summary>Everything that a problem holds.</summary>
    public static string Show(Problem problem) => string.Join(
        "\n",
        [
            string.Join(" ", [.. problem.States, .. problem.Inputs, .. problem.Disturbances]),
            Show(problem.A), Show(problem.B), Show(problem.E), Show([problem.Drift]), $"{problem.SampleTime}",
            Show(problem.SafeStates), Show(problem.StateBounds),
            .. problem.Admissible.Concat(problem.Assumed).Select(piece => Show(new AllOf(piece.Rows)) + Show(piece.Bounds)),
            problem.Method is InnerMethod { Rho: { } rho } ? Show([rho]) : $"{problem.Method}",
            $"{problem.Limit}",
        ]);

    /// <summary>Runs with less stack than the deepest nesting takes.</summary>
    public static SystemModel OnSmallStack(string text)
    {
        var task = new Task<SystemModel>(() => ModelReader.Read(text));
        var thread = new Thread(task.RunSynchronously, maxStackSize: 128 * 1024);
        thread.Start();
        thread.Join();
        return task.GetAwaiter().GetResult();
    }
}
