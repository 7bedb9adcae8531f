using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Guarding;

/// <summary>A point well inside a polytope.</summary>
/// <param name="Point">Over all variables of the space.</param>
/// <param name="Freedom">Along how many coordinates the polytope had a range.</param>
/// <param name="Narrowest">The least of those ranges, in half widths of the space.</param>
internal sealed record Middle(double[] Point, int Freedom, double Narrowest);

/// <summary>Finds points of polytopes by linear programs. A plane may leave out the last variables.</summary>
/// <param name="box">Where to look: over the states, and then what holds them at rest.</param>
/// <param name="stateCount">How many variables are states.</param>
/// <param name="rest">Planes on all of which a point lies just where the plant stays there.</param>
internal sealed class Space(Box box, int stateCount, Plane[] rest)
{
    /// <summary>In half widths of the box: the play that an equality is given, and the least range that counts as one.</summary>
    private const double Play = 1e-9, Flat = 1e-5;

    private readonly double[] centre = box.Low.Plus(box.High).Times(0.5);
    private readonly double[] half = box.High.Plus(box.Low, -1).Times(0.5);

    public static double Room(Plane plane, double[] point) => plane.Offset - plane.Normal.Dot(point);

    /// <summary>How much a plane's sum changes from the box's centre to its corners.</summary>
    public double Span(Plane plane) => plane.Normal.AbsDot(half);

    public bool Holds(Plane[] planes, double[] point) =>
        Array.TrueForAll(planes, plane => Room(plane, point) >= -Flat * Span(plane));

    /// <summary>
    /// Halves the range of one coordinate after the other. That gives the centre of a symmetric polytope, and a point in the
    /// relative interior of any. Null where it is empty.
    /// </summary>
    /// <param name="planes">The polytope.</param>
    /// <param name="atRest">Whether to take only its points of rest.</param>
    /// <param name="pinned">The values of the first coordinates, or NaN for those that stay free.</param>
    public Middle? MiddleOf(IEnumerable<Plane> planes, bool atRest, double[]? pinned = null)
    {
        var program = Program(planes, atRest);
        for (var j = 0; j < pinned?.Length; j++)
        {
            if (!double.IsNaN(pinned[j]) && half[j] > 0 && (pinned[j] - centre[j]) / half[j] is var value)
            {
                program.Add(Axis(j), value - Flat, value + Flat);
            }
        }

        var simplex = new Simplex(program);
        var (point, freedom, narrowest) = ((double[]?)null, 0, 2.0);
        for (var j = 0; j < half.Length && Farthest(simplex, j, -1) is { } low && Farthest(simplex, j, 1) is { } high; j++)
        {
            point = low.Plus(high).Times(0.5);
            (freedom, narrowest) = j < stateCount && high[j] - low[j] > 4 * Flat
                ? (freedom + 1, Math.Min(narrowest, high[j] - low[j]))
                : (freedom, narrowest);
            program.Add(Axis(j), point[j] - Play, point[j] + Play);
        }

        return point is null ? null : new Middle(Unscaled(point), freedom, narrowest);
    }

    /// <summary>The points of a polytope with the least and then the greatest value of each state; null where it is empty.</summary>
    public double[][]? Extremes(IEnumerable<Plane> planes, bool atRest)
    {
        var simplex = new Simplex(Program(planes, atRest));
        var points = new double[2 * stateCount][];
        for (var k = 0; k < points.Length; k++)
        {
            if (Farthest(simplex, k / 2, (k % 2 * 2) - 1) is not { } point)
            {
                return null;
            }

            points[k] = Unscaled(point);
        }

        return points;
    }

    /// <summary>The sum of the ranges that some <see cref="Extremes"/> span, in half widths of the box.</summary>
    public double Size(double[][] extremes) =>
        Enumerable.Range(0, stateCount).Sum(j => half[j] > 0 ? (extremes[(2 * j) + 1][j] - extremes[2 * j][j]) / half[j] : 0);

    /// <summary>Whether the boxes around two polytopes' <see cref="Extremes"/> meet.</summary>
    public bool BoxesMeet(double[][] a, double[][] b) => Enumerable.Range(0, stateCount).All(j =>
        Math.Max(a[2 * j][j], b[2 * j][j]) - Math.Min(a[(2 * j) + 1][j], b[(2 * j) + 1][j]) <= Flat * half[j]);

    private double[] Axis(int j) => Vectors.Axis(half.Length, j);

    private double[] Unscaled(double[] point) => Vectors.Of(half.Length, j => centre[j] + (half[j] * point[j]));

    private double[]? Farthest(Simplex simplex, int j, int sign) =>
        double.IsNegativeInfinity(simplex.Maximize(Axis(j).Times(sign))) ? null : [.. simplex.Point];

    private Constraints Program(IEnumerable<Plane> planes, bool atRest)
    {
        var program = new Constraints(Vectors.Of(half.Length, _ => -1), Vectors.Of(half.Length, _ => 1));
        void Add(Plane plane, bool isEquality)
        {
            if (Span(plane) is > 0 and var span && Room(plane, centre) / span is var room && (isEquality || room < 1))
            {
                var normal = new double[half.Length];
                for (var j = 0; j < plane.Normal.Length; j++)
                {
                    normal[j] = plane.Normal[j] * half[j] / span;
                }

                program.Add(normal, isEquality ? room - Play : double.NegativeInfinity, room + Play);
            }
        }

        foreach (var plane in planes)
        {
            Add(plane, isEquality: false);
        }

        Array.ForEach(atRest ? rest : [], plane => Add(plane, isEquality: true));
        return program;
    }
}
