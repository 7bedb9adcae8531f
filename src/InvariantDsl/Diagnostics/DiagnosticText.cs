using System.Globalization;
using InvariantDsl.Numerics;

namespace InvariantDsl.Diagnostics;

/// <summary>Parts of messages, the same in every culture.</summary>
internal static class DiagnosticText
{
    public static string Number(int value) => value.ToString("N0", CultureInfo.InvariantCulture);

    public static string Number(Rational value) => value.ToDouble().ToString("G12", CultureInfo.InvariantCulture);

    public static string Count(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>Users' text in quotes, kept short and on one line.</summary>
    public static string Quote(string text)
    {
        const int Longest = 60;
        var shown = text.Take(Longest).Select(c => char.IsControl(c) || char.IsWhiteSpace(c) ? ' ' : c);
        return $"'{string.Concat(shown)}{(text.Length > Longest ? "..." : "")}'";
    }

    /// <summary>'a', 'b' or 'c'.</summary>
    public static string Choice(IReadOnlyList<string> words) =>
        words.Count == 1
            ? Quote(words[0])
            : $"{string.Join(", ", words.Take(words.Count - 1).Select(Quote))} or {Quote(words[words.Count - 1])}";

    /// <summary>A sentence that offers the nearest candidate, with a space before it; nothing where none is near.</summary>
    public static string Suggestion(string name, IEnumerable<string> candidates) =>
        Nearest(name, candidates) is { } nearest ? $" Did you mean {Quote(nearest)}?" : "";

    public static string? Nearest(string name, IEnumerable<string> candidates)
    {
        // Enough for any model that was typed, and a bound on the time for one that was not.
        const int MostCandidates = 2000, LongestName = 40;
        string? nearest = null;
        var least = name.Length > LongestName ? 0 : Math.Min((name.Length + 1) / 3, 3) + 1;
        foreach (var candidate in candidates.Take(MostCandidates))
        {
            if (Math.Abs(candidate.Length - name.Length) < least
                && Distance(name.ToUpperInvariant().AsSpan(), candidate.ToUpperInvariant().AsSpan(), least) is var distance
                && distance < least)
            {
                (nearest, least) = (candidate, distance);
            }
        }

        return nearest;
    }

    /// <summary>The fewest letters to insert, drop, change or swap with a neighbour, counted up to a ceiling.</summary>
    private static int Distance(ReadOnlySpan<char> a, ReadOnlySpan<char> b, int ceiling)
    {
        while (!a.IsEmpty && !b.IsEmpty && a[0] == b[0])
        {
            a = a.Slice(1);
            b = b.Slice(1);
        }

        if (a.IsEmpty || b.IsEmpty || ceiling <= 1)
        {
            return Math.Min(a.Length + b.Length, ceiling);
        }

        var rest = Distance(a.Slice(1), b.Slice(1), ceiling - 1);
        rest = Math.Min(rest, Math.Min(Distance(a.Slice(1), b, ceiling - 1), Distance(a, b.Slice(1), ceiling - 1)));
        var swapped = a.Length > 1 && b.Length > 1 && a[0] == b[1] && a[1] == b[0];
        return 1 + (swapped ? Math.Min(rest, Distance(a.Slice(2), b.Slice(2), ceiling - 1)) : rest);
    }
}
