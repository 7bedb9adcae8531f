using InvariantDsl.Diagnostics;
using InvariantDsl.Model;
using InvariantDsl.Numerics;

namespace InvariantDsl.Dynamics.Uncertain;

/// <summary>The vertices of a small polytope, which may be flat, by the double description method in rationals.</summary>
internal static class ExactVertices
{
    /// <summary>A box of more has too many corners to start from.</summary>
    public const int MostDimensions = 8;

    /// <summary>None where the rows leave nothing of the box, and null where there are too many.</summary>
    public static Rational[][]? Of(Interval[] box, HalfSpace[] rows, Quota quota)
    {
        IEnumerable<Vertex> corners = [new([], [])];
        foreach (var (range, j) in box.Select((range, j) => (range, j)))
        {
            (Rational Value, int[] Sides)[] ends = range.Low == range.High
                ? [(range.Low, [2 * j, (2 * j) + 1])]
                : [(range.Low, [2 * j]), (range.High, [(2 * j) + 1])];
            corners = corners.SelectMany(_ => ends, (corner, end) =>
                new Vertex([.. corner.Point, end.Value], [.. corner.Tight, .. end.Sides]));
        }

        var vertices = corners.ToList();
        for (var k = 0; k < rows.Length && vertices.Count <= Limits.Vertices; k++)
        {
            vertices = Cut(vertices, rows[k], (2 * box.Length) + k, quota);
        }

        return vertices.Count <= Limits.Vertices ? [.. vertices.Select(vertex => vertex.Point)] : null;
    }

    private static List<Vertex> Cut(List<Vertex> vertices, HalfSpace row, int number, Quota quota)
    {
        var excess = vertices.ConvertAll(vertex =>
            row.Normal.Zip(vertex.Point, (a, x) => a * x).Aggregate(-row.Offset, (sum, term) => quota.PayInPassing(sum + term)));
        var bySide = Enumerable.Range(0, vertices.Count).ToLookup(k => excess[k].Sign);
        List<Vertex> kept =
        [
            .. bySide[-1].Select(k => vertices[k]),
            .. bySide[0].Select(k => vertices[k] with { Tight = [.. vertices[k].Tight, number] }),
        ];
        foreach (var (inner, outer) in bySide[-1].SelectMany(_ => bySide[1], (inner, outer) => (inner, outer)))
        {
            // Two vertices share an edge just where no third meets all the rows that both do.
            quota.Spend(4 * Quota.Step);
            int[] shared = [.. vertices[inner].Tight.Intersect(vertices[outer].Tight)];
            quota.Spend(shared.Length < row.Normal.Length - 1 ? 0 : Quota.Step * vertices.Count);
            if (shared.Length >= row.Normal.Length - 1 && vertices.Count(other => shared.All(other.Tight.Contains)) == 2)
            {
                var share = excess[inner] / (excess[inner] - excess[outer]);
                var point = vertices[inner].Point.Zip(vertices[outer].Point, (a, b) => quota.Pay(a + (share * (b - a))));
                kept.Add(new([.. point], [.. shared, number]));
            }
        }

        return kept;
    }

    /// <param name="Point">Its place.</param>
    /// <param name="Tight">The numbers of the sides and rows that pass through it.</param>
    private sealed record Vertex(Rational[] Point, int[] Tight);
}
