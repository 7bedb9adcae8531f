using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Reductions;

/// <summary>Restates limits on single states for the numbers that the controller is handed.</summary>
/// <remarks>The proof holds every table to these limits.</remarks>
internal static class HandedLimits
{
    /// <summary>
    /// The problem with each limit on a single constant or copied state moved to its nearest double or float, which is what the
    /// controller is handed when the state is at that limit.
    /// </summary>
    public static Problem Of(Problem problem)
    {
        var isHeld = problem.States.Select((_, j) => problem.IsConstant(j) || Copy.Of(problem, j) is not null).ToArray();
        HalfSpace Rounded(HalfSpace row)
        {
            if (row.SoleAxis() is not (>= 0 and var axis) || axis >= isHeld.Length || !isHeld[axis])
            {
                return row;
            }

            var weight = Rational.Abs(row.Normal[axis]);
            var limit = problem.Format.Nearest(row.Offset / weight);
            return double.IsInfinity(limit) ? row : row with { Offset = weight * Rational.FromDouble(limit) };
        }

        return !isHeld.Contains(true) ? problem : problem with
        {
            SafeStates = problem.SafeStates.WithRows(Rounded),
            Admissible = Array.ConvertAll(problem.Admissible, piece => piece with { Rows = [.. piece.Rows.Select(Rounded)] }),
        };
    }
}
