using System.Globalization;
using InvariantDsl.Model;

namespace InvariantDsl.Cli;

/// <summary>Numbers and names as they are shown, the same in every culture.</summary>
internal static class Words
{
    /// <summary>The shortest text that reads back as the same double.</summary>
    public static string Exact(double value) => (value + 0.0).ToString("R", CultureInfo.InvariantCulture).Replace("E-0", "e-").Replace('E', 'e');

    public static string Rounded(double value, int digits = 4) => Exact(Round(value, digits));

    public static double Round(double value, int digits) =>
        double.Parse(value.ToString($"E{digits - 1}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>Reads a finite number, in which a comma has no place.</summary>
    public static double? Number(string text) =>
        double.TryParse(text.Replace('−', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value) ? value : null;

    public static string Count(long count, string noun) =>
        string.Create(CultureInfo.InvariantCulture, $"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    /// <summary>As in <c>p = 1, v = 0.5</c>, which is also how the options take a state.</summary>
    public static string Named(IEnumerable<string> names, IEnumerable<double> values, int digits = 17) =>
        string.Join(", ", names.Zip(values, (name, value) => $"{name} = {Rounded(value, digits)}"));

    /// <summary>A plane as a model would state it, as in <c>p - 1.5*v &lt;= 3</c>.</summary>
    public static string Inequality(Plane plane, string[] names)
    {
        var sum = string.Concat(plane.Normal.Zip(names).Where(term => term.First != 0).Select(term =>
            (term.First < 0 ? " - " : " + ") + (Rounded(Math.Abs(term.First), 10) is not "1" and var size ? size + "*" : "") + term.Second));
        return $"{(sum[1] == '-' ? "-" : "")}{sum[3..]} <= {Rounded(plane.Offset, 10)}";
    }

    public static string Of(Status status) => status switch
    {
        Status.Solved => "solved",
        Status.Empty => "empty",
        Status.Invalid => "invalid",
        _ => "undecided",
    };

    /// <summary>Replaces what would steer a terminal, end a comment or make XML ill-formed.</summary>
    public static string Printable(string text) => string.Concat(text.Select(letter =>
        (char.IsControl(letter) && letter != '\t') || letter is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069') or >= '\uFFFE'
            ? '\uFFFD'
            : letter));
}
