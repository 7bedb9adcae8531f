using InvariantDsl.Audit;
using InvariantDsl.Audit.Solvers;
using InvariantDsl.Model;
using InvariantDsl.Synthesis.Places;

namespace InvariantDsl.Cli.Inspection;

/// <summary>What a set leaves out: of all that is in view, and at the model's own scale, where volume shows little.</summary>
internal static class Omissions
{
    /// <param name="stated">The model as it was read.</param>
    /// <param name="view">The same within the ranges that are shown.</param>
    /// <param name="controller">Its controller.</param>
    /// <param name="deadline">When to give up.</param>
    public static IEnumerable<(string Label, string Bound, string Basis)> Of(
        Problem stated, Problem view, Composition controller, Deadline deadline)
    {
        // The bounds on what is possibly safe take an affine plant.
        if (stated.Method is not (InnerMethod or QuickMethod) || stated.TruePlant is not null)
        {
            yield break;
        }

        var set = new SafeSet(view, controller);
        if (controller.Figures.IsQuick)
        {
            var (bound, basis) = VerdictSummary.Loss(set.Loss(deadline));
            yield return ("left out", bound, basis);
        }

        Interval[] near = [.. view.StateBounds.Zip(OwnScale.NearObstacles(stated), (shown, own) => shown.NarrowedTo(own))];
        if (OwnScale.IsMuchNarrower(near, view.StateBounds))
        {
            var (bound, basis) = VerdictSummary.Loss(set.Loss(deadline, near));
            yield return ("lost nearby", bound, basis.Replace("states", "states near the obstacles", StringComparison.Ordinal));
        }

        var safe = RestStates.Of(stated)?.PlainlySafe() ?? [];
        var left = Array.FindAll(safe, state => !set.Runner.Contains(state));
        if (left.Length > 0 || (safe.Length > 0 && (controller.Figures.IsQuick || view.HasOpenSides)))
        {
            var example = left is [var first, ..] ? $", but not {Notation.Named(stated.States, first)}" : "";
            yield return ("at rest", $"{safe.Length - left.Length} of {safe.Length}", $"plainly safe states are held{example}");
        }
    }
}
