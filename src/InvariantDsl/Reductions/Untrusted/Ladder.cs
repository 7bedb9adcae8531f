using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Reductions.Untrusted;

/// <summary>
/// Ever larger windows around a problem's <see cref="Problem.Home"/>. A search resolves a set to a share of its window, so no one
/// window serves both where the plant lives and far out. The sets of several are each invariant, and so is their union.
/// </summary>
/// <remarks>A set within narrower bounds is a set of the problem, so the proof knows nothing of this.</remarks>
internal sealed class Ladder
{
    /// <summary>From one window to the next, each state grows by the first at least, and the fastest by its square.</summary>
    private const double Growth = 4;

    private readonly Problem problem;
    private readonly Response response;
    private readonly int[] open;
    private readonly double[] centre, halves;

    /// <param name="problem">Has a home.</param>
    public Ladder(Problem problem)
    {
        var (n, home) = (problem.States.Length, problem.Home!);
        (this.problem, response, halves) = (problem, new Response(problem, Homes.Axes(n)), Vectors.Of(n, home.Half));
        var bounds = Box.Around(problem.StateBounds);
        open = Indices.Where(n, j => problem.IsOpen(j, 1) || problem.IsOpen(j, -1) || halves[j] < bounds.Half(j) / Growth);
        centre = Homes.AtRest(problem, Vectors.Of(n, home.Centre), halves);
    }

    /// <summary>
    /// The first window of a problem without open sides, if the bounds that its dynamics set are so loose as to dwarf it.
    /// </summary>
    public static Problem? WithinLooseBounds(Problem problem)
    {
        static Rational Width(Interval range) => range.High - range.Low;
        return problem is { Home: not null, HasOpenSides: false } && new Ladder(problem).At(1) is var window
            && problem.StateBounds.Zip(window.StateBounds, (whole, cut) => Width(whole) > 8 * Width(cut)).Contains(true)
            ? window
            : null;
    }

    /// <summary>The problem within a window, whose sides are limits like any other.</summary>
    /// <param name="rung">From 1. At 0 the window is the home itself, twice over.</param>
    public Problem At(int rung)
    {
        var least = rung == 0 ? 2 : Enumerable.Repeat(Growth, rung).Aggregate((a, b) => a * b);

        // A window is as long as the plant gets in some time, so that a high speed has the way that it needs to brake.
        var driven = response.When(sizes => open.Any(j => sizes[j] >= (rung == 0 ? 1 : least * least) * halves[j]));
        Interval Cut(Interval range, int j)
        {
            var half = Math.Max(least * halves[j], Math.Min(driven[j], 2 * least * least * halves[j]));
            Rational Side(int sign) =>
                Rational.FromDouble(sign * problem.Format.Up(Math.Min(0.99 * problem.Reach![j], (sign * centre[j]) + half)));
            return open.Contains(j) ? range.NarrowedTo(new Interval(Side(-1), Side(1))) : range;
        }

        return problem with { StateBounds = [.. problem.StateBounds.Select(Cut)] };
    }
}
