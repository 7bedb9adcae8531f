using InvariantDsl.Model;
using InvariantDsl.Reductions.Untrusted;
using InvariantDsl.Synthesis.Methods;

namespace InvariantDsl.Synthesis.Verdicts;

/// <summary>What to change in a model, of the things that it has.</summary>
internal static class Advice
{
    /// <summary>The ways to give the controller more to work with, as a clause.</summary>
    public static string MoreRoom(Problem problem, bool lessDisturbance) =>
        Choices(
            IsSteered(problem) ? "allow larger inputs" : null,
            "widen the limits on the states",
            lessDisturbance && IsDisturbed(problem) ? "assume less disturbance" : null
        );

    public static string ForNothingLeft(Problem problem)
    {
        var outer = problem is { Method: not OuterMethod, HasOpenSides: false, TermSizes: null, Uncertainty: null }
            && IsSteered(problem)
            && Controllability.StepsNeeded(problem) is not null
            ? "use 'solve outer'"
            : null;
        return problem.Method switch
        {
            InnerMethod { Rho: not null } =>
                "Nothing is left at this rho. " + Sentence(Choices("make it smaller", "leave it out to have it chosen", outer)),
            ContractiveMethod => "No set contracts by this lambda. Take it nearer to 1, or use 'solve inner'.",
            OuterMethod => "The iterates lose their interior, which the outer method needs. "
                + Sentence(Choices("widen the limits", IsDisturbed(problem) ? "assume less disturbance" : null)),
            ReachMethod =>
                "No state is left that reaches the target with room to spare. Widen the target or the limits a little.",
            MinimalMethod => "The minimal set leaves no room within the limits. Widen them, or assume less disturbance.",
            _ when problem.Uncertainty is not null =>
                "Nothing is left that is safe at all corners of the uncertain matrices. "
                + Sentence(Choices(MoreRoom(problem, lessDisturbance: true).Replace(", or ", ", "), "have the values measured")),
            _ => "Nothing is left even at the least margin that can be proved. "
                + Sentence(Choices("widen the limits a little", outer)),
        };
    }

    public static string ForCoarseDoubles(Problem problem)
    {
        var isOuter = problem.Method is OuterMethod;
        return "Doubles are too coarse for this model: a state's range is tiny beside "
            + (isOuter ? "its value, the terms of its successor or delta. " : "its value or the terms of its successor. ")
            + Sentence(
                Choices(
                    "measure the states from an operating point",
                    problem.Inputs.Length > 0 ? "tighten the limits on the inputs" : "tighten the limits on the other states",
                    isOuter ? "use a smaller delta" : null
                )
            );
    }

    public static string ForReach(Problem problem, Box reach)
    {
        var stated = new Units(problem.StateBounds).Half;
        var ranges = problem
            .States.Select((name, j) => (name, j))
            .Where(state => reach.Half(state.j) < stated[state.j] / 2)
            .Select(state => $"{state.name} in [{NumberText.Text(reach.Low[state.j])}, {NumberText.Text(reach.High[state.j])}]");
        return (problem.Format.IsSingle ? "Floats" : "Doubles")
            + " cannot resolve a step of this plant across its limits, so the set stays within "
            + $"{string.Join(" and ", ranges)}. State tighter limits to choose the range yourself.";
    }

    public static string ForOpenSides(Problem problem)
    {
        var sizes = Indices.Where(problem.States.Length, j => problem.Reach![j] < double.PositiveInfinity)
            .Select(j => $"abs({problem.States[j]}) <= {NumberText.Text(problem.Reach![j])}");
        return $"No bound was found on the safe set, so the promise reaches as far as {string.Join(" and ", sizes)}. "
            + "The controller need not keep the state within that.";
    }

    /// <summary>The ranges at which a window cuts off what may be safe; null where it cuts off nothing.</summary>
    public static string? Window(Problem problem)
    {
        var ranges = problem.States.Concat(problem.Inputs).Zip(problem.StateBounds.Concat(problem.InputBounds()), (name, range) =>
            $"{name} in [{NumberText.Text(range.Low.ToDouble())}, {NumberText.Text(range.High.ToDouble())}]");
        var cut = ranges.Where((_, j) => problem.Reach?[j] < double.PositiveInfinity).ToList();
        return cut is [] ? null : string.Join(" and ", cut);
    }

    public static string Sentence(string clause) => char.ToUpperInvariant(clause[0]) + clause.Substring(1) + ".";

    public static bool IsDisturbed(Problem problem) =>
        problem.Uncertainty is not null || Enumerable
            .Range(0, problem.Disturbances.Length)
            .Any(k =>
                problem.E.Any(row => !row[k].IsZero) && problem.Assumed.Any(piece => piece.Bounds[k] != default(Interval))
            );

    private static bool IsSteered(Problem problem) =>
        problem.B.Any(row => row.Any(b => !b.IsZero)) || problem is { Uncertainty: not null, Inputs: [_, ..] };

    private static string Choices(params string?[] choices)
    {
        var given = choices.OfType<string>().ToArray();
        return given.Length == 1 ? given[0] : string.Join(", ", given.Take(given.Length - 1)) + ", or " + given[given.Length - 1];
    }
}
