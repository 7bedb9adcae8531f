using System.Globalization;
using System.Numerics;
using InvariantDsl.Language.Algebra;
using InvariantDsl.Language.Sets;
using InvariantDsl.Numerics;

namespace InvariantDsl.Cli.Lsp;

/// <summary>Writes values as a model would, short enough for a tooltip.</summary>
internal sealed class ValueText(Variables variables)
{
    private const int ScalarDigits = 15, ElementDigits = 6;

    /// <summary>The most rows, and the most columns, that are shown.</summary>
    private const int MostShown = 12;

    private readonly Dictionary<int, string> names = new[] { variables.States, variables.Inputs, variables.Disturbances }
        .SelectMany(group => group.Members)
        .ToDictionary(member => member.Index, member => member.Name);

    /// <summary>Null where the value is not affine.</summary>
    public string? Of(Value value)
    {
        if (!Array.TrueForAll(value.Elements, element => element is { IsFlat: true, UncertainPart: [] }))
        {
            return null;
        }

        if (value.IsScalar)
        {
            return Of(value.Elements[0], value.IsConstant ? ScalarDigits : ElementDigits);
        }

        var columns = Enumerable.Range(0, Math.Min(value.Columns, MostShown)).ToArray();
        var cells = Enumerable.Range(0, Math.Min(value.Rows, MostShown))
            .Select(i => Array.ConvertAll(columns, j => Of(value[i, j], ElementDigits)))
            .ToArray();
        var widths = Array.ConvertAll(columns, j => value.IsConstant ? cells.Max(row => row[j].Length) : 0);
        var more = value.Columns > MostShown ? ", …" : "";
        var rows = cells.Select(row => string.Join(", ", row.Select((cell, j) => cell.PadLeft(widths[j]))) + more);
        return value.Rows == 1
            ? $"[{rows.Single()}]"
            : $"[\n  {string.Join("\n  ", value.Rows > MostShown ? rows.Append("…") : rows)}\n]";
    }

    /// <param name="row">Each variable's coefficient, and then the constant.</param>
    public string OfRow(Rational[] row) => Sum(Enumerable.Range(0, row.Length - 1), row, row[^1], ElementDigits);

    private string Of(Piecewise element, int digits) =>
        element.Infinity != 0
            ? element.Infinity > 0 ? "Inf" : "-Inf"
            : Sum(element.Linear.Variables, element.Linear.Coefficients, element.Linear.Constant, digits);

    private string Sum(IEnumerable<int> indices, Rational[] coefficients, Rational constant, int digits)
    {
        var terms = indices.Zip(coefficients)
            .Where(term => !term.Second.IsZero)
            .Select(term =>
                (term.Second == 1 ? "" : term.Second == -1 ? "-" : Number(term.Second, digits) + "*") + names[term.First])
            .ToList();
        if (!constant.IsZero || terms.Count == 0)
        {
            terms.Add(Number(constant, digits));
        }

        return string.Join(" + ", terms).Replace("+ -", "- ");
    }

    private static string Number(Rational number, int digits)
    {
        if (number.IsZero || double.IsNormal(number.ToDouble()))
        {
            return number.ToDouble().ToString($"g{digits}", CultureInfo.InvariantCulture);
        }

        // Exact arithmetic goes beyond the range of doubles.
        var exponent = (int)Math.Floor(BigInteger.Log10(BigInteger.Abs(number.Numerator)) - BigInteger.Log10(number.Denominator));
        var scale = new Rational(BigInteger.Pow(10, Math.Abs(exponent)), 1);
        return FormattableString.Invariant($"{Number(exponent > 0 ? number / scale : number * scale, digits)}e{exponent:+0;-0}");
    }
}
