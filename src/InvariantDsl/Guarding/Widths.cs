using InvariantDsl.Model;

namespace InvariantDsl.Guarding;

/// <summary>The widths of some planes, which form a union of convex regions.</summary>
internal sealed class Widths
{
    /// <summary>A flat set has no middle, but its planes must still tell the way back: they get this share of their span.</summary>
    private const double Least = 1e-4;

    /// <summary>The reserve takes at most this share of the room at a point that must stay open.</summary>
    private const double MostTaken = 0.5;

    private readonly Space space;
    private readonly Plane[] planes;
    private readonly int[][] regions;
    private readonly double[] widths;

    /// <summary>A plane of several regions gets its greatest width.</summary>
    public Widths(Space space, Plane[] planes, int[][] regions)
    {
        (this.space, this.planes, this.regions, widths) = (space, planes, regions, new double[planes.Length]);
        foreach (var region in regions)
        {
            // Shrunk about a point of rest, a convex invariant set stays invariant. A union's region may barely hold one.
            var own = region.Pick(planes);
            Middle = ((regions.Length == 1 ? space.MiddleOf(own, atRest: true) : null) ?? space.MiddleOf(own, atRest: false))?.Point;
            foreach (var k in region)
            {
                widths[k] = Math.Max(widths[k], Middle is null ? 0 : Space.Room(planes[k], Middle));
            }
        }

        // A region beyond the model's own scale has no middle within it.
        foreach (var k in Indices.Where(planes.Length, k => widths[k] == 0))
        {
            widths[k] = Middle is null || regions.Length > 1 ? space.Span(planes[k]) : 0;
        }
    }

    /// <summary>Of the last region.</summary>
    public double[]? Middle { get; }

    public double this[int plane] => Math.Max(widths[plane], Least * space.Span(planes[plane]));

    /// <summary>Narrows the widths until the reserve closes none of the union's own passages.</summary>
    public void OpenPassages(bool[] isConstant, double reserve)
    {
        if (regions.Length > 1 || isConstant.Contains(true))
        {
            foreach (var (point, region) in Passages.Of(space, Array.ConvertAll(regions, each => each.Pick(planes)), isConstant))
            {
                Narrow(region, point, reserve);
            }
        }
    }

    /// <summary>Narrows the widths until the reserve leaves a state of rest open, if a region holds it.</summary>
    public void Open(double[] state, double reserve)
    {
        for (var region = 0; region < regions.Length; region++)
        {
            if (space.MiddleOf(regions[region].Pick(planes), atRest: true, state) is { } middle)
            {
                Narrow(region, middle.Point, reserve);
                return;
            }
        }
    }

    private void Narrow(int region, double[] point, double reserve)
    {
        foreach (var k in reserve > 0 ? regions[region] : [])
        {
            widths[k] = Math.Min(widths[k], Math.Max(1, MostTaken / reserve) * Space.Room(planes[k], point));
        }
    }
}
