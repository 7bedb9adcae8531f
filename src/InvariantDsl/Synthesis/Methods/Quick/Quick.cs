using InvariantDsl.Model;
using InvariantDsl.Numerics;
using InvariantDsl.Reductions;
using InvariantDsl.Reductions.Untrusted;

namespace InvariantDsl.Synthesis.Methods.Quick;

/// <summary>
/// <c>solve quick</c>, for one subsystem: cover X by convex parts, split each into independent factors, and find a convex
/// invariant set for each factor. The union of the products is invariant, part by part.
/// </summary>
internal static class Quick
{
    /// <summary>
    /// In seconds of counted work: before the reductions on a planar problem, and after they have found nothing.
    /// </summary>
    private const double FirstExactSeconds = 0.25, LastExactSeconds = 3;

    /// <param name="problem">A subsystem.</param>
    /// <param name="bytes">About how large its tables may be.</param>
    /// <param name="run">What all searches of this run share.</param>
    public static Result<Union> Run(Problem problem, int bytes, Run run)
    {
        Result<Union>? Whole(Result<Block>? exact) => exact?.Then<Union>(block => Union.Of(problem, block));
        var convex = new ConvexPart(problem);
        var isPlanarUnion = problem.States.Length <= 2 && (convex.Unions.Length > 0 || problem.Admissible.Length > 1);
        if (isPlanarUnion && run.Exactly(problem, FirstExactSeconds) is { } first
            && (first.Value is not Solution exact || Size.Of(exact) <= bytes))
        {
            return Whole(first)!;
        }

        // A plant that must keep moving from part to part has only the exact iteration's set.
        return ByConvexParts(problem, convex, bytes, run) is { } set
            ? set
            : Whole(run.Exactly(problem, LastExactSeconds)) ?? ConvexSet.NoneFound;
    }

    private static Union? ByConvexParts(Problem problem, ConvexPart convex, int bytes, Run run)
    {
        int[][] chosen = convex.Unions.Length == 0
            ? [[]]
            : ConvexCover.Of(problem.HasOpenSides ? new Ladder(problem).At(1) : problem, convex);
        var narrowed = Budget.Map(chosen.Length, k => convex.Unions.Length == 0 ? problem : convex.Within(chosen[k]));
        var (factors, numbers, parts) = (new List<Problem>(), new Dictionary<string, int>(), new List<Part>());
        foreach (var (rows, part) in chosen.Zip(narrowed, (rows, part) => (rows, part)).Where(each => each.part is not null))
        {
            Factor FactorOf(Group group)
            {
                var factor = Independence.Restrict(part!, group);
                if (!numbers.TryGetValue(ConvexPart.Key(factor), out var number))
                {
                    numbers[ConvexPart.Key(factor)] = number = factors.Count;
                    factors.Add(factor);
                }

                return new Factor(group, number);
            }

            parts.Add(new Part(rows, Box.Around(part!.StateBounds), Array.ConvertAll(Independence.Groups(part), FactorOf)));
        }

        // Only a lone search can report its steps, since reports come on the calling thread.
        var shares = Size.Share(bytes, factors.ConvertAll(factor => Quotient.Of(factor)?.Stated(factor) ?? factor));
        var watched = factors.Count == 1 ? run : run.Unwatched with { Seconds = run.Seconds / factors.Count };
        var blocks = Budget.Map(factors.Count, k => ConvexSet.Find(factors[k], shares[k], watched).Value);
        parts.RemoveAll(part => Array.Exists(part.Factors, factor => blocks[factor.Block] is null));
        var used = parts.SelectMany(part => part.Factors).Select(factor => factor.Block).Distinct()
            .SelectMany(k => blocks[k]!).ToList();
        IEnumerable<Part> Chosen(Part part) =>
            Combinations(Array.ConvertAll(part.Factors, factor => blocks[factor.Block]!)).Select(own => part with
            {
                Factors = [.. part.Factors.Zip(own, (factor, block) =>
                    factor with { Block = used.FindIndex(other => ReferenceEquals(other, block)) })],
            });
        return parts.Count == 0 ? null : new Union([.. parts.SelectMany(Chosen)], [.. used]);
    }

    /// <summary>One set per factor: in every way, or where those are many, the sets of the same rung together.</summary>
    private static IEnumerable<Block[]> Combinations(Block[][] sets) =>
        sets.Count(own => own.Length > 1) <= 2
            ? sets.Aggregate<Block[], IEnumerable<Block[]>>([[]], (some, own) =>
                some.SelectMany(_ => own, Block[] (a, b) => [.. a, b]))
            : Enumerable.Range(1, sets.Max(own => own.Length)).Reverse()
                .Select(rung => Array.ConvertAll(sets, own => own[Math.Max(0, own.Length - rung)]));
}
