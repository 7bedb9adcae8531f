using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Synthesis;

/// <summary>
/// An admissible piece with its equalities solved for, so that it has an interior: the successor is
/// <c>Matrix · (x, v) + Drift</c>, where v holds the inputs that are still free.
/// </summary>
/// <param name="Matrix">Over the states and the free inputs.</param>
/// <param name="Drift">Includes the fixed inputs' part.</param>
/// <param name="Low">Of the free inputs.</param>
/// <param name="High">Of the free inputs.</param>
/// <param name="Limits">Planes over the states and the free inputs, which the controller needs room to meet.</param>
/// <param name="Guards">Planes over the states alone, which say where the mode applies.</param>
internal sealed record Mode(double[][] Matrix, double[] Drift, double[] Low, double[] High, Plane[] Limits, Plane[] Guards)
{
    /// <summary>
    /// Per corner of the measured values that multiply, the outcomes that one input must serve. Empty for a certain plant.
    /// </summary>
    public Outcome[][] Scenarios { get; init; } = [];

    /// <summary>Whether every set that the mode serves is convex.</summary>
    public bool IsConvex { get; init; }

    /// <summary>The matrix may have any number of rows, each over the states and the inputs.</summary>
    public static Mode Of(ExactPolytope piece, Units pairs, double[][] matrix, double[] drift)
    {
        int m = piece.Bounds.Length,
            n = pairs.Half.Length - m;
        var low = Vectors.Of(m, j => pairs.Scale(n + j, piece.Bounds[j].Low));
        var high = Vectors.Of(m, j => pairs.Scale(n + j, piece.Bounds[j].High));
        Plane Bound(int input, int sign) => new(Vectors.Axis(n + m, n + input, sign), sign > 0 ? high[input] : -low[input]);

        var rows = piece.RowsBeyondBounds(n).ToLookup(row => IsGuard(row, n));
        var isEquality = rows[false].ToLookup(row => piece.IsEquality(row), pairs.Scale);
        var limits = isEquality[false].ToList();
        var successor = matrix.Select((row, i) => new Plane(row, -drift[i])).ToList();
        var isFixed = Enumerable.Range(0, m).ToLookup(j => piece.Bounds[j].Low == piece.Bounds[j].High);
        var equalities = isFixed[true].Select(j => Bound(j, 1)).Concat(isEquality[true]).ToList();
        var free = Enumerable.Range(0, m).ToList();
        for (var e = 0; e < equalities.Count && free.Count > 0; e++)
        {
            var equality = equalities[e];
            var input = free.OrderByDescending(j => Math.Abs(equality.Normal[n + j])).First();
            if (Math.Abs(equality.Normal[n + input]) <= Tolerance.Distance)
            {
                continue;
            }

            free.Remove(input);
            if (!isFixed[true].Contains(input))
            {
                limits.AddRange([Bound(input, 1), Bound(input, -1)]);
            }

            Plane Eliminate(Plane plane)
            {
                var factor = -plane.Normal[n + input] / equality.Normal[n + input];
                return new Plane(plane.Normal.Plus(equality.Normal, factor), plane.Offset + (factor * equality.Offset));
            }

            (limits, successor, equalities) = (
                limits.ConvertAll(Eliminate),
                successor.ConvertAll(Eliminate),
                equalities.ConvertAll(Eliminate)
            );
        }

        double[] Kept(Plane plane) => [.. plane.Normal.Take(n), .. free.Select(j => plane.Normal[n + j])];
        return new Mode(
            successor.Select(Kept).ToArray(),
            successor.Select(row => -row.Offset).ToArray(),
            free.Select(j => low[j]).ToArray(),
            free.Select(j => high[j]).ToArray(),
            limits
                .Select(plane => Planes.Normalized(Kept(plane), plane.Offset))
                .Where(plane => plane.Normal.Norm1() > 0)
                .ToArray(),
            rows[true].Select(pairs.Scale).Select(plane => new Plane(plane.Normal.Slice(0, n), plane.Offset)).ToArray()
        );
    }

    /// <summary>The piece as it is stated, which may have no interior until its limits are loosened.</summary>
    public static Mode Unreduced(ExactPolytope piece, Units pairs, double[][] matrix, double[] drift)
    {
        var n = pairs.Half.Length - piece.Bounds.Length;
        var rows = piece.RowsBeyondBounds(n).ToLookup(row => IsGuard(row, n), pairs.Scale);
        return new Mode(
            matrix,
            drift,
            [.. piece.Bounds.Select((range, j) => pairs.Scale(n + j, range.Low))],
            [.. piece.Bounds.Select((range, j) => pairs.Scale(n + j, range.High))],
            [.. rows[false]],
            [.. rows[true].Select(plane => new Plane(plane.Normal.Slice(0, n), plane.Offset))]
        );
    }

    public static bool IsGuard(HalfSpace row, int n) => row.Normal.Skip(n).All(a => a.IsZero);

    /// <summary>The states that have an input whose undisturbed successor is in the target, right within the frame.</summary>
    /// <param name="target">Where to land.</param>
    /// <param name="frame">The states that matter.</param>
    /// <param name="room">
    /// How far inside its limits the input must be. If it is negative, every plane is loosened by that much before it cuts
    /// anything, so that a ball survives around each point of the shadow.
    /// </param>
    /// <returns>Null where there are none.</returns>
    public List<Plane>? Shadow(Polytope target, Polytope frame, double room)
    {
        var planes = Scenarios.Length > 0 ? CommonShadow(target, frame, room)
            : Limits.Length == 0 ? SumAndPullBack(target)
            : LiftAndProject(target.Facets.Select(facet => facet.Preimage(Matrix, Drift)), frame, room);
        planes?.AddRange(Guards);
        return room < 0 ? planes?.ConvertAll(plane => plane.MovedOut(-room)) : planes;
    }

    /// <summary>
    /// The corners of the admissible pairs that meet some planes, which may be a flat set; null where there are none.
    /// </summary>
    public double[][]? Pairs(Polytope within, IEnumerable<Plane> planes)
    {
        Plane Lifted(Plane plane) => new([.. plane.Normal, .. new double[Low.Length]], plane.Offset);
        using var pairs = PolytopeBuilder.From([.. within.Low, .. Low], [.. within.High, .. High]);
        return pairs.Cut([.. planes, .. within.Facets.Concat(Guards).Select(Lifted), .. Limits], keepFlat: true)
            ? pairs.Vertices.Points()
            : null;
    }

    private List<Plane> SumAndPullBack(Polytope target)
    {
        var n = Matrix.Length;
        var middle = Low.Plus(High).Times(0.5);
        var reach = new Body(new double[n], []).WithSegments(
            middle.Select((centre, j) => Vectors.Of(n, i => Matrix[i][n + j] * (High[j] - centre)))
        );
        var stateMatrix = Array.ConvertAll(Matrix, row => row.Slice(0, n));
        var shift = Vectors.Of(n, i => Drift[i] + Matrix[i].Slice(n, middle.Length).Dot(middle));
        return Minkowski.Sum(target, reach).Select(plane => plane.Preimage(stateMatrix, shift)).ToList();
    }

    /// <summary>Each scenario may have its own input, and that input must take all its outcomes into the one target.</summary>
    private List<Plane>? CommonShadow(Polytope target, Polytope frame, double room)
    {
        var common = new List<Plane>();
        foreach (var outcomes in Scenarios)
        {
            var planes = target.Facets.SelectMany(facet => Outcome.Preimages(outcomes, facet, IsConvex))
                .Select(plane => Planes.Normalized(plane.Normal, plane.Offset, Math.Max(1, plane.Normal.Norm1())));
            if (LiftAndProject(planes, frame, room) is not { } shadow)
            {
                return null;
            }

            common.AddRange(shadow);
        }

        return common;
    }

    private List<Plane>? LiftAndProject(IEnumerable<Plane> pairs, Polytope frame, double room)
    {
        var loose = Math.Max(0, -room);
        double[] low = [.. frame.Low.Select(bound => bound - 1), .. Low.Select(bound => bound - loose)],
            high = [.. frame.High.Select(bound => bound + 1), .. High.Select(bound => bound + loose)];
        List<Plane> planes =
        [
            .. Limits.MovedOut(_ => -room),
            .. pairs.Select(plane => plane.MovedOut(loose)),
        ];
        for (var dimension = low.Length; dimension > Matrix.Length; dimension--)
        {
            if (Polytope.Of(low.Slice(0, dimension), high.Slice(0, dimension), planes) is not { } lifted)
            {
                return null;
            }

            planes = Minkowski.Project(lifted);
        }

        return planes;
    }
}
