namespace InvariantDsl.Emit.CSharp;

internal sealed partial class CompositionRunner
{
    // The least over the subsystems, of the greatest over the parts, of the least over the factors.
    private double RoughDepth(ReadOnlySpan<double> x)
    {
        Span<double> states = stackalloc double[StateCount];
        double depth = 1;
        for (int subsystem = 0; subsystem < PartStarts.Length - 1; subsystem++)
        {
            double deepest = double.NegativeInfinity;
            for (int part = PartStarts[subsystem]; part < PartStarts[subsystem + 1]; part++)
            {
                double least = 1;
                for (int factor = FactorStarts[part]; factor < FactorStarts[part + 1] && least > deepest; factor++)
                {
                    least = Math.Min(least, Blocks[FactorBlocks[factor]].RoughDepth(Gather(2 * factor, x, states)));
                }

                deepest = least > deepest ? least : deepest;
            }

            depth = Math.Min(depth, deepest);
        }

        return depth;
    }
}
