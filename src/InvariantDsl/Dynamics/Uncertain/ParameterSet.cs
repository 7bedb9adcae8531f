using InvariantDsl.Diagnostics;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Dynamics.Uncertain;

/// <summary>A convex set of uncertain values: a box, and rows that tie unmeasured ones together. Both are by variable.</summary>
internal sealed record ParameterSet(Interval[] Box, HalfSpace[] Ties)
{
    /// <summary>The parameters' values in one piece of W. A measured one has its whole range, and no ties.</summary>
    public static ParameterSet Of(ExactPolytope piece, int[] parameters, Equations equations, Interval[] stateBounds)
    {
        var before = equations.StateCount + equations.InputCount;
        var slanted = piece.Rows.Where(row => row.IsSlanted)
            .Select(row => row with { Normal = [.. new Rational[before], .. row.Normal] })
            .ToList();
        HashSet<int> tied =
            [.. Classes(slanted.Select(Involved)).Where(some => some.Any(parameters.Contains)).SelectMany(some => some)];
        Interval[] all = [.. stateBounds, .. new Interval[equations.InputCount], .. piece.Bounds];
        return new(
            [.. all.Select((range, j) => parameters.Contains(j) || tied.Contains(j) ? range : default)],
            [.. slanted.Where(row => Involved(row).Any(tied.Contains))]);
    }

    /// <summary>Equal for equal sets.</summary>
    public string Key => string.Join(" ", Box) + HalfSpace.Text(Ties);

    public static int[] Involved(HalfSpace row) => Indices.Where(row.Normal.Length, j => !row.Normal[j].IsZero);

    public ParameterSet With(int variable, Interval range) =>
        this with { Box = [.. Box.Select((own, j) => j == variable ? range : own)] };

    /// <summary>A point near the middle, which is in the set unless its ties are too many to work through.</summary>
    public Rational[] Centre(Quota quota)
    {
        var centre = Array.ConvertAll(Box, range => (range.Low + range.High) / 2);
        foreach (var members in Classes(Ties.Select(Involved)))
        {
            // The middle of the box has the shorter fractions.
            var vertices = Holds(centre, TiesOf(members)) ? null : Vertices(members, quota);
            for (var k = 0; k < members.Length && vertices is [_, ..]; k++)
            {
                centre[members[k]] =
                    vertices.Aggregate(Rational.Zero, (sum, vertex) => quota.Pay(sum + vertex[k])) / vertices.Length;
            }
        }

        return centre;
    }

    public static bool Holds(Rational[] point, IEnumerable<HalfSpace> rows) =>
        rows.All(row => row.Normal.Zip(point, (a, x) => a * x).Aggregate((sum, term) => sum + term) <= row.Offset);

    /// <summary>Encloses a sum of terms over this set.</summary>
    /// <param name="terms">The first has the weight 1.</param>
    /// <param name="quota">Pays for the work.</param>
    /// <param name="isTight">Whether each corner is the sum's value somewhere in the set.</param>
    /// <exception cref="VanishingDivisorException">A weight is not defined throughout the box.</exception>
    public Patch Enclose(Term[] terms, Quota quota, out bool isTight)
    {
        var weights = Array.ConvertAll(terms, term => term.Weight);
        var used = weights.SelectMany(weight => weight.Variables).Distinct().ToList();
        var tied = Classes(Ties.Select(Involved)).FindAll(members => members.Count(used.Contains) > 1)
            .Select(members => (Members: members, Vertices: IsAffineIn(members, weights) ? Vertices(members, quota) : null))
            .ToList();
        isTight = tied.TrueForAll(group => group.Vertices is [_, ..]);
        tied.RemoveAll(group => group.Vertices is not [_, ..]);

        var polytopes = tied.ConvertAll(group => group.Vertices!);
        var coordinates = tied.ConvertAll(group =>
            Array.ConvertAll(weights, weight => Array.FindIndex(group.Members, weight.Variables.Contains)));
        var dividing = weights.SelectMany(weight => weight.Divisors).Select(divisor => divisor.Variables);
        var untied = used.Except(tied.SelectMany(group => group.Members)).Select(j => new[] { j });
        foreach (var members in Classes(dividing.Concat(untied)))
        {
            var parts = Array.ConvertAll(weights, weight => weight.Part(members.Contains));
            Weight[] own = [.. parts.Where(part => !part.IsOne).GroupBy(part => part.Key, (_, same) => same.First())];
            polytopes.Add(ControlPoints.Of(own, Box, quota, out var areValues) ?? throw Vanishing(own, quota));
            coordinates.Add(Array.ConvertAll(parts, part => Array.FindIndex(own, each => each.Key == part.Key)));
            isTight &= areValues;
        }

        return new Patch(
            [.. polytopes],
            [.. terms.Select((term, k) => new PatchTerm([.. coordinates.Select(each => each[k])], term.Rows))],
            Array.ConvertAll(terms[0].Rows, row => new Rational[row.Length]));
    }

    private static bool IsAffineIn(int[] members, Weight[] weights) =>
        Array.TrueForAll(weights, weight => weight.Part(members.Contains) is { Divisors: [], Powers: [] or [{ Exponent: 1 }] });

    /// <summary>Merges the sets that overlap.</summary>
    private static List<int[]> Classes(IEnumerable<IEnumerable<int>> sets)
    {
        var classes = new List<int[]>();
        foreach (var set in sets.Select(set => set.ToArray()))
        {
            int[] merged =
                [.. classes.Where(other => other.Any(set.Contains)).SelectMany(other => other).Union(set).OrderBy(j => j)];
            classes.RemoveAll(other => other.Any(set.Contains));
            classes.Add(merged);
        }

        return classes;
    }

    private VanishingDivisorException Vanishing(Weight[] weights, Quota quota)
    {
        var factors = weights.SelectMany(weight =>
            weight.Powers.Select(power => new Weight([power], []))
                .Concat(weight.Divisors.Select(divisor => new Weight([], [divisor]))));
        return new(factors.FirstOrDefault(factor => ControlPoints.Of([factor], Box, quota, out _) is null) ?? weights[0]);
    }

    private IEnumerable<HalfSpace> TiesOf(int[] members) => Ties.Where(row => Involved(row).Any(members.Contains));

    private Rational[][]? Vertices(int[] members, Quota quota) =>
        members.Length > ExactVertices.MostDimensions
            ? null
            : ExactVertices.Of(
                members.Pick(Box), [.. TiesOf(members).Select(row => row with { Normal = members.Pick(row.Normal) })], quota);
}

/// <param name="factor">The factor of a weight that may divide by zero.</param>
internal sealed class VanishingDivisorException(Weight factor) : Exception
{
    public Weight Factor => factor;
}
