using System.Globalization;
using System.Text.RegularExpressions;
using InvariantDsl.Emit.C;
using InvariantDsl.Emit.CSharp;
using InvariantDsl.Emit.Gateway;
using InvariantDsl.Model;

namespace InvariantDsl.Emit.Python;

/// <summary>Writes a controller as one Python module, which holds its C and builds it when first imported.</summary>
internal static class PythonEmitter
{
    /// <param name="model">Without errors.</param>
    /// <param name="controller">Proved for it.</param>
    /// <param name="fileName">The model's.</param>
    public static string Emit(SystemModel model, Composition controller, string fileName)
    {
        var port = new Port(model, controller, fileName, exportsGateway: true);
        var sources = port.Sources().Select(file => $"    \"{file.Name}\": \"\"\"\\\n{InLongString(file.Text)}\"\"\",\n");

        // Reading leaves single blank lines, and Python's custom is two around a definition.
        var code = Regex.Replace(port.Read("module.py"), @"(?m)\n\n(?=def |class |@)|(?<=^ .*)\n\n(?=[_#])", "\n\n\n");
        return Port.Fill(code, new()
        {
            ["notice"] = InLongString(string.Join("\n", port.Notice)),
            ["constants"] = string.Concat(port.Constants().Select(Definition)).Trim('\n'),
            ["sources"] = $"_SOURCES = {{\n{string.Concat(sources)}}}",
        });
    }

    /// <summary>Whether a module of this name would be found in place of one that it imports.</summary>
    public static bool HidesImport(string name) =>
        Regex.IsMatch(new CRuntime(["HAS_INPUTS"]).Read("module.py"), $@"(?m)^ *(import|from) {Regex.Escape(name)}\s");

    private static string Definition(Constant constant) =>
        (constant.Comment is null ? "" : $"\n# {constant.Comment}\n") + constant.Name + constant.Value switch
        {
            int number => $" = {Literals.Of(number)}\n",
            Index index => $" = {Literals.Of(index.Value)}\n",
            double number => $": float = {Number(number)}\n",
            double[] numbers => $" = _constant({string.Join(", ", numbers.Select(Number))})\n",
            string[] texts =>
                $": tuple[str, ...] = ({string.Join(", ", texts.Select(Quoted))}{(texts.Length == 1 ? "," : "")})\n",
            var text => $" = {Quoted((string)text)}\n",
        };

    private static string Number(double value) => double.IsInfinity(value) ? "np.inf" : CReal.Literal(default, value);

    private static string Quoted(string text) =>
        $"\"{Regex.Replace(text, @"[\uD800-\uDBFF][\uDC00-\uDFFF]|[^ -~]|[""\\]", match => Escaped(match.Value))}\"";

    private static string Escaped(string character) => character.Length == 1
        ? "\\u" + ((int)character[0]).ToString("x4", CultureInfo.InvariantCulture)
        : "\\U" + char.ConvertToUtf32(character, 0).ToString("x8", CultureInfo.InvariantCulture);

    /// <summary>For ASCII between triple quotes.</summary>
    private static string InLongString(string text) => text.Replace("\\", "\\\\").Replace("\"\"", "\"\\\"");
}
