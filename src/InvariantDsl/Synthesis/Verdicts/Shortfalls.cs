using System.Globalization;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Synthesis.Verdicts;

/// <summary>The verdicts of a run that was cut short, or whose set could not be proved.</summary>
internal static class Shortfalls
{
    public static Reason OutOf(Resource resource, Problem problem, int iterations)
    {
        var cheaper = problem.Method switch
        {
            QuickMethod => "fewer obstacles",
            InnerMethod { IsImplied: true } => "'solve inner' with a larger rho",
            InnerMethod => "'solve quick', a larger rho",
            MinimalMethod => "a larger epsilon",
            ReachMethod => "fewer steps, a larger rho",
            _ => "'solve quick', 'solve inner'",
        };
        var message = resource switch
        {
            Resource.Time or Resource.Work =>
                $"No answer within {problem.Limit.Seconds.ToString(CultureInfo.InvariantCulture)} seconds, at iteration "
                + $"{iterations}. Allow more with 'limit seconds = ...', or use {cheaper} or a longer sample time.",
            Resource.Iterations =>
                $"No answer within {iterations} iterations. Allow more with 'limit iterations = ...', or use {cheaper} or a "
                + "longer sample time.",
            _ => $"The sets outgrew the memory limit of {Budget.Megabytes} MB at iteration {iterations}. Use {cheaper}, a longer "
                + "sample time or fewer states.",
        };
        return new Reason(Status.Undecided, Rules.OutOfBudget, message) { Iterations = iterations };
    }

    /// <param name="stated">Has a start.</param>
    /// <param name="near">Where the proof failed.</param>
    /// <param name="contains">The controller's answer.</param>
    public static Reason StartLeftOut(Problem stated, double[] near, Func<double[], bool> contains)
    {
        var sure = StartState.LeftOut(stated.Start!.Surely, near, contains);
        var state = sure ?? StartState.LeftOut(stated.Start.Pieces, near, contains);
        var text = StartState.Text(stated.States, state ?? Array.ConvertAll(near, value => NumberText.Rounded(value, 6)));
        var message = sure is not null ? $"The plant may start at {text}, which is not in the safe set."
            : state is not null ? $"A polygon around the round start stands for it, and its state {text} is not in the safe set."
            : $"It could not be proved that the safe set holds every start near {text}. Narrow 'start'.";
        return new(Status.Undecided, Rules.StartLeftOut, message) { Start = state };
    }

    public static Reason Unproved(Flaw flaw, Problem problem, int iterations)
    {
        var (claim, place) = (flaw.Claim, flaw.Place);
        var near = string.Join(", ", place.Select(state => $"{state.Name} = {NumberText.Text(state.Value)}"));
        var message = $"A set was found, but it could not be proved that {claim}{(place is [] ? "" : ", near ")}{near}. "
            + $"No controller is emitted. Try 'solve inner'{(problem.Method is QuickMethod ? "" : " with a larger rho")}, "
            + "or limits that overlap rather than just meet.";
        return new Reason(Status.Undecided, Rules.ProofFailed, message) { Iterations = iterations };
    }
}
