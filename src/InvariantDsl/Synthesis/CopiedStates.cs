using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Synthesis;

/// <summary>
/// A limit that a copied state keeps of itself, because its source does, leaves no room for a margin and needs none. The search
/// moves such limits out by more than the margin, and the set that it finds is cut back to them.
/// </summary>
internal sealed class CopiedStates
{
    private readonly Plant plant;
    private readonly Copy?[] copies;

    /// <summary>Per state, how far its limits may be moved, in the search's units.</summary>
    private readonly double[] widths;
    private readonly PlanePool moved = new();

    public CopiedStates(Plant plant, double[] margin)
    {
        this.plant = plant;

        // Should the proof fail twice, the last attempt treats them like any other state.
        var isTried = plant.Precision.Attempt < RoundingRoom.Attempts - 1;
        copies = [.. margin.Select((_, j) => isTried && Root(plant.Problem, j) is not null ? plant.Copies[j] : null)];
        double Width(int j) =>
            copies[j] is not { } copy ? 0
            : (1.5 * margin[j]) + (4 * plant.Precision.LeastMargin)
                + (copy.Source == Source.State ? Width(copy.Index) * plant.States.Half[copy.Index] / plant.States.Half[j] : 0);
        widths = Vectors.Of(margin.Length, Width);
    }

    /// <summary>Bounds on the states that are copied in their turn. Every cell must have them, for the proof.</summary>
    public List<HalfSpace> SourceLimits { get; } = [];

    /// <summary>
    /// Narrows the bounds of the earlier states in a chain that passes a disturbance on to those of the later ones.
    /// </summary>
    public static Problem WithBoundsPassedBack(Problem problem)
    {
        var bounds = problem.StateBounds.ToArray();
        foreach (var last in Enumerable.Range(0, bounds.Length).Where(j => Root(problem, j)?.Source == Source.Disturbance))
        {
            for (var j = last; Copy.Of(problem, j) is { Source: Source.State } copy; j = copy.Index)
            {
                var (low, high) = copy.Factor.Sign > 0 ? (bounds[j].Low, bounds[j].High) : (-bounds[j].High, -bounds[j].Low);
                var common = new Interval(Rational.Max(low, bounds[copy.Index].Low), Rational.Min(high, bounds[copy.Index].High));
                bounds[copy.Index] = common.Low < common.High ? common : bounds[copy.Index];
            }
        }

        return bounds.SequenceEqual(problem.StateBounds) ? problem : problem with { StateBounds = bounds };
    }

    /// <summary>X with those limits moved out; null where it has none.</summary>
    public Region? Widened() =>
        Array.Exists(copies, copy => copy is not null) && SafeStates.Of(plant, MovedBy) is { } widened && moved.Count > 0
            ? widened
            : null;

    /// <summary>Whether the plane is one of the limits that were moved, in its own place.</summary>
    public bool IsKept(Plane plane) => moved.Find(plane) >= 0;

    /// <summary>The first copy in the chain that ends in this state; null where it is no copy, or the chain is a ring.</summary>
    private static Copy? Root(Problem problem, int state)
    {
        var copy = Copy.Of(problem, state);
        for (var links = 0; copy is { Source: Source.State } && Copy.Of(problem, copy.Index) is { } earlier; links++)
        {
            copy = links < problem.States.Length ? earlier : null;
        }

        return copy;
    }

    /// <summary>A row moves if some of the source's values come near it, and none lies in the strip that this adds.</summary>
    private double MovedBy(HalfSpace row)
    {
        if (row.SoleAxis() is not (>= 0 and var state) || copies[state] is not { } copy)
        {
            return 0;
        }

        var (sign, width) = (row.Normal[state].Sign, widths[state] * plant.States.Half[state]);
        var limit = plant.Problem.Format.NearestLimit(row.Offset / Rational.Abs(row.Normal[state]));
        var ranges = Ranges(copy).Select(range => (Least: -copy.Most(-sign, range), Most: copy.Most(sign, range))).ToList();
        if (
            !ranges.Exists(range => range.Most > limit - width && range.Most <= limit)
            || ranges.Exists(range => range.Most > limit && range.Least <= limit + width)
        )
        {
            return 0;
        }

        if (moved.Add(plant.States.Scale(row)) && copy.Source == Source.State)
        {
            SourceLimits.Add(HalfSpace.Side(plant.Problem.StateBounds, copy.Index, sign * copy.Factor.Sign));
        }

        return widths[state];
    }

    private IEnumerable<Interval> Ranges(Copy copy) =>
        copy.Source switch
        {
            Source.State => [plant.Problem.StateBounds[copy.Index]],
            Source.Input => plant.Problem.Admissible.Select(piece => piece.Bounds[copy.Index]),
            _ => plant.Problem.Assumed.Select(piece => piece.Bounds[copy.Index]),
        };
}
