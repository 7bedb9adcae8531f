using InvariantDsl.Model;

namespace InvariantDsl.Audit;

/// <summary>What is claimed of a set.</summary>
/// <param name="Set">A union, in the model's units.</param>
/// <param name="Delta">How far the outer method relaxed the limits, if that is stated.</param>
/// <param name="C">The outer method's constant, if that is stated.</param>
internal sealed record AuditedSet(Plane[][] Set, double? Delta = null, double? C = null)
{
    /// <summary>Further pieces of the union, which have plans.</summary>
    public ConvexPiece[] Lifted { get; init; } = [];

    /// <summary>The factors of a further member of the union, if there are any.</summary>
    public FactorSet[] Product { get; init; } = [];

    /// <summary>Every piece that the claim has, with the variables that it is about.</summary>
    public FactorSet[] Factors(Problem problem) =>
        [new(Group.All(problem), [.. Set.Select(rows => new ConvexPiece(rows, 0)), .. Lifted]), .. Product];

    /// <summary>The factors of a claim that has no other pieces beside a product.</summary>
    public FactorSet[] AsProduct(Problem problem) => Product is [] ? Factors(problem) : Product;

    public static AuditedSet Of(ConvexPiece[] pieces, double? delta) =>
        new([.. pieces.Where(piece => !piece.IsLifted).Select(piece => piece.Rows)], delta)
        {
            Lifted = Array.FindAll(pieces, piece => piece.IsLifted),
        };
}

internal sealed class EmptySetException() : Exception("The set is empty, so there is nothing to audit.");
