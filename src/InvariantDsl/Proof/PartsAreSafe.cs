using InvariantDsl.Model;
using InvariantDsl.Reductions;

namespace InvariantDsl.Proof;

/// <summary>Obligation 1 for a convex part of X, in exact arithmetic. It has an interior, so it cannot lie in a seam.</summary>
internal static class PartsAreSafe
{
    /// <summary>Gives the part's problem.</summary>
    public static Problem Require(ConvexPart convex, int[] chosen)
    {
        if (!WellFormed.AreIndices(chosen, convex.Choices.Length) || convex.Within(chosen) is not { } part)
        {
            throw new FlawException("each part has an interior", null);
        }

        HalfSpace[] rows = [.. part.SafeStates.Rows()], own = chosen.Pick(convex.Choices);
        bool Holds(Formula formula) =>
            formula switch
            {
                HalfSpace row =>
                    Array.Exists(own, other => ReferenceEquals(row, other)) || row.Greatest(part.StateBounds) <= row.Offset,
                AllOf all => Array.TrueForAll(all.Parts, Holds),
                _ => Array.Exists(((AnyOf)formula).Parts, Holds),
            };

        // Nearly every obstacle is kept off by one of the part's own rows, or lies beyond its box.
        return Array.Exists(convex.Unions, union => !Holds(union) && Violation.IsPossible(union, rows))
            ? throw new FlawException("each part lies in X", null)
            : part;
    }
}
