using InvariantDsl.Audit.Solvers;
using InvariantDsl.Model;

namespace InvariantDsl.Audit.Viability;

/// <summary>
/// Spreads points evenly through a bounded polytope, however small a share of its box it is. Each of some walkers jumps to a
/// random point of a chord: along an axis, or parallel to the line between two others, which suits a thin and slanted polytope.
/// </summary>
/// <param name="polytope">It may gain planes between draws.</param>
/// <param name="start">Gives a point that is in it at the time.</param>
internal sealed class HitAndRun(List<Plane> polytope, Func<double[]> start)
{
    private const int Walkers = 48;

    /// <summary>Per coordinate: between two draws, and to forget the start.</summary>
    private const int Jumps = 4, FirstJumps = 80;

    /// <summary>A jump along the line between two walkers magnifies the rounding in their slacks, so those are renewed.</summary>
    private const int FreshJumps = 8;

    private readonly Random random = new(0);
    private double[][] points = [];

    public double[][] Draw()
    {
        // What a new plane leaves of evenly spread points is evenly spread, and copies of them make up the number.
        var left = Array.FindAll(points, point => polytope.TrueForAll(plane => plane.Excess(point) <= 0));
        var count = left.Length;
        left = left is [] ? [start()] : left;
        points = [.. Enumerable.Range(0, Walkers).Select(i => (double[])[.. left[i % left.Length]])];
        var n = points[0].Length;
        for (var jumps = n * (2 * count < Walkers ? FirstJumps : Jumps); jumps > 0; jumps -= Math.Max(FreshJumps, n))
        {
            Walk(Math.Min(jumps, Math.Max(FreshJumps, n)));
        }

        return Array.ConvertAll(points, point => (double[])[.. point]);
    }

    private void Walk(int jumps)
    {
        var n = points[0].Length;
        var slacks = Array.ConvertAll(points, point => polytope.Select(plane => Math.Max(0, -plane.Excess(point))).ToArray());
        double[][] columns = [.. points[0].Select((_, j) => polytope.Select(plane => plane.Normal[j]).ToArray())];
        double[] direction = new double[n], between = new double[polytope.Count];
        for (var jump = 0; jump < jumps * Walkers; jump++)
        {
            var (walker, rates) = (jump % Walkers, between);
            if (random.Next(2) == 0)
            {
                var axis = random.Next(n);
                Array.Clear(direction);
                (direction[axis], rates) = (1, columns[axis]);
            }
            else
            {
                int Other() => (walker + 1 + random.Next(Walkers - 1)) % Walkers;
                var (a, b) = (Other(), Other());
                Subtract(points[a], points[b], direction);
                Subtract(slacks[b], slacks[a], between);
            }

            var (back, forth) = Chord(slacks[walker], rates);
            if (double.IsFinite(forth - back) && direction.Dot(direction) > 1e-24)
            {
                var step = back + (random.NextDouble() * (forth - back));
                Move(points[walker], direction, step);
                Move(slacks[walker], rates, -step);
            }
        }
    }

    private static (double Back, double Forth) Chord(double[] slacks, double[] rates)
    {
        // The greatest and least rate per slack give the nearest plane in each direction.
        double ahead = 0, behind = 0;
        for (var i = 0; i < slacks.Length; i++)
        {
            if (rates[i] > ahead * slacks[i])
            {
                ahead = rates[i] / Math.Max(slacks[i], 1e-300);
            }
            else if (rates[i] < behind * slacks[i])
            {
                behind = rates[i] / Math.Max(slacks[i], 1e-300);
            }
        }

        return (1 / behind, 1 / ahead);
    }

    private static void Subtract(double[] a, double[] b, double[] difference)
    {
        for (var i = 0; i < a.Length; i++)
        {
            difference[i] = a[i] - b[i];
        }
    }

    private static void Move(double[] values, double[] rates, double step)
    {
        for (var i = 0; i < values.Length; i++)
        {
            values[i] += step * rates[i];
        }
    }
}
