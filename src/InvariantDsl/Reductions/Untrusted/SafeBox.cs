using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Reductions.Untrusted;

/// <summary>
/// A box that holds every safe state, and every input that is safe there, from what the limits at later steps ask of the first.
/// It takes linear programs and no vertices. Each side rests on multipliers that are checked here, with an allowance for
/// rounding.
/// </summary>
/// <remarks>It gives the set's scale, and is seldom tight: obstacles are ignored, and the disturbance is taken to help.</remarks>
internal static class SafeBox
{
    public const int LongestHorizon = 1024;

    private const int MostPasses = 8;

    /// <summary>A side this near the last one is not worth a program, or another pass.</summary>
    private const double Near = 0.9,
        Halved = 0.5;

    /// <summary>The share of its reach to which one pass must bring a side, for that to count as a bound.</summary>
    private const double FarWithin = 1e-4;

    /// <summary>
    /// Over the states and then the inputs, within the model's own bounds. No side has width zero unless those have.
    /// </summary>
    public static Box Of(Problem problem)
    {
        Interval[] stated = [.. problem.StateBounds, .. problem.InputBounds()];
        var box = new Box([.. stated.Select(range => range.Low.RoundDown())], [.. stated.Select(range => range.High.RoundUp())]);
        var horizon = new Horizon(problem);

        // One pass resolves about nine digits of a vast limit, and the next works in the units that it found.
        for (int pass = 0, steps = LongestHorizon; pass < MostPasses && steps > 0;)
        {
            if (Narrowed(box, horizon.Program(box, steps)) is not { } next)
            {
                // No state lasts so long, so any box will do. One from fewer steps still has the plant's scale.
                steps /= 4;
                continue;
            }

            // A side that shrinks only in proportion to another's reach has no bound of its own.
            double Side(double[] ends, int j, int sign) =>
                box.IsAtReach(problem, j, sign) && sign * ends[j] > FarWithin * problem.Reach![j]
                    ? sign * problem.Reach[j]
                    : ends[j];
            next = new Box(Vectors.Of(stated.Length, j => Side(next.Low, j, -1)),
                Vectors.Of(stated.Length, j => Side(next.High, j, 1)));
            var hasShrunk = Enumerable.Range(0, stated.Length).Any(j => Half(next, j) < Halved * Half(box, j));
            (box, pass) = (next, hasShrunk ? pass + 1 : MostPasses);
        }

        return box;
    }

    /// <summary>Whether the upper (1) or lower (-1) side of a state or an input is still its reach, and so no bound.</summary>
    public static bool IsAtReach(this Box box, Problem problem, int axis, int sign) =>
        (sign > 0 ? box.High[axis] : -box.Low[axis]) == problem.Reach?[axis];

    public static double Half(this Box box, int axis) => (box.High[axis] - box.Low[axis]) / 2;

    public static double Centre(this Box box, int axis) => (box.High[axis] + box.Low[axis]) / 2;

    /// <summary>Null where the program has no point.</summary>
    private static Box? Narrowed(Box box, Constraints program)
    {
        var (low, high, simplex) = (box.Low.Times(1), box.High.Times(1), new Simplex(program));
        var reached = new double[2 * low.Length];
        for (var side = 0; side < reached.Length && program.Count > program.Dimension; side++)
        {
            var (j, sign) = (side / 2, (side % 2 * 2) - 1);
            if (reached[side] >= Near)
            {
                continue;
            }

            var objective = Vectors.Axis(program.Dimension, j, sign);
            if (double.IsNegativeInfinity(simplex.Maximize(objective)))
            {
                return null;
            }

            for (var other = side; other < reached.Length; other++)
            {
                reached[other] = Math.Max(reached[other], ((other % 2 * 2) - 1) * simplex.Point[other / 2]);
            }

            // The allowance also keeps a width where a single point is safe.
            var end = box.Centre(j) + (sign * box.Half(j) * CheckedBound(program, simplex, objective));
            end += sign * Simplex.Feasibility * (Math.Abs(box.Centre(j)) + box.Half(j));
            (low[j], high[j]) = sign < 0 ? (end > low[j] ? end : low[j], high[j]) : (low[j], end < high[j] ? end : high[j]);
        }

        return Enumerable.Range(0, low.Length).All(j => low[j] < high[j] || box.Half(j) == 0) ? new Box(low, high) : null;
    }

    /// <summary>Holds whatever the multipliers are: the unit box bounds what their rows leave of the objective.</summary>
    private static double CheckedBound(Constraints program, Simplex simplex, double[] objective)
    {
        var (rest, bound) = (objective.Times(1), 0.0);
        var (rows, weights) = simplex.Multipliers;
        for (var k = 0; k < rows.Length; k++)
        {
            var side = weights[k] > 0 ? program.High(rows[k]) : program.Low(rows[k]);
            rest.Add(program.Normal(rows[k]), -weights[k]);
            bound += (weights[k] * side) + (Horizon.Rounding * Math.Abs(weights[k]) * (1 + Math.Abs(side)));
        }

        return bound + rest.Norm1();
    }
}
