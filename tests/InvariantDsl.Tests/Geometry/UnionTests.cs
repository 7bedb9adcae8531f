using InvariantDsl.Geometry;
using InvariantDsl.Model;

namespace InvariantDsl.Tests.Geometry;

/// <summary>Each operation on unions against its pointwise definition.</summary>
public class UnionTests
{
    [Theory]
    [MemberData(nameof(Shapes.Seeds), MemberType = typeof(Shapes))]
    public void A_complement_holds_what_no_part_does(int seed)
    {
        var shapes = new Shapes(seed);
        var parts = shapes.Union(4);
        var pieces = Cover.Complement(shapes.Cube, Region.ClipAll(shapes.Cube, parts));
        Assert.All(shapes.Points(2000), point => Assert.NotEqual(parts.Holds(point), Holds(pieces, point)));
    }

    [Fact]
    public void A_crowded_scene_is_complemented_district_by_district()
    {
        var shapes = new Shapes(1);
        var parts = shapes
            .Points(300)
            .Select(centre => Polytope.Of(centre.Plus([-0.02, -0.03]), centre.Plus([0.02, 0.03]), []).Facets)
            .ToArray();
        var pieces = Cover.Complement(shapes.Cube, Region.ClipAll(shapes.Cube, parts));
        Assert.All(shapes.Points(3000), point => Assert.NotEqual(parts.Holds(point), Holds(pieces, point)));
    }

    [Theory]
    [MemberData(nameof(Shapes.Seeds), MemberType = typeof(Shapes))]
    public void Unions_and_intersections_are_pointwise(int seed)
    {
        var shapes = new Shapes(seed);
        Plane[][] first = shapes.Union(3),
            second = shapes.Union(2);
        var both = Region.Union(Region.ClipAll(shapes.Cube, first)).Intersect(Region.Of(shapes.Cube, second))?.Pieces() ?? [];
        Assert.All(shapes.Points(2000), point => Assert.Equal(first.Holds(point) && !second.Holds(point), Holds(both, point)));
    }

    [Theory]
    [MemberData(nameof(Shapes.Seeds), MemberType = typeof(Shapes))]
    public void Inclusion_sees_a_gap_of_a_billionth_and_ignores_a_seam(int seed)
    {
        var shapes = new Shapes(seed);
        var polytope = shapes.Cube.Clip(shapes.Walls(8));
        var knives = Array.ConvertAll(shapes.Points(2), normal => Planes.Normalized(normal, normal.Dot(polytope.Centre)));
        bool IsCovered(double gap) =>
            Cover.Includes(
                Region.ClipAll(
                    shapes.Cube,
                    [
                        [knives[0].MovedOut(-gap)],
                        [knives[0].Flipped(), knives[1]],
                        [knives[0].Flipped(), knives[1].Flipped()],
                    ]
                ),
                polytope
            );
        Assert.True(IsCovered(0));
        Assert.False(IsCovered(1e-9));
    }

    [Theory]
    [MemberData(nameof(Shapes.Seeds), MemberType = typeof(Shapes))]
    public void A_Pontryagin_difference_holds_the_points_at_which_each_body_fits(int seed)
    {
        var shapes = new Shapes(seed);
        var (holes, bodies) = (shapes.Union(2), new[] { shapes.Body(), shapes.Body() });
        var pieces = Region.Of(shapes.Cube, holes)?.Erode(bodies)?.Pieces() ?? [];
        bool Fits(double[] point) =>
            bodies.All(body =>
                Shapes.Corners(body).All(corner => shapes.Cube.Contains(point.Plus(corner)))
                && !holes.Any(hole => Shapes.CanReach(hole, point, body, 1))
            );

        var nearBoundary = pieces
            .Take(3)
            .Zip(shapes.Points(3, 9), (piece, far) =>
                (piece.Centre, Edge: Solving.Boundary(point => Holds(pieces, point), piece.Centre, far))
            )
            .SelectMany(ray => new[] { -1e-6, 1e-6 }.Select(step => ray.Edge.Plus(ray.Edge.Plus(ray.Centre, -1), step)));
        Assert.All(shapes.Points(4).Concat(nearBoundary), point => Assert.Equal(Fits(point), Holds(pieces, point)));
    }

    [Fact]
    public void Pieces_overlap_where_two_obstacles_share_a_plane()
    {
        var square = new Shapes(1).Cube;
        Plane[][] obstacles = [Polytope.Of([-2, 0], [-0.5, 2], []).Facets, Polytope.Of([0.5, -2], [2, 0], []).Facets];
        var pieces = Region.Of(square, obstacles).Pieces(overlap: 1e-9);
        Assert.Contains(pieces, piece => piece.Contains([0, 1e-9]) && piece.Contains([0, -1e-9]));
    }

    private static bool Holds(Polytope[] pieces, double[] point) => Array.Exists(pieces, piece => piece.Contains(point));
}
