using InvariantDsl.Diagnostics;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Language.Algebra;

/// <summary>
/// The norms of a vector. The Euclidean one is the greatest of d·e over all unit vectors d, so over some of them it is bounded
/// from below. Where every d·e ≤ 1 is a polytope, whose farthest corner gives the factor for a bound from above.
/// </summary>
internal static class Norms
{
    /// <summary>The numbers below are in parts of this, which keeps exact linear programs short.</summary>
    private const int Unit = 10_000;

    /// <summary>A regular polygon of 24 sides.</summary>
    private static readonly Ball Disc = new(10_088, [[Unit, 0], [9659, 2588], [8660, 5000], [7071, 7071]]);

    /// <summary>62 faces, placed so that the farthest corner is as near as the symmetry of a cube allows.</summary>
    private static readonly Ball Sphere = new(10_483, [[Unit, 0, 0], [5773, 5773, 5773], [8577, 4917, 1499]]);

    public static Piecewise Sum(Piecewise[] elements, Quota quota) =>
        elements.Aggregate(Piecewise.Zero, (sum, element) => sum.Plus(1, element.Abs(quota), quota));

    public static Piecewise Maximum(Piecewise[] elements, Quota quota) =>
        Piecewise.Max([.. elements, .. elements.Select(element => element.Times(-1, quota))], quota);

    public static Piecewise Euclidean(Piecewise[] elements, Location location, Quota quota)
    {
        quota.Spend(Quota.Step * elements.Length);
        if (Array.TrueForAll(elements, element => element.IsConstant))
        {
            var numbers = elements.Select(element => element.Linear.Constant);
            return Piecewise.Of(Elementary.Sqrt(numbers.Aggregate(Rational.Zero, (sum, x) => quota.Pay(sum + x * x)), quota));
        }

        var kept = Array.FindAll(elements, element => !(element.IsConstant && element.Linear.Constant.IsZero));
        return kept.Length switch
        {
            1 => kept[0].Abs(quota),
            2 => Disc.Norm(kept, quota),
            3 => Sphere.Norm(kept, quota),
            _ => throw new ModelError(
                Rules.OverLimit,
                location,
                $"A round set can have two or three elements, and this has {kept.Length}. "
                + "Limit them in groups, or use norm(..., 1) or norm(..., Inf)."),
        };
    }

    /// <param name="stretch">No corner is farther from the centre.</param>
    /// <param name="seeds">The directions, none longer than the unit, up to the order and the signs of their elements.</param>
    private sealed class Ball(int stretch, int[][] seeds)
    {
        private readonly Rational[][] directions =
            [.. seeds.SelectMany(Arrangements).Select(parts => Array.ConvertAll(parts, part => new Rational(part, Unit)))];

        public Piecewise Norm(Piecewise[] elements, Quota quota)
        {
            var options = Array.ConvertAll(directions, direction =>
            {
                var sum = Piecewise.Zero;
                for (var i = 0; i < elements.Length; i++)
                {
                    sum = sum.Plus(direction[i], elements[i], quota);
                }

                return sum;
            });
            return new(Affine.Zero, [new(Rational.One, options) { Stretch = new(stretch, Unit), Elements = elements }]);
        }

        /// <summary>Every order and choice of signs, each once.</summary>
        private static IEnumerable<int[]> Arrangements(int[] parts) =>
            parts.Length == 0
                ? [[]]
                : from first in parts.Concat(parts.Select(part => -part)).Distinct()
                  let place = Array.IndexOf(parts, Math.Abs(first))
                  from rest in Arrangements([.. parts.Where((_, i) => i != place)])
                  select (int[])[first, .. rest];
    }
}
