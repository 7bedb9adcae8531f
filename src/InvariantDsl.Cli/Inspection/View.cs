using InvariantDsl.Model;
using InvariantDsl.Reductions.Untrusted;
using InvariantDsl.Synthesis;
using InvariantDsl.Synthesis.Methods.Tubes;

namespace InvariantDsl.Cli.Inspection;

/// <summary>The ranges in which the tool shows and examines a model that leaves bounds out.</summary>
internal static class View
{
    /// <summary>
    /// Around the minimal set where that is asked for, around the safe states where they are bounded, and else a few times the
    /// model's own scale.
    /// </summary>
    public static Problem Of(Problem stated) =>
        (AroundMinimalSet(stated) ?? Windows.ForMissing(stated, Windows.UsualReach(stated.Format))) is { } window
            ? Window.Near(window.Close(AsWritten(stated)), 1, window.Scales)
            : AsWritten(stated);

    /// <summary>With vast limits brought in too, since the audit's tolerance is a share of each range.</summary>
    public static Problem ForAudit(Problem view) =>
        view.Method is OuterMethod || view.TruePlant is not null ? view
        : AroundMinimalSet(view) is { } window
            ? view with { StateBounds = [.. view.StateBounds.Zip(window.Bounds.Exact(), (own, near) => own.NarrowedTo(near))] }
        : Plant.NeededLimits(view).Searched;

    /// <summary>
    /// A true plant with its own limits and disturbances. The matrices are only a fit, which tells the constant and copied
    /// states.
    /// </summary>
    private static Problem AsWritten(Problem read) => read.TruePlant is not { Limits: var limits } ? read : limits with
    {
        A = read.A,
        B = read.B,
        E = Array.ConvertAll(read.E, row => row[..limits.Disturbances.Length]),
        Drift = read.Drift,
        TruePlant = read.TruePlant,
        Enclosed = read.Enclosed,
    };

    /// <summary>Null for other methods, and where there is no such set. Solving says why not.</summary>
    private static Window? AroundMinimalSet(Problem problem) =>
        problem.Method is MinimalMethod method ? Result.Of<Window>(() => Minimal.WindowFor(problem, method)).Value : null;
}
