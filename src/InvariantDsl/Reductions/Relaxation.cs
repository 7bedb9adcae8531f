using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Reductions;

/// <summary>The outer method's relaxed limits, exactly.</summary>
/// <remarks>The proof checks that delta is as asked, and that the set lies within delta of X.</remarks>
internal static class Relaxation
{
    /// <summary>
    /// Widens each admissible piece by <paramref name="delta"/> in every state and input. X is left as it is,
    /// because its sum with a box is no formula of similar size.
    /// </summary>
    public static Problem Relax(Problem problem, Rational delta) =>
        problem with
        {
            Admissible = Array.ConvertAll(problem.Admissible, piece => new ExactPolytope(
                Enumerable
                    .Range(0, problem.States.Length + problem.Inputs.Length)
                    .Aggregate(piece.Rows, (rows, axis) => Widen(rows, axis, delta)),
                Array.ConvertAll(piece.Bounds, range => new Interval(range.Low - delta, range.High + delta))
            )),
        };

    /// <summary>
    /// The sum with a segment along an axis, by Fourier-Motzkin elimination. Moving the rows alone would overshoot at corners.
    /// </summary>
    private static HalfSpace[] Widen(HalfSpace[] rows, int axis, Rational delta)
    {
        var widened = rows.Select(row => row with { Offset = row.Offset + (Rational.Abs(row.Normal[axis]) * delta) }).ToList();
        var bevels =
            from up in rows
            where up.Normal[axis].Sign > 0
            from down in rows
            where down.Normal[axis].Sign < 0
            let ratio = -up.Normal[axis] / down.Normal[axis]
            select new HalfSpace(
                up.Normal.Zip(down.Normal, (a, b) => a + (ratio * b)).ToArray(),
                up.Offset + (ratio * down.Offset)
            );
        foreach (var bevel in bevels.Where(bevel => bevel.Normal.Any(a => !a.IsZero)))
        {
            Budget.Spend(1000 * widened.Count);
            if (ExactLp.Maximize(widened, bevel.Normal) is not { } reach || reach > bevel.Offset)
            {
                widened.Add(bevel);
            }
        }

        return [.. widened];
    }
}
