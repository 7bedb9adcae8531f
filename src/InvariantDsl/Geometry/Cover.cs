using System.Runtime.CompilerServices;
using InvariantDsl.Model;

namespace InvariantDsl.Geometry;

/// <summary>Unions as covers by few large pieces that may overlap. All pieces are clipped from one frame.</summary>
internal static class Cover
{
    public static bool Includes(IEnumerable<Polytope> union, Polytope polytope) =>
        new CoverSearch(polytope.Dimension, union.Select(Tile.Of).ToList()).Covers(polytope);

    /// <summary>Covers what the parts leave of the frame.</summary>
    /// <param name="frame">What the parts were clipped from.</param>
    /// <param name="parts">The union to complement.</param>
    /// <param name="overlap">Pieces overlap by this much wherever they meet, so that rounding opens no crack.</param>
    /// <param name="seeds">Pieces to begin with, which may meet the parts: the result covers them too.</param>
    public static Polytope[] Complement(Polytope frame, IReadOnlyList<Polytope> parts, double overlap = 0, Polytope[]? seeds = null)
    {
        if (parts.Count == 0)
        {
            return [frame.Clip([])!];
        }

        // Grown parts and shrunken pieces still meet on common planes, so the overlap costs the search no slivers.
        var pieces = new List<Polytope>(seeds ?? []);
        var tiles = parts.Select(part => Moved(part, overlap)).Concat(pieces.Select(seed => Moved(seed, -overlap))).ToList();
        var search = new CoverSearch(frame.Dimension, tiles, point =>
        {
            if (Grow(frame, parts, point, overlap) is not { } piece)
            {
                return null;
            }

            pieces.Add(piece);
            return Moved(piece, -overlap);
        });
        if ((overlap == 0 ? frame : frame.MovedOut(_ => -overlap)) is { } core)
        {
            search.Covers(core);
        }

        return Array.ConvertAll(Essential(pieces, overlap), i => pieces[i]);
    }

    /// <summary>The indices of pieces that suffice: small ones are dropped first, where the rest cover them.</summary>
    public static int[] Essential(IReadOnlyList<Polytope> pieces, double overlap = 0)
    {
        var tiles = pieces.Select(piece => Moved(piece, -overlap)).ToArray();
        var dropped = new bool[pieces.Count];
        bool IsCovered(int index)
        {
            var piece = pieces[index];
            var others = new List<Tile>();
            for (var i = 0; i < tiles.Length; i++)
            {
                if (i != index && !dropped[i] && pieces[i].BoxMeets(piece.Low, piece.High))
                {
                    others.Add(tiles[i]);
                }
            }

            return (overlap == 0 ? piece : piece.MovedOut(_ => -overlap)) is not { } core
                || (others.Count > 0 && new CoverSearch(piece.Dimension, others).Covers(core));
        }

        foreach (var index in Enumerable.Range(0, pieces.Count).OrderBy(i => BoxVolume(pieces[i])))
        {
            dropped[index] = IsCovered(index);
        }

        return Enumerable.Range(0, pieces.Count).Where(i => !dropped[i]).ToArray();
    }

    /// <summary>
    /// A large piece around the point that meets no part: going through the parts nearest first, each that the piece
    /// still meets is cut off by the wall that the point is farthest beyond.
    /// </summary>
    [MethodImpl(PointCloud.Hot)]
    private static Polytope? Grow(Polytope frame, IReadOnlyList<Polytope> parts, double[] point, double overlap)
    {
        var distances = new double[parts.Count];
        var walls = new Plane[parts.Count];
        var pending = new int[parts.Count];
        for (var i = 0; i < parts.Count; i++)
        {
            (distances[i], pending[i]) = (double.NegativeInfinity, i);
            foreach (var wall in parts[i].Walls)
            {
                if (wall.Excess(point) is var excess && excess > distances[i])
                {
                    (distances[i], walls[i]) = (excess, wall);
                }
            }

            if (distances[i] <= overlap)
            {
                return null;
            }
        }

        var clearance = 100 * overlap;
        double[] low = frame.Low.Times(1), high = frame.High.Times(1);
        using var piece = Carver.From(frame);
        for (var count = pending.Length; count > 0;)
        {
            int kept = 0, nearest = 0;
            for (var k = 0; k < count; k++)
            {
                if (parts[pending[k]].BoxMeets(low, high, clearance - Tolerance.Distance))
                {
                    pending[kept] = pending[k];
                    nearest = distances[pending[kept]] < distances[pending[nearest]] ? kept : nearest;
                    kept++;
                }
            }

            if (kept == 0)
            {
                break;
            }

            var part = pending[nearest];
            pending[nearest] = pending[count = kept - 1];
            if (parts[part].Meets(piece.Skeleton, clearance))
            {
                if (!piece.Cut(walls[part].Flipped()))
                {
                    return null;
                }

                piece.Vertices.Bounds(low, high);
            }
        }

        return piece.ToPolytope();
    }

    private static Tile Moved(Polytope shape, double distance) =>
        distance == 0 ? Tile.Of(shape) : new Tile(shape.Walls.MovedOut(_ => distance), shape);

    private static double BoxVolume(Polytope polytope) => polytope.High.Plus(polytope.Low, -1).Aggregate(1.0, (volume, side) => volume * side);
}
