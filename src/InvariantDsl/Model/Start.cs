namespace InvariantDsl.Model;

/// <summary>The <c>start</c> lines: the states that the safe set must hold.</summary>
/// <param name="Pieces">A bounded union over the states. A polytope around a round set stands for it.</param>
/// <param name="Surely">The same with polytopes within the round sets, so that each of its states is truly a start.</param>
internal sealed record Start(ExactPolytope[] Pieces, ExactPolytope[] Surely)
{
    public Interval[] Bounds() =>
    [
        .. Pieces[0].Bounds.Select((_, j) =>
            Interval.Around(Pieces.SelectMany(piece => new[] { piece.Bounds[j].Low, piece.Bounds[j].High }))),
    ];
}
