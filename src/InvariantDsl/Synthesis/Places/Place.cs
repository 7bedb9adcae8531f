using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Reductions;
using InvariantDsl.Synthesis.Verdicts;
using InvariantDsl.Synthesis.Verdicts.Outlooks;

namespace InvariantDsl.Synthesis.Places;

/// <summary>What a subsystem's set has left out of its <see cref="Place"/>.</summary>
/// <param name="States">Over the subsystem's states, the plainest first.</param>
/// <param name="Share">Of the place; 1 for the start, which must be held whole.</param>
internal sealed record Miss(double[][] States, double Share)
{
    /// <summary>So large a share of the plainly safe states, and so many, are more than a margin should cost.</summary>
    public const double LargeShare = 0.2;

    public const int Fewest = 4;

    public bool IsLarge => Share == 1 || (States.Length >= Fewest && Share >= LargeShare);
}

/// <summary>The states of one subsystem that matter most: the start or, without one, the plainly safe ones.</summary>
internal sealed class Place(Problem stated, Group group, IJudge judge)
{
    private const int Corners = 24;

    private readonly Lazy<RestStates?> rests = new(() => RestStates.Of(Independence.Restrict(stated, group)));
    private readonly HashSet<double[]> asked = [];
    private double[][]? plainlySafe;

    public bool IsStart => stated.Start is not null;

    /// <summary>Null where the set holds the start, or about all the plainly safe states.</summary>
    public Miss? MissedBy(Problem problem, Union set) =>
        stated.Start is { } start ? Missed(start, problem, set) : AtRest(problem, set);

    /// <summary>Whether a limit is surely lost from a start, so that no search can hold it. Each is asked about once.</summary>
    public bool IsHopeless(Miss miss, Budget budget) =>
        IsStart && Array.Exists(miss.States, state =>
            asked.Add(state) && Outlook.Of(Independence.Restrict(stated, group), state, budget) is { IsSure: true });

    /// <summary>States all over it.</summary>
    public IEnumerable<double[]> Outline()
    {
        var random = new Sequence();
        double[] Corner(ExactPolytope piece) =>
            StartState.Corner(piece, [.. piece.Bounds.Select(_ => Math.Round(random.Next() - 0.5, 3))]);
        return stated.Start is { Pieces: var pieces }
            ? Enumerable.Range(0, Corners).Select(k => group.States.Pick(Corner(pieces[k * pieces.Length / Corners])))
            : plainlySafe!.Where((_, k) => k % 2 == 0);
    }

    private Miss? Missed(Start start, Problem problem, Union set)
    {
        if (judge.MissedStart(new Subsystem(group, set)) is not { } near)
        {
            return null;
        }

        var contains = judge.Membership(problem, set);
        var state = StartState.LeftOut(start.Pieces, near, whole => contains(group.States.Pick(whole)));
        return new Miss(state is null ? [] : [group.States.Pick(state)], 1);
    }

    /// <summary>Most sets hold nearly all states at rest, and then it does not matter which of those are safe.</summary>
    private Miss? AtRest(Problem problem, Union set)
    {
        if (rests.Value?.All is not { Length: >= Miss.Fewest } all)
        {
            return null;
        }

        var contains = judge.Membership(problem, set);
        if (plainlySafe is null && all.Count(state => !contains(state)) < Miss.Fewest)
        {
            return null;
        }

        var left = Array.FindAll(plainlySafe ??= rests.Value.PlainlySafe(), state => !contains(state));
        return left.Length > 1 ? new Miss(left, (double)left.Length / plainlySafe.Length) : null;
    }
}
