using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Reductions;

/// <summary>Restates limits on single states for the numbers that the controller is handed.</summary>
/// <remarks>The proof holds every table to these limits.</remarks>
internal static class HandedLimits
{
    public static Problem Of(Problem problem) => WithNearestLimits(WithRoomForConditions(problem));

    /// <summary>
    /// The problem with each limit on a single constant or copied state moved to its nearest double or float, which is what the
    /// controller is handed when the state is at that limit.
    /// </summary>
    public static Problem WithNearestLimits(Problem problem)
    {
        var isHeld = problem.States.Select((_, j) => IsHeld(problem, j)).ToArray();
        return !isHeld.Contains(true) ? problem : WithRows(problem, row =>
            row.SoleAxis() is >= 0 and var axis && axis < isHeld.Length && isHeld[axis]
                ? MovedTo(row, problem.Format.NearestLimit(Limit(row)))
                : row);
    }

    /// <summary>The greatest number that the controller may accept for a row on one state, times the row's sign.</summary>
    public static double Greatest(Problem problem, HalfSpace row)
    {
        var (format, limit) = (problem.Format, Limit(row));
        if (IsHeld(problem, row.SoleAxis()))
        {
            return format.NearestLimit(limit);
        }

        // True values round to a float from up to half way to the next.
        var within = format.Down(limit);
        var next = -format.Below(-within);
        return NeedsRoom(problem, row) && !double.IsInfinity(next - within)
            && Rational.FromDouble(within) + Rational.FromDouble(next) > 2 * limit
            ? format.Down(format.Below(within))
            : within;
    }

    private static Problem WithRoomForConditions(Problem problem) =>
        !problem.Format.IsSingle ? problem : problem with
        {
            Admissible = Array.ConvertAll(problem.Admissible, piece => piece with
            {
                Rows = Array.ConvertAll(piece.Rows, row =>
                    row.SoleAxis() is >= 0 and var axis && axis < problem.States.Length && NeedsRoom(problem, row)
                        ? MovedTo(row, Greatest(problem, row))
                        : row),
            }),
        };

    /// <summary>
    /// Whether the row is a condition on which a piece of U applies, in floats. Successors cross it freely, so only room makes it
    /// hold of the true state. There is none where another piece starts at the very same value, and at zero none is needed.
    /// </summary>
    private static bool NeedsRoom(Problem problem, HalfSpace row)
    {
        var (axis, limit) = (row.SoleAxis(), Limit(row));
        bool IsCondition(int sign) => problem.Admissible.SelectMany(piece => piece.Rows).Any(other =>
            other.Normal[axis].Sign == sign * row.Normal[axis].Sign && other.SoleAxis() == axis && Limit(other) == sign * limit);
        return problem.Format.IsSingle && !limit.IsZero && !IsHeld(problem, axis) && IsCondition(1) && !IsCondition(-1);
    }

    private static bool IsHeld(Problem problem, int state) => problem.IsConstant(state) || Copy.Of(problem, state) is not null;

    private static Rational Limit(HalfSpace row) => row.Offset / Rational.Abs(row.Normal[row.SoleAxis()]);

    private static HalfSpace MovedTo(HalfSpace row, double limit) =>
        double.IsInfinity(limit)
            ? row
            : row with { Offset = Rational.Abs(row.Normal[row.SoleAxis()]) * Rational.FromDouble(limit) };

    private static Problem WithRows(Problem problem, Func<HalfSpace, HalfSpace> change) => problem with
    {
        SafeStates = problem.SafeStates.WithRows(change),
        Admissible = Array.ConvertAll(problem.Admissible, piece => piece with { Rows = [.. piece.Rows.Select(change)] }),
    };
}
