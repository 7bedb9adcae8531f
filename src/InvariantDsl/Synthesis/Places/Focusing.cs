using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Reductions.Untrusted;

namespace InvariantDsl.Synthesis.Places;

/// <summary>How the methods heed a <see cref="Focus"/>.</summary>
internal static class Focusing
{
    /// <summary>A range that would shrink less stays as it is: the plant may need it, and little would be gained.</summary>
    private const int LeastShrinkage = 3;

    /// <summary>How far past a state of the focus a set is to reach, as a multiple of its distance from rest.</summary>
    private const double Beyond = 1.1;

    /// <summary>
    /// Margins, strides and regulators all follow the bounds, so narrower ones bring them to the focus's scale. A set within them
    /// is a set of the whole problem. It is the very same problem where nothing shrinks.
    /// </summary>
    public static Problem Zoomed(Problem problem)
    {
        if (problem.Focus is not { Zoom: < double.PositiveInfinity } focus
            || focus.Within(problem.StateBounds) is not [_, ..] states)
        {
            return problem;
        }

        // Where the states agree, as in their speed at rest, the others' spread gives the scale.
        Interval[] spread = [.. states[0].Select((_, j) => Interval.Around(states.Select(x => Rational.FromDouble(x[j]))))];
        Interval Known(Interval range, int j) =>
            j < spread.Length && spread[j].Low < spread[j].High ? spread[j]
            : j >= spread.Length ? range
            : new(problem.IsOpen(j, -1) ? Interval.All.Low : range.Low, problem.IsOpen(j, 1) ? Interval.All.High : range.High);
        Interval[] known = [.. OwnScale.NearObstacles(problem).Select(Known)];
        var own = OwnScale.Closed(known, Scales.Of(problem, known));
        Interval Near(Interval range, int j)
        {
            var width = Rational.FromDouble(NumberText.Rounded(focus.Zoom * (own[j].High - own[j].Low).ToDouble() / 2, 2));
            var near = range.NarrowedTo(new Interval(spread[j].Low - width, spread[j].High + width));
            return Copy.Of(problem, j) is null && LeastShrinkage * (near.High - near.Low) < range.High - range.Low ? near : range;
        }

        Interval[] bounds = [.. problem.StateBounds.Select(Near)];
        return bounds.SequenceEqual(problem.StateBounds) ? problem : problem with { StateBounds = bounds };
    }

    /// <summary>A measure of a convex set that counts the way to the focus far above its volume.</summary>
    /// <param name="problem">May have a focus.</param>
    /// <param name="units">Of its states.</param>
    /// <param name="rest">A state in the set, in those units.</param>
    /// <param name="safeShare">Gives how much of a move from there stays in the set.</param>
    /// <param name="volume">The measure without a focus, at most 1.</param>
    public static double Worth(Problem problem, Units units, double[] rest, Func<double[], double> safeShare, double volume)
    {
        double Reached(double[] state)
        {
            var move = Vectors.Of(rest.Length, j => ((state[j] - units.Centre[j]) / units.Half[j]) - rest[j]);
            var share = Math.Max(0.01, Math.Min(1, safeShare(move.Times(Beyond))));
            return 1 / Enumerable.Repeat(share, 16).Aggregate((a, b) => a * b);
        }

        // A mean of high powers follows the worst state, and still tells apart two sets that agree on that one.
        return problem.Focus?.Within(problem.StateBounds) is [_, ..] states
            ? (1 / Math.Sqrt(Math.Sqrt(states.Average(Reached)))) + (volume / 20)
            : volume;
    }
}
