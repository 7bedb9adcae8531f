namespace InvariantDsl.Geometry;

/// <summary>
/// A convex set to add or take away, which may be flat: a centre, plus segments, plus the hull of some corners.
/// </summary>
/// <param name="Centre">A shift.</param>
/// <param name="Segments">Each stands for its multiples from -1 to 1.</param>
/// <param name="Corners">Null where there is no such term.</param>
internal sealed record Body(double[] Centre, double[][] Segments, PointCloud? Corners = null)
{
    public static Body Box(double[] halfWidths) =>
        new Body(new double[halfWidths.Length], []).WithSegments(
            halfWidths.Select((half, j) => Vectors.Axis(halfWidths.Length, j, half))
        );

    /// <summary>No coordinate of a point is greater than this in size.</summary>
    public double Reach =>
        Enumerable.Range(0, 2 * Centre.Length).Max(k => Support(Vectors.Axis(Centre.Length, k / 2, (k % 2 * 2) - 1)));

    /// <summary>Adds segments. Parallel ones become one, since each costs a pass over every polytope.</summary>
    public Body WithSegments(IEnumerable<double[]> more)
    {
        var segments = Segments.ToList();
        foreach (var segment in more.Where(segment => segment.Norm1() > 0))
        {
            var parallel = segments.FindIndex(other =>
                segment.Plus(other, -segment.Dot(other) / other.Dot(other)).Norm1() <= Tolerance.Noise * segment.Norm1()
            );
            if (parallel < 0)
            {
                segments.Add(segment);
            }
            else
            {
                segments[parallel] = segments[parallel].Plus(segment, Math.Sign(segment.Dot(segments[parallel])));
            }
        }

        return this with
        {
            Segments = [.. segments],
        };
    }

    public Body Times(double factor) =>
        new(
            Centre.Times(factor),
            Array.ConvertAll(Segments, segment => segment.Times(factor)),
            Corners is null ? null : PointCloud.Of(Array.ConvertAll(Corners.Points(), corner => corner.Times(factor)))
        );

    /// <summary>Pulls each segment's ends, and the corners, towards their middle by up to the given distance.</summary>
    public Body Shrunk(double distance)
    {
        var middle = new double[Centre.Length];
        Corners?.Mean(middle);
        var arms = Corners?.Points().Select(corner => corner.Plus(middle, -1)).ToList();
        double Share(double length) => Math.Max(0.5, 1 - (distance / length));
        var share = Share(arms?.Max(Vectors.Norm1) ?? 1);
        return new Body(
            Centre,
            Array.ConvertAll(Segments, segment => segment.Times(Share(segment.Norm1()))),
            arms is null ? null : PointCloud.Of(arms.ConvertAll(arm => middle.Plus(arm, share)))
        );
    }

    /// <summary>The greatest value of <c>direction · point</c>.</summary>
    public double Support(double[] direction)
    {
        var support = direction.Dot(Centre) + (Corners?.Support(direction) ?? 0);
        foreach (var segment in Segments)
        {
            support += Math.Abs(direction.Dot(segment));
        }

        return support;
    }
}
