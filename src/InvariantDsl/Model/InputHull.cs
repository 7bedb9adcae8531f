namespace InvariantDsl.Model;

/// <summary>
/// Stands in for a U with gaps. The controller plans an input anywhere in a box, and applies one from a piece of U near it,
/// so the difference acts as a further disturbance.
/// </summary>
/// <param name="Pieces">The admissible pieces that it relies on.</param>
/// <param name="Planned">The box.</param>
/// <param name="Reach">Per input, how far the applied value may be from the planned one.</param>
internal sealed record InputHull(int[] Pieces, Box Planned, double[] Reach);
