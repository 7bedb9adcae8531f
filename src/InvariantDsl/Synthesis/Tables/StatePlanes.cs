using InvariantDsl.Geometry;
using InvariantDsl.Model;
using InvariantDsl.Reductions;

namespace InvariantDsl.Synthesis.Tables;

/// <summary>
/// Gives the search's planes over the states their final doubles. Like planes get the same ones, and a plane that the
/// model itself states gets doubles that are surely on its safe side, or the nearest ones on a constant or copied state.
/// </summary>
internal sealed class StatePlanes
{
    private readonly Plant plant;
    private readonly PlanePool pool = new();
    private readonly List<Plane> final = [];
    private readonly Limit safeStates;
    private readonly int[] guards;

    /// <param name="plant">Whose planes they are.</param>
    /// <param name="sourceLimits">Rows that every cell has besides its guards.</param>
    public StatePlanes(Plant plant, IEnumerable<HalfSpace> sourceLimits)
    {
        this.plant = plant;
        var n = plant.Dimension;
        safeStates = Numbered(new AllOf([plant.Problem.SafeStates, .. plant.Problem.OpenSides()]));
        guards = plant
            .Problem.Admissible.SelectMany(piece => piece.Rows)
            .Where(row => Mode.IsGuard(row, n))
            .Concat(sourceLimits)
            .Select(Number)
            .Distinct()
            .ToArray();
    }

    private FloatFormat Format => plant.Problem.Format;

    /// <summary>In the search's units.</summary>
    public Plane Scaled(int number) => pool[number];

    /// <summary>In the model's units.</summary>
    public Plane Final(int number) => final[number];

    /// <summary>Numbers a row that the model states; any inputs in it have no weight.</summary>
    public int Number(HalfSpace row)
    {
        var n = plant.Dimension;
        var scaled = plant.States.Scale(row with { Normal = [.. row.Normal.Take(n)] });
        if (pool.Add(scaled))
        {
            // Evaluating a plane across an axis is exact, so there the set reaches the very limit.
            final.Add(
                row.SoleAxis() >= 0
                    ? new Plane(scaled.Normal, HandedLimits.Greatest(plant.Problem, row))
                    : plant.States.Unscale(scaled.MovedOut(-2 * plant.Precision.Rounding))
            );
        }

        return pool.Find(scaled);
    }

    public int Number(Plane scaled)
    {
        if (pool.Find(scaled) is var known and >= 0)
        {
            return known;
        }

        // Constant states have no margin, so the two sides of a plane across them must meet exactly.
        scaled =
            plant.IsConstant(scaled) && pool.Find(scaled.Flipped()) is var opposite and >= 0 ? pool[opposite].Flipped() : scaled;
        pool.Add(scaled);
        final.Add(Unscale(scaled));
        return pool.Count - 1;
    }

    /// <summary>The final doubles of a like plane if there is one, without adding this one.</summary>
    public Plane Like(Plane scaled) => pool.Find(scaled) is var known and >= 0 ? final[known] : Unscale(scaled);

    /// <summary>
    /// A piece's facets, and the limits that it touches at a corner or an edge only: without those, rounding could let it
    /// poke through.
    /// </summary>
    public int[] Bound(Polytope piece)
    {
        var numbers = piece.Facets.Select(Number).Distinct().ToList();
        numbers.AddRange(Touched(piece, numbers, safeStates, out _));
        numbers.AddRange(guards.Where(guard => Touches(piece, guard) == true));
        return numbers.Distinct().ToArray();
    }

    /// <summary>True where the polytope just reaches the plane from inside, false where it stays inside, and else null.</summary>
    public bool? Touches(Polytope polytope, int number)
    {
        var (normal, offset) = pool[number];
        var excess =
            (
                normal.SoleAxis() is var axis and >= 0
                    ? normal[axis] * (normal[axis] > 0 ? polytope.High : polytope.Low)[axis]
                    : polytope.Vertices.Support(normal)
            ) - offset;
        return excess > 10 * Tolerance.Distance ? null : excess > -10 * plant.Precision.Overlap;
    }

    private Limit Numbered(Formula formula) =>
        new(
            formula is HalfSpace row ? Number(row) : null,
            formula is AnyOf,
            Array.ConvertAll((formula as AllOf)?.Parts ?? (formula as AnyOf)?.Parts ?? [], Numbered)
        );

    private Plane Unscale(Plane scaled) =>
        scaled.Normal.SoleAxis() is var axis and >= 0
            ? new Plane(
                Vectors.Axis(scaled.Normal.Length, axis, Math.Sign(scaled.Normal[axis])),
                (scaled.Offset / Math.Abs(scaled.Normal[axis]) * plant.States.Half[axis])
                    + (Math.Sign(scaled.Normal[axis]) * plant.States.Centre[axis])
            )
            : plant.States.Unscale(Format.IsSingle && !plant.IsConstant(scaled) ? Inset(scaled) : scaled);

    /// <summary>What floats accept then lies within what was searched, even at a sharp corner.</summary>
    private Plane Inset(Plane scaled) => scaled.MovedOut(-0.75 * plant.Precision.Rounding);

    /// <summary>The planes to add for a limit's sake, and whether the piece then plainly keeps it.</summary>
    private int[] Touched(Polytope piece, List<int> own, Limit limit, out bool holds)
    {
        if (limit.Plane is { } number)
        {
            var touches = Touches(piece, number);
            holds = touches is not null;
            return touches == true && !own.Contains(number) ? [number] : [];
        }

        int[] all = [];
        int[]? fewest = null;
        holds = true;
        for (var i = 0; i < limit.Parts.Length && !(limit.IsUnion && fewest is []); i++)
        {
            var needed = Touched(piece, own, limit.Parts[i], out var partHolds);
            all = needed is [] ? all : [.. all, .. needed];
            holds &= partHolds;
            fewest = partHolds && (fewest is null || needed.Length < fewest.Length) ? needed : fewest;
        }

        holds = limit.IsUnion ? fewest is not null : holds;
        return limit.IsUnion ? fewest ?? all : all;
    }

    /// <summary>The formula for X, with numbered planes for its rows.</summary>
    private sealed record Limit(int? Plane, bool IsUnion, Limit[] Parts);
}
