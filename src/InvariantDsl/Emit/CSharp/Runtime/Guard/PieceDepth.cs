using System.Runtime.CompilerServices;

namespace InvariantDsl.Emit.CSharp;

internal sealed partial class TableRunner
{
    // Of the deepest piece, by its shallowest plane.
    public double RoughDepth(ReadOnlySpan<double> x)
    {
        double deepest = double.NegativeInfinity;
        for (int piece = 0; piece < PieceStarts.Length - 1; piece++)
        {
            double least = 1;
            for (int at = PieceStarts[piece]; at < PieceStarts[piece + 1] && least > deepest; at++)
            {
                least = InverseWidths[PiecePlanes[at]] > 0 ? Math.Min(least, FacetDepth(PiecePlanes[at], x)) : least;
            }

            deepest = least > deepest ? least : deepest;
        }

        return deepest;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double FacetDepth(int facet, ReadOnlySpan<double> x)
    {
        var plane = new ReadOnlySpan<double>(StatePlanes, facet * (StateCount + 1), StateCount + 1);
        return (plane[StateCount] - StateSum(plane, x)) * InverseWidths[facet];
    }
}
