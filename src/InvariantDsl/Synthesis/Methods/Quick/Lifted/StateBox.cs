using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Synthesis.Methods.Quick.Lifted;

/// <summary>The boxes that a lifted table compares a state with, in the model's units.</summary>
internal sealed class StateBox
{
    private readonly Problem problem;
    private readonly Copy?[] copies;

    /// <param name="problem">Has certain matrices.</param>
    /// <param name="units">Of its states.</param>
    /// <param name="isLumped">Whether its W holds only for steps from within the states' bounds.</param>
    public StateBox(Problem problem, Units units, bool isLumped)
    {
        var (n, ranges) = (problem.States.Length, problem.StateBounds);
        (this.problem, copies) = (problem, [.. ranges.Select((_, i) => Copy.Of(problem, i))]);
        double Side(int i, Rational end) =>
            problem.IsConstant(i) || copies[i] is not null ? problem.Format.NearestLimit(end) : problem.Format.Down(end);
        Bounds = new Box(Vectors.Of(n, i => 0 - Side(i, -ranges[i].Low)), Vectors.Of(n, i => Side(i, ranges[i].High)));
        IsHeld = [.. ranges.Select((_, i) => Holds(i, links: 0))];

        double[] Around(int sign, double[] own) =>
            Vectors.Of(n, i => IsHeld[i] || isLumped
                ? own[i]
                : units.Centre[i] + (RoundingRoom.Domain(problem.Format) * sign * units.Half[i]));
        Domain = new Box(Around(-1, Bounds.Low), Around(1, Bounds.High));
    }

    /// <summary>X's box in doubles. On constant and copied states, the nearest ones stand for its sides.</summary>
    public Box Bounds { get; }

    /// <summary>The states whose bounds need no row: the constant ones, and copies that cannot leave theirs.</summary>
    public bool[] IsHeld { get; }

    /// <summary>A state just outside X may still have a safe input, so the table speaks of a wider box.</summary>
    public Box Domain { get; }

    private bool Holds(int state, int links)
    {
        bool Fits(Copy copy, Interval[] sources) =>
            copy.Most(1, sources[copy.Index]) <= Bounds.High[state] && copy.Most(-1, sources[copy.Index]) <= -Bounds.Low[state];
        return copies[state] switch
        {
            { Source: Source.Disturbance } copy => problem.Assumed.All(piece => Fits(copy, piece.Bounds)),
            { Source: Source.State } copy => links < copies.Length && Holds(copy.Index, links + 1) && Fits(copy, Bounds.Exact()),
            _ => problem.IsConstant(state),
        };
    }
}
