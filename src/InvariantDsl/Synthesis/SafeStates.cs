using InvariantDsl.Geometry;
using InvariantDsl.Model;

namespace InvariantDsl.Synthesis;

/// <summary>Turns the formula for X into a region.</summary>
internal static class SafeStates
{
    public static Region? Of(Plant plant)
    {
        var n = plant.Dimension;
        var box = Polytope.Of(Vectors.Of(n, _ => -1), Vectors.Of(n, _ => 1), [])!;
        var region = Within(box, plant.Problem.SafeStates, plant.States);

        // After a failed proof, keep clear of X's boundary, where the first attempt allows the set to touch it.
        return plant.Precision.Attempt == 0
            ? region
            : region?.MovedOut(normal => -plant.Precision.Overlap * normal.AbsDot(plant.Moves));
    }

    private static Region? Within(Polytope box, Formula formula, Units units)
    {
        var conjuncts = Conjuncts(formula).ToList();
        if (box.Clip(conjuncts.OfType<HalfSpace>().Select(units.Scale).ToList()) is not { } frame)
        {
            return null;
        }

        return Region.Of(frame, conjuncts.OfType<AnyOf>().SelectMany(union => Holes(frame, union, units)).ToArray());
    }

    private static Polytope[] Holes(Polytope frame, AnyOf union, Units units)
    {
        if (Array.TrueForAll(union.Parts, part => part is HalfSpace))
        {
            return frame.Clip(union.Parts.Select(part => units.Scale((HalfSpace)part).Flipped()).ToList()) is { } obstacle
                ? [obstacle]
                : [];
        }

        var pieces = union.Parts.SelectMany(part => Within(frame, part, units)?.Pieces() ?? []);
        return Cover.Complement(frame, Region.ClipAll(frame, pieces.Select(piece => piece.Facets).ToList()));
    }

    private static IEnumerable<Formula> Conjuncts(Formula formula) =>
        formula is AllOf all ? all.Parts.SelectMany(Conjuncts) : [formula];
}
