using InvariantDsl.Emit.CSharp;
using InvariantDsl.Model;

namespace InvariantDsl.Emit.C;

/// <summary>Writes what <c>constants.h</c> stands in for: the header's type and macros.</summary>
internal static class CConstants
{
    public static string Write(
        SystemModel model, MethodFigures figures, CompositionRunner runner, CNames names, FloatFormat real, int stack)
    {
        var (code, problem, upper) = (new CodeWriter(), model.Problem!, names.Upper);
        void Define(string name, string value, string comment) =>
            code.Paragraph($"/* {comment} */\n#define {upper}_{name} {value}");

        code.Paragraph($"typedef {real.Type} {names.Prefix}_real;");
        WriteVector(code, "A state", upper + "_STATE", names.States, model.Signature.States);
        WriteVector(code, "An input", upper + "_INPUT", names.Inputs, model.Signature.Inputs);
        if (runner.Sensing is { } observer)
        {
            WriteVector(code, "A reading", upper + "_READING", names.Readings, model.Signature.Readings);
            Define("SETTLING", Literals.Of(observer.Settling), "So many explained readings in a row bring the promise back.");
        }

        if (runner.InputCount == 1)
        {
            var most = Literals.Of(runner.MaxIntervalCount);
            Define("MAX_INTERVAL_COUNT", most, "The most intervals that the safe inputs of one state can form.");
        }

        if (runner.InputCount > 0 && runner.PlanLength > 0)
        {
            Define("PLAN_LENGTH", Literals.Of(runner.PlanLength), "How many numbers a plan holds.");
        }

        var seconds = real.Literal(problem.SampleTime?.ToDouble() ?? 0);
        Define("SAMPLE_TIME", seconds, "The seconds between steps, where the model has a 'sample' line, and else zero.");
        Define("METHOD", CText.Quoted(figures.MethodName(problem)), "The method that computed the set.");
        Define("ITERATIONS", Literals.Of(figures.Iterations), "The index of the method's last iterate.");
        Define("EPSILON", real.Literal(figures.Epsilon ?? 0), "The accuracy of the outer or the minimal method, or zero.");
        var delta = real.Literal(real.Up(figures.Delta ?? 0));
        Define("RELAXATION", delta, "The outer method's delta, or zero: how far states and inputs may be from allowed ones.");
        Define("WORST_CASE_WORK", Literals.Of(runner.WorstCaseWork), "The most half-spaces that any one call evaluates.");
        if (runner.InputCount > 0)
        {
            Define("GUARD_WORK", Literals.Of(runner.GuardWork), "The same for a running guard, on the model's plant.");
        }

        Define("TABLE_BYTES", Literals.Of(runner.TableBytes), "The size of the tables.");
        Define("STACK_BYTES", Literals.Of(stack), "No call needs more stack than this.");
        return code.ToString();
    }

    private static void WriteVector(CodeWriter code, string what, string start, string[] indices, string[] names)
    {
        if (names.Length == 0)
        {
            code.Paragraph($"#define {start}_COUNT 0");
            return;
        }

        code.Paragraph($"/* {what} is an array in the model's order and units: its length, its indices, and their names. */");
        code.Lines($"#define {start}_COUNT {Literals.Of(names.Length)}");
        for (var i = 0; i < names.Length; i++)
        {
            code.Lines($"#define {indices[i]} {Literals.Of(i)}");
        }

        code.Lines($"#define {start}_NAMES {{ {string.Join(", ", names.Select(CText.Quoted))} }}");
    }
}
