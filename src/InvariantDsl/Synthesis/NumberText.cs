using System.Globalization;

namespace InvariantDsl.Synthesis;

/// <summary>Numbers as people should see them.</summary>
internal static class NumberText
{
    /// <summary>Rids a computed figure of its rounding noise, so that 2 is reported as 2.</summary>
    public static double Tidy(double value) => Rounded(value, 11);

    public static double Rounded(double value, int digits) =>
        double.Parse(value.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    public static string Text(double value) => value.ToString("G6", CultureInfo.InvariantCulture).Replace("E", "e");

    /// <summary>To three digits, for an estimate.</summary>
    public static string Rough(double value) => Text(Rounded(value, 3));

    /// <summary>A scalar where all are equal, and else a column, as a model would write them.</summary>
    public static string Text(double[] values) =>
        Array.TrueForAll(values, value => value == values[0])
            ? Text(values[0])
            : "[" + string.Join("; ", values.Select(Text)) + "]";
}
