using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Proof;

/// <summary>
/// Obligation 3, second half: from whatever a cell can accept, the successor under every disturbance is in a piece,
/// whether it is computed in doubles, or is the double nearest the exact successor of any state that rounds to the accepted
/// one. For the contractive method it is in the scaled set as well. It may pass the piece's <see cref="OpenSides"/>.
/// </summary>
/// <remarks>
/// An uncertain plant's successor is a convex combination of its corners' successors. So in each direction it is bounded by the
/// worst corner, and all that those bounds leave must be in the set, not just the corners' own successors.
/// </remarks>
internal sealed class SuccessorsStay
{
    private readonly Claim claim;

    /// <summary>Per cell plane of a certain plant, a half-space that holds the exact undisturbed successor.</summary>
    private readonly Plane?[] targets;

    /// <summary>
    /// Per cell plane that bounds constant states alone, that plane: it is computed alike before and after the step.
    /// </summary>
    private readonly Plane?[] unchanged;

    /// <summary>Per piece of W, an upper bound of the product of a direction with its points.</summary>
    private readonly Func<double[], double>[] supports;

    /// <summary>Per state.</summary>
    private readonly Copy?[] copies;

    private SuccessorsStay(Claim claim)
    {
        this.claim = claim;
        var (planes, normals) = (claim.Table.CellPlanes, claim.Hints.TargetNormals);
        var moving = Enumerable.Range(0, claim.Table.StateCount).Where(j => !claim.Problem.IsConstant(j)).ToList();
        Plane? Target(Plane plane, double[] normal) => normal.Length == 0 || claim.Problem.Uncertainty is not null
            ? null
            : new Plane(normal, Undisturbed([plane], normal, claim.Nominal));
        targets = [.. planes.Zip(normals, Target)];
        unchanged = Array.ConvertAll(planes, plane =>
            moving.Exists(j => plane.Normal[j] != 0) ? null : claim.WithoutInputs(plane)
        );
        supports = Array.ConvertAll(claim.Problem.Assumed, Support);
        copies = [.. claim.Problem.States.Select((_, state) => Copy.Of(claim.Problem, state))];
    }

    public static void Require(Claim claim)
    {
        var obligation = new SuccessorsStay(claim);
        var pieces = claim.Pieces.Zip(claim.Enclosures, (planes, enclosure) =>
            Array.FindAll(planes, plane => !OpenSides.IsOne(claim.Problem, plane)) is var closed && closed.Length < planes.Length
                ? new Tile(closed, claim.States.Box)
                : new Tile(planes, enclosure.Bounds()));
        obligation.RequireIn(pieces, "every successor is in the set");
        if (claim.Problem.Method is ContractiveMethod { Accept: var factor })
        {
            Plane Scaled(Plane plane) => new(plane.Normal, (factor * Rational.FromDouble(plane.Offset)).RoundDown());
            var contracted = claim.Pieces.Select(planes => new Tile(Array.ConvertAll(planes, Scaled), claim.States.Box));
            obligation.RequireIn(contracted, "every successor is in the contracted set");
        }
    }

    private void RequireIn(IEnumerable<Tile> pieces, string what)
    {
        var set = new Covering(claim.States, pieces, pointsAreDoubles: false);
        Checker.ForEach(claim.Table.Cells.Length, cell =>
        {
            // Each of them encloses the plant, so one without an escape is proof enough.
            var escapes = Array.ConvertAll(claim.RegimesOf(claim.Table.Cells[cell]), regime => FindEscape(cell, regime, set));
            if (escapes is [var state, ..] && Array.TrueForAll(escapes, escape => escape is not null))
            {
                throw new FlawException(what, state);
            }
        });
    }

    private double[]? FindEscape(int cell, int regime, Covering set)
    {
        var (planes, normals) = (claim.Table.Cells[cell].Planes, claim.Hints.Cells[cell].SuccessorNormals);
        var (certain, uncertain) =
            (planes.Select(i => targets[i]).OfType<Plane>().ToArray(), CornerBounds(claim.Table.Cells[cell], regime));
        var kept = planes.Select(i => unchanged[i]).OfType<Plane>();
        var enclosure = new Lazy<Enclosure>(() => claim.Enclose(certain));
        for (var piece = 0; piece < supports.Length; piece++)
        {
            var support = supports[piece];
            Plane Worst(Bounds bounds, Func<RoundedCorner, double[][]> gain)
            {
                var most = bounds.ByCorner.Max(each => each.Bound + support(Extent.Times(bounds.Normal, gain(each.Corner))));
                return new Plane(bounds.Normal, most + (Ledger.Corner * claim.States.Error(bounds.Normal, most)));
            }

            // What a corner's gain has beyond the nominal one counts as part of the undisturbed successor.
            enclosure = uncertain is []
                ? enclosure
                : new(() => claim.Enclose(uncertain.Select(bounds => Worst(bounds, corner => corner.Deviation))));
            Plane[] facts =
            [
                .. kept,
                .. Copied(claim.Table.Cells[cell], claim.Problem.Assumed[piece]),
                .. certain.Select(plane => Disturbed(plane.Normal, plane.Offset, support)),
                .. uncertain.Select(bounds => Worst(bounds, corner => corner.Gain))
                    .Select(plane => plane with { Offset = plane.Offset + Rounding(plane.Normal, plane.Offset) }),
            ];
            var bevels = normals.Select(normal => Disturbed(normal, enclosure.Value.Support(normal), support));
            Enclosure Successors() => enclosure.Value.Count == 0 ? enclosure.Value : claim.Enclose(facts.Concat(bevels));
            if (set.FindGap(facts, Successors) is { } state)
            {
                return state;
            }
        }

        return null;
    }

    /// <summary>For an uncertain plant: each direction that the cell's planes are meant to bound, with how far they do.</summary>
    private Bounds[] CornerBounds(Cell cell, int regime)
    {
        if (claim.Problem.Uncertainty is null)
        {
            return [];
        }

        var corners = claim.Corners[regime];
        var directions = cell.Planes.Where(i => claim.Hints.TargetNormals[i].Length > 0)
            .GroupBy(i => claim.Hints.TargetNormals[i], i => claim.Table.CellPlanes[i], new SameEntries())
            .ToList();
        return Checker.ForEach(directions.Count, k =>
        {
            var (normal, planes) = (directions[k].Key, directions[k].ToArray());
            var weights = Array.ConvertAll(normal, Math.Abs);
            Budget.Spend(corners.Length * (planes.Length + normal.Length) * 10L * claim.Pairs.Size.Length);
            return new Bounds(normal, Array.ConvertAll(corners, corner =>
                (corner, Undisturbed(planes, normal, corner) + Extent.Dot(weights, corner.Remainder))));
        });
    }

    /// <summary>The ranges of the copied states' successors, which need no allowance for rounding.</summary>
    private IEnumerable<Plane> Copied(Cell cell, ExactPolytope assumed)
    {
        for (var state = 0; state < copies.Length; state++)
        {
            if (copies[state] is { } copy)
            {
                var range = copy.Source switch
                {
                    Source.Disturbance => assumed.Bounds[copy.Index],
                    Source.Input => claim.Table.InputBoxes[cell.InputBox].Exact()[copy.Index],
                    _ => claim.RangeOfState(cell, copy.Index),
                };
                yield return new Plane(Axis(state, 1), copy.Most(1, range));
                yield return new Plane(Axis(state, -1), copy.Most(-1, range));
            }
        }
    }

    private double[] Axis(int state, int sign) => [.. copies.Select((_, j) => j == state ? sign : 0.0)];

    /// <summary>
    /// With z = (x, u), M = [A B] and any λ ≥ 0: g · (M z + c) = λ a · z + (g M - λ a) · z + g · c, and the cell bounds a · z.
    /// </summary>
    private double Undisturbed(Plane[] planes, double[] normal, RoundedCorner corner)
    {
        var pulledBack = Extent.Times(normal, corner.Dynamics);
        var (size, rest) = (claim.Pairs.Magnitude(pulledBack), new double[pulledBack.Length]);
        double Bound(Plane plane, double multiple)
        {
            for (var j = 0; j < rest.Length; j++)
            {
                rest[j] = pulledBack[j] - (multiple * plane.Normal[j]);
            }

            var error = (Ledger.CellPlane * claim.Pairs.Error(plane.Normal, plane.Offset)) + claim.Pairs.FloatSum(plane.Normal);
            var bound = multiple * (plane.Offset + error);
            var allowance = Ledger.PullBack * claim.States.Error(normal, bound);
            return bound + claim.Pairs.Magnitude(rest) + Extent.Dot(normal, corner.Drift) + allowance;
        }

        // Where most of the pulled-back direction cancels, rounding to floats leaves the ratio well off its true value of 1.
        var least = double.PositiveInfinity;
        foreach (var plane in planes)
        {
            var ratio = size / claim.Pairs.Magnitude(plane.Normal);
            least = Math.Min(least, Bound(plane, ratio < 1e100 ? ratio : 0));
            least = claim.Table.Format.IsSingle ? Math.Min(least, Bound(plane, 1)) : least;
        }

        return least + claim.Pairs.FloatProducts(pulledBack);
    }

    /// <summary>A plane that holds at the disturbed successor, exact or rounded.</summary>
    private Plane Disturbed(double[] normal, double undisturbed, Func<double[], double> support) =>
        new(normal, undisturbed + support(Extent.Times(normal, claim.Nominal.Gain)) + Rounding(normal, undisturbed));

    /// <summary>
    /// From a bound at the exact successor of an accepted state, to one that holds at the state that is handed over next.
    /// </summary>
    private double Rounding(double[] normal, double bound) =>
        (Ledger.Successor * claim.States.Error(normal, bound))
        + (Ledger.FloatSuccessor * claim.States.FloatStep(normal)) + claim.States.FloatSum(normal);

    private Func<double[], double> Support(ExactPolytope piece)
    {
        var (extent, box) = (claim.Disturbances, Box.Around(piece.Bounds));
        static Plane Rounded(HalfSpace row)
        {
            var size = row.Normal.Max(Rational.Abs);
            return new Plane(Claim.Nearest(Array.ConvertAll(row.Normal, a => a / size)), (row.Offset / size).ToDouble());
        }

        var ties = piece.Rows.Where(row => row.Normal.Count(a => !a.IsZero) > 1).Select(Rounded).ToList();
        return ties.Count > 0
            ? new Enclosure(extent, box, ties).Support
            : direction =>
                direction.Select((a, k) => a * (a > 0 ? box.High[k] : box.Low[k])).Sum()
                + (Ledger.Evaluation * extent.Error(direction));
    }

    /// <summary>
    /// Per corner, a bound on the product of its undisturbed successor with the normal, its remainder included.
    /// </summary>
    private sealed record Bounds(double[] Normal, (RoundedCorner Corner, double Bound)[] ByCorner);
}
