using System.Runtime.CompilerServices;
using InvariantDsl.Model;

namespace InvariantDsl.Proof;

/// <summary>
/// Proves that at every point of a polytope all planes of some tile hold, by cases: a plane holds at a point, or it does
/// not. Each case is remembered as a fact, so a plane that comes up again is settled with no allowance for rounding.
/// Which plane to split on, and which tiles to give up on, are guesses that soundness does not depend on.
/// </summary>
internal sealed class Covering
{
    private readonly Extent extent;
    private readonly bool pointsAreDoubles;
    private readonly List<Tile> tiles;

    /// <summary>Numbers each normal; its opposite has the same number with the last bit flipped.</summary>
    private readonly Dictionary<double[], int> numbers = new(new SameEntries());
    private readonly List<double[]> normals = [];

    /// <param name="extent">Of the points.</param>
    /// <param name="tiles">Each with a box outside which it is not worth trying.</param>
    /// <param name="pointsAreDoubles">Whether only computed products matter. Otherwise exact ones are covered too.</param>
    public Covering(Extent extent, IEnumerable<(IEnumerable<Plane> Planes, Box Bounds)> tiles, bool pointsAreDoubles)
    {
        (this.extent, this.pointsAreDoubles) = (extent, pointsAreDoubles);
        this.tiles = tiles.Select(tile => new Tile(tile.Planes.Select(Condition).ToArray(), tile.Bounds)).ToList();
    }

    /// <summary>Returns null if all is covered, and else a point that seems not to be.</summary>
    /// <param name="facts">Planes that hold at every point in question.</param>
    /// <param name="enclose">Encloses those points. The facts alone often suffice.</param>
    public double[]? FindGap(IEnumerable<Plane> facts, Func<Enclosure> enclose)
    {
        var known = new double[normals.Count];
        known.AsSpan().Fill(double.PositiveInfinity);
        foreach (var fact in facts)
        {
            if (numbers.TryGetValue(fact.Normal, out var number))
            {
                known[number] = Math.Min(known[number], fact.Offset);
            }
        }

        bool IsImplied(Tile tile)
        {
            var settled = 0;
            while (settled < tile.Open.Length && known[tile.Open[settled].Number] <= tile.Open[settled].Offset)
            {
                settled++;
            }

            return settled == tile.Open.Length;
        }

        return tiles.Exists(IsImplied)
            ? null
            : FindGap(enclose(), tiles, known);
    }

    [MethodImpl(Enclosure.Hot)]
    private double[]? FindGap(Enclosure cell, List<Tile> candidates, double[] known, Test? assumption = null)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        var replaced = new Stack<(int Number, double Offset)>();
        void Assume(Test test)
        {
            replaced.Push((test.Number, known[test.Number]));
            known[test.Number] = Math.Min(known[test.Number], test.Offset);
            cell.Cut(normals[test.Number], test.Offset);
        }

        if (assumption is { } first)
        {
            Assume(first);
        }

        double[]? gap = null;
        while (gap is null && cell.Count > 0)
        {
            var (bounds, open, assumed) = (cell.Bounds(), new List<Tile>(candidates.Count), replaced.Count);
            var covered = false;
            Budget.Spend(candidates.Count);
            for (var i = 0; i < candidates.Count && !covered; i++)
            {
                var tile = Narrow(candidates[i], cell, bounds, known);
                if (tile?.Open is [var last])
                {
                    // Where its last plane holds the tile covers, which leaves the other case.
                    Assume(Negation(last));
                }
                else if (tile is not null)
                {
                    open.Add(tile);
                }

                covered = tile?.Open is [] || cell.Count == 0;
            }

            candidates = open;
            if (covered)
            {
                break;
            }

            if (replaced.Count == assumed)
            {
                var centre = cell.Centre();
                if (Choose(candidates, centre) is not { } split)
                {
                    gap = centre;
                    break;
                }

                gap = FindGap(new Enclosure(cell), candidates, known, Negation(split));
                Assume(split);
            }
        }

        foreach (var (number, offset) in replaced)
        {
            known[number] = offset;
        }

        return gap;
    }

    /// <summary>The tile without the planes that hold throughout the cell; null where it is of no more use.</summary>
    [MethodImpl(Enclosure.Hot)]
    private Tile? Narrow(Tile tile, Enclosure cell, Box bounds, double[] known)
    {
        for (var j = 0; j < bounds.Low.Length; j++)
        {
            if (tile.Bounds.Low[j] > bounds.High[j] || tile.Bounds.High[j] < bounds.Low[j])
            {
                return null;
            }
        }

        List<Test>? open = null;
        for (var i = 0; i < tile.Open.Length; i++)
        {
            var test = tile.Open[i];
            var holds = known[test.Number] <= test.Offset;
            if (!holds)
            {
                var (least, most) = known[test.Number ^ 1] <= -test.Offset ? (test.Offset, test.Offset) : cell.Range(normals[test.Number], test.Offset);
                holds = most + (3 * test.Error) < test.Offset;
                if (!holds && least >= test.Offset)
                {
                    return null;
                }
            }

            if (holds && open is null)
            {
                open = [.. tile.Open.AsSpan(0, i)];
            }
            else if (!holds)
            {
                open?.Add(test);
            }
        }

        return open is null ? tile : tile with { Open = [.. open] };
    }

    /// <summary>Of the tiles around the centre, takes one with the fewest planes left, and of those the nearest.</summary>
    [MethodImpl(Enclosure.Hot)]
    private Test? Choose(List<Tile> candidates, double[] centre)
    {
        const double Doubt = 100;
        Test? best = null;
        var (fewest, deepest) = (int.MaxValue, 0.0);
        foreach (var tile in candidates)
        {
            var (nearest, depth) = (default(Test), double.PositiveInfinity);
            for (var i = 0; i < tile.Open.Length && depth > -Doubt && tile.Open.Length <= fewest; i++)
            {
                var test = tile.Open[i];
                if ((test.Offset - Extent.Dot(normals[test.Number], centre)) / test.Error is var inside && inside < depth)
                {
                    (nearest, depth) = (test, inside);
                }
            }

            if (depth is > -Doubt and < double.PositiveInfinity && (tile.Open.Length < fewest || depth > deepest))
            {
                (best, fewest, deepest) = (nearest, tile.Open.Length, depth);
            }
        }

        return best;
    }

    /// <summary>Rounding is symmetric, so where a product exceeds the offset, the opposite one is below its negative.</summary>
    private Test Negation(Test test) => new(test.Number ^ 1, pointsAreDoubles ? Below(-test.Offset) : -test.Offset, test.Error);

    private static double Below(double value) =>
        value == 0 ? -double.Epsilon : BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(value) - Math.Sign(value));

    private Test Condition(Plane plane)
    {
        if (!numbers.TryGetValue(plane.Normal, out var number))
        {
            var opposite = Array.ConvertAll(plane.Normal, a => -a);
            numbers[opposite] = normals.Count + 1;
            numbers[plane.Normal] = number = normals.Count;
            normals.AddRange([plane.Normal, opposite]);
        }

        return new Test(number, plane.Offset, extent.Error(plane.Normal, plane.Offset));
    }

    private readonly record struct Test(int Number, double Offset, double Error);

    private sealed record Tile(Test[] Open, Box Bounds);

    private sealed class SameEntries : IEqualityComparer<double[]>
    {
        public bool Equals(double[]? x, double[]? y) => x.AsSpan().SequenceEqual(y);

        public int GetHashCode(double[] entries)
        {
            var hash = 0;
            foreach (var entry in entries)
            {
                hash = unchecked((hash * 31) + (entry + 0.0).GetHashCode());
            }

            return hash;
        }
    }
}
