namespace InvariantDsl.Geometry;

/// <summary>The kernel's tolerances. It expects sets of about unit size, and normals of unit 1-norm.</summary>
internal static class Tolerance
{
    /// <summary>A point this near a plane is on it, and a set this thin is empty.</summary>
    public const double Distance = 1e-11;

    /// <summary>A component of a normal this small is left over from cancellation, and counts as zero.</summary>
    public const double Noise = 1e-13;
}
