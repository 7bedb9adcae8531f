using static InvariantDsl.Emit.CSharp.Routines;

namespace InvariantDsl.Emit.CSharp;

internal sealed partial class CompositionRunner
{
    public double Depth(ReadOnlySpan<double> x)
    {
        // On the edge, the proved test decides.
        bool inside = Contains(x);
        double depth = IsFinite(x) ? RoughDepth(x) : double.NegativeInfinity;
        return inside ? (depth > Noise ? depth : Noise) : depth < -Noise ? depth : -Noise;
    }
}
