using InvariantDsl.Model;

namespace InvariantDsl.Diagnostics;

/// <summary>Collects a file's diagnostics, each once and no more than anyone would read.</summary>
internal sealed class DiagnosticBag
{
    /// <summary>Giving up is slow, and beyond this many failures nothing new would be shown.</summary>
    private const int MostFailures = 10 * Limits.Diagnostics;

    private readonly List<Diagnostic> found = [];
    private readonly Dictionary<int, string> shapeAdvice = [];
    private int failures;
    private int errors;
    private int warnings;

    public bool HasErrors => errors > 0;

    public bool IsFull => errors > Limits.Diagnostics;

    /// <summary>Starts every message, where the place alone does not show what was being read.</summary>
    public string Context { get; set; } = "";

    /// <summary>Notes a sentence to add, should the shapes on a line turn out not to fit.</summary>
    public void AdviseOnShapes(int line, string advice) => shapeAdvice[line] = advice;

    public void Report(Rule rule, Location location, string message)
    {
        var advice = rule == Rules.Shape && shapeAdvice.TryGetValue(location.Line, out var known) ? known : "";
        var diagnostic = rule.At(location, Context + message + advice);
        ref var count = ref rule.Severity == Severity.Error ? ref errors : ref warnings;
        if (count > Limits.Diagnostics || found.Contains(diagnostic))
        {
            return;
        }

        if (++count <= Limits.Diagnostics)
        {
            found.Add(diagnostic);
        }
        else if (IsFull)
        {
            found.Add(Rules.OverLimit.At(location, $"There are more than {Limits.Diagnostics} errors; the rest are not shown."));
        }
    }

    /// <summary>Reads one part of a model, and says whether that went well.</summary>
    public bool Attempt(Location location, Action read)
    {
        if (failures > MostFailures)
        {
            return false;
        }

        try
        {
            read();
            return true;
        }
        catch (ModelError error)
        {
            failures++;

            // A fault inside a region comes up at each use of it.
            var place = error.Location ?? location;
            if (error.Rule is { } rule && !found.Exists(earlier => earlier.Rule == rule && earlier.Location == place))
            {
                Report(rule, place, error.Message);
            }

            return false;
        }
    }

    public Diagnostic[] InFileOrder() =>
        found.Count < 2 ? [.. found] : [.. found.OrderBy(each => each.Location.Line).ThenBy(each => each.Location.Column)];
}
