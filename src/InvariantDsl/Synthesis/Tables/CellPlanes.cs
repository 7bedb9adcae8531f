using InvariantDsl.Geometry;
using InvariantDsl.Model;

namespace InvariantDsl.Synthesis.Tables;

/// <summary>Numbers the planes over states and inputs, and gives them their final doubles.</summary>
internal sealed class CellPlanes(Plant plant, StatePlanes statePlanes)
{
    private readonly PlanePool targets = new();
    private readonly List<int> numberOfTarget = [];
    private readonly PlanePool uncertainTargets = new();
    private readonly Dictionary<(int Target, int Regime), int[]> numbersOfUncertain = [];
    private readonly Dictionary<int, int[]> numbersOfGuards = [];

    public double Slack => plant.Precision.Rounding;

    public List<Plane> Planes { get; } = [];

    public List<double[]> TargetNormals { get; } = [];

    /// <summary>
    /// The planes that say that the undisturbed successor of every corner of a regime is in the given half-space.
    /// </summary>
    public int[] Reaching(Plane target, int regime, bool isConvex)
    {
        if (plant.Corners is []
            || Enumerable.Range(0, plant.Dimension).All(i => target.Normal[i] == 0 || plant.Problem.IsCertain(i)))
        {
            return [Reaching(target)];
        }

        uncertainTargets.Add(target);
        var key = (uncertainTargets.Find(target), regime);
        if (!numbersOfUncertain.TryGetValue(key, out var numbers))
        {
            var (g, direction) = (target.Normal, Direction(target));
            Plane PulledBack(Corner corner) => WithProducts(
                plant.Pairs.Unscale(
                    new Plane(g.Times(corner.Matrix), target.Offset - g.Dot(corner.Drift) - corner.Excess(g, isConvex))),
                g.Times(corner.OnProducts));
            numbersOfUncertain[key] = numbers =
                [.. Outcome.Tightest(plant.Corners[regime].Select(PulledBack)).Select(plane => AddWhole(plane, direction))];
        }

        return numbers;
    }

    /// <summary>The planes that keep the scheduling states within a regime.</summary>
    public int[] Guarding(int regime)
    {
        if (plant.Problem.Uncertainty is not { } uncertainty)
        {
            return [];
        }

        var (low, high) = uncertainty.Regimes[regime].Guards;
        int Side(int k, int sign) =>
            Add(OverPairs(
                new Plane(Vectors.Axis(plant.Dimension, uncertainty.Scheduling[k], sign), sign > 0 ? high[k] : -low[k])), []);
        return numbersOfGuards.TryGetValue(regime, out var numbers)
            ? numbers
            : numbersOfGuards[regime] = [.. low.SelectMany((_, k) => new[] { Side(k, 1), Side(k, -1) })];
    }

    private int Reaching(Plane target)
    {
        if (targets.Add(target))
        {
            var pulledBack = new Plane(target.Normal.Times(plant.Matrix), target.Offset - target.Normal.Dot(plant.Drift));

            // A constant state is tested by the very plane that the set has, so that rounding treats both alike.
            numberOfTarget.Add(
                Add(
                    plant.IsConstant(target)
                        ? OverPairs(statePlanes.Final(statePlanes.Number(target)))
                        : plant.Pairs.Unscale(pulledBack),
                    Direction(target)
                )
            );
        }

        return numberOfTarget[targets.Find(target)];
    }

    private double[] Direction(Plane target) =>
        target.Normal.SoleAxis() >= 0 ? statePlanes.Like(target).Normal : plant.States.Unscale(target).Normal;

    /// <summary>A row on the states alone.</summary>
    public int Keeping(HalfSpace row) => Add(OverPairs(statePlanes.Final(statePlanes.Number(row))), []);

    /// <summary>An admissible piece. Its bounds are kept exactly, and so are rows on one state.</summary>
    public (Box Inputs, int[] Planes) Admitting(ExactPolytope piece)
    {
        // A limit that no state of the domain comes near would only bring numbers too large for the slack.
        double[] extent = [.. plant.Domain, .. piece.Bounds.Select(_ => 1.0)];
        bool IsInReach(HalfSpace row) => plant.Pairs.Scale(row) is var (normal, offset) && offset < 2 * normal.AbsDot(extent);
        var planes = piece.RowsBeyondBounds(plant.Dimension)
            .Where(IsInReach)
            .Where(row => row.Normal.Where((_, j) => !IsFixed(piece, j)).Any(a => !a.IsZero))
            .Select(row =>
                Mode.IsGuard(row, plant.Dimension)
                    ? OverPairs(statePlanes.Final(statePlanes.Number(row)))
                    : piece.IsEquality(row) ? Slab(WithoutFixedInputs(row, piece), piece)
                    : plant.Pairs.Unscale(plant.Pairs.Scale(WithoutFixedInputs(row, piece)).MovedOut(-Slack))
            );
        return (piece.InnerBox(plant.Problem.Format), planes.Select(plane => Add(plane, [])).ToArray());
    }

    /// <summary>One side of an equality, in units of its own piece: the other pieces may be far larger.</summary>
    private Plane Slab(HalfSpace row, ExactPolytope piece)
    {
        var units = new Units([.. plant.Problem.StateBounds, .. piece.Bounds]);
        var extent = Vectors.Of(units.Half.Length, j => Math.Abs(units.Centre[j]) + units.Half[j]);
        var own = units.Unscale(units.Scale(row));

        // Terms that are large beside their ranges round more coarsely, which the slack must still cover.
        var factor = Math.Min(1, plant.Precision.Magnitude / own.Normal.AbsDot(extent));
        return new Plane(own.Normal.Times(factor), (own.Offset * factor) + (4 * Slack));
    }

    /// <summary>A fixed input has no range to be measured in, so its coefficient must not scale the row's slack.</summary>
    private HalfSpace WithoutFixedInputs(HalfSpace row, ExactPolytope piece)
    {
        var (normal, offset) = (row.Normal.ToArray(), row.Offset);
        for (var j = 0; j < piece.Bounds.Length; j++)
        {
            if (IsFixed(piece, plant.Dimension + j))
            {
                offset -= normal[plant.Dimension + j] * piece.Bounds[j].Low;
                normal[plant.Dimension + j] = 0;
            }
        }

        return normal.Skip(plant.Dimension).All(a => a.IsZero) ? row : new HalfSpace(normal, offset);
    }

    private bool IsFixed(ExactPolytope piece, int variable) =>
        variable >= plant.Dimension && piece.Bounds[variable - plant.Dimension] is var (low, high) && low == high;

    private Plane OverPairs(Plane plane) => new([.. plane.Normal, .. new double[plant.Problem.Inputs.Length]], plane.Offset);

    private Plane WithProducts(Plane plane, double[] weights) =>
        weights is []
            ? plane
            : plane with { Normal = [.. plane.Normal.Take(plant.Dimension), .. weights, .. plane.Normal.Skip(plant.Dimension)] };

    private int Add(Plane plane, double[] targetNormal) =>
        AddWhole(WithProducts(plane, new double[plant.Products.Length]), targetNormal);

    private int AddWhole(Plane plane, double[] targetNormal)
    {
        Planes.Add(plane);
        TargetNormals.Add(targetNormal);
        return Planes.Count - 1;
    }
}
