using InvariantDsl.Model;

namespace InvariantDsl.Synthesis.Verdicts;

/// <summary>The warnings and notices that come with a proved set.</summary>
internal static class Remarks
{
    public static IEnumerable<(Rule Rule, string Message)> On(Problem problem, MethodFigures figures)
    {
        if (figures.Delta is { } delta)
        {
            yield return (
                Rules.LimitsRelaxed,
                $"The outer method relaxes the limits: each state and input may be up to delta = {NumberText.Text(delta)} away "
                    + "from values that meet them. A limit can give by delta times the sum of its coefficients' sizes.");
        }

        if (figures.IsQuick && problem.Method is not QuickMethod)
        {
            var cause = figures.Rho is null
                ? "The inner method could not finish, so this is the quick method's set"
                : "The inner method's margin left out much, so the quick method's set is added";
            yield return (
                Rules.QuickInstead,
                cause + ": proved alike, with no guarantee of its size. Add the line 'solve quick' to skip the wait.");
        }

        if (figures.Loss is { } loss)
        {
            yield return (
                Rules.MarginCosts,
                $"The margin may cost up to {NumberText.Text(Math.Ceiling(100 * Math.Min(1, loss)))}% of the safe volume, and a "
                    + (problem.Format.IsSingle
                        ? "smaller one takes too much work or is beyond floats. Raise 'limit seconds', state a rho, or try "
                            + "'solve quick' or 'precision double'."
                        : "smaller one takes too much work. Raise 'limit seconds', state a rho, or try 'solve quick'."));
        }

        if (figures.LeftOut is var (states, values, share))
        {
            yield return (
                Rules.SafeLeftOut,
                $"The set leaves out about {NumberText.Text(Math.Round(100 * share))}% of the states at which the plant can rest "
                    + $"with room, such as {StartState.Text(states.Pick(problem.States), values)}. Say with a 'start' line where "
                    + "the plant must be allowed, or state limits near the range that it works in.");
        }

        if (figures.Reach is { } reach)
        {
            yield return (Rules.RangeCut, Advice.ForReach(problem, reach));
        }

        if (problem.HasOpenSides)
        {
            yield return (Rules.SetUnbounded, Advice.ForOpenSides(problem));
        }
    }
}
