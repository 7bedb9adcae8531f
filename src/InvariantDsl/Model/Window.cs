using InvariantDsl.Numerics;

namespace InvariantDsl.Model;

/// <summary>
/// Stands in for the bounds that a model leaves out. The search and the proof work on the problem within it, which has all the
/// stated limits and these besides.
/// </summary>
/// <param name="Bounds">Over the states and then the inputs. A side counts only where the model has no bound.</param>
/// <param name="Reach">Becomes <see cref="Problem.Reach"/>.</param>
internal sealed record Window(Box Bounds, double[] Reach)
{
    /// <summary>In the model's own scale: the part of an unbounded state's range in which the limits shape the set.</summary>
    private const double NearInScales = 2;

    /// <summary>The model's own scale for each state and input, for whoever shows the set. The proof ignores it.</summary>
    public double[] Scales { get; init; } = [];

    /// <summary>In the model's own scale: how far the promise reaches along an unbounded state. The proof ignores it.</summary>
    public double ReachInScales { get; init; }

    /// <summary>Becomes <see cref="Problem.Home"/>.</summary>
    public Box? Home { get; init; }

    /// <summary>The problem with this window's sides for its missing bounds.</summary>
    public Problem Close(Problem stated)
    {
        var sides = Bounds.Exact();
        Interval Closed(Interval range, int j) =>
            new(range.HasLow ? range.Low : sides[j].Low, range.HasHigh ? range.High : sides[j].High);
        return stated.WithBounds(Closed) with { Reach = Reach, ReachInScales = ReachInScales, Home = stated.Home ?? Home };
    }

    /// <summary>A closed problem with its open sides brought in to a few times the model's own scale, times a factor.</summary>
    /// <param name="closed">Has a reach, or is left as it is.</param>
    /// <param name="factor">From 1.</param>
    /// <param name="scales">Per state; null to take them from the reach.</param>
    public static Problem Near(Problem closed, double factor = 1, double[]? scales = null)
    {
        if (closed.Reach is not { } reach)
        {
            return closed;
        }

        double[] near = [.. reach];
        Interval Shown(Interval range, int j)
        {
            var (isLowOpen, isHighOpen) = (closed.IsOpen(j, -1), closed.IsOpen(j, 1));
            if (!isLowOpen && !isHighOpen)
            {
                return range;
            }

            // The other side may be one that only the dynamics set, far out.
            var other = isLowOpen == isHighOpen ? 0 : (isLowOpen ? -range.High : range.Low).ToDouble();
            var scale = Math.Max(scales?[j] ?? reach[j] / closed.ReachInScales, other);
            var end = Rational.FromDouble(near[j] = Math.Min(reach[j], closed.Format.Up(factor * NearInScales * scale)));
            return new Interval(isLowOpen ? -end : range.Low, isHighOpen ? end : range.High);
        }

        return closed with { StateBounds = [.. closed.StateBounds.Select(Shown)], Reach = near };
    }
}
