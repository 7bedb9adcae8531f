using InvariantDsl.Geometry;
using InvariantDsl.Model;

namespace InvariantDsl.Synthesis;

/// <summary>A set that should be invariant with room to spare.</summary>
/// <param name="Plant">With the limits that the controller is to keep.</param>
/// <param name="Set">The set.</param>
/// <param name="Accept">The goal that it meets.</param>
/// <param name="Figures">What to report of it.</param>
/// <param name="Grown">The outer method's pieces, with the parts of X that they grew from.</param>
internal sealed record Candidate(
    Plant Plant,
    Region Set,
    Goal Accept,
    MethodFigures Figures,
    (Polytope Piece, Polytope Anchor)[]? Grown = null
)
{
    /// <summary>Where <see cref="Set"/> passes some limits on copied states: those limits, and the set within them.</summary>
    public (CopiedStates Limits, Region Set)? CutBack { get; init; }

    /// <summary>For a convex set where U has gaps: the inputs that it is invariant under.</summary>
    public InputHull? Hull { get; init; }

    /// <summary>
    /// For an uncertain plant's union: the convex targets that it was found with. A step's corners must land in one together, so
    /// another cover of the same region would not do.
    /// </summary>
    public Polytope[]? Targets { get; init; }

    /// <summary>The set with further states, which its cells serve too.</summary>
    public Region? Wider { get; init; }

    /// <summary>The set that the table is to hold.</summary>
    public Region Emitted => Wider ?? CutBack?.Set ?? Set;
}
