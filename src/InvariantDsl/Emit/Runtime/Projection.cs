namespace InvariantDsl.Emit;

internal sealed partial class TableRunner
{
    private const int StepsPerInput = 32;

    // Some thirty roundings, as a fraction.
    private const double Noise = 4e-15;

    // Moves u from the point of the box nearest the goal to the nearest one that also clears the planes of several inputs.
    private bool TryMeetCoupledPlanes(
        int cell, ReadOnlySpan<double> x, double clearance,
        ReadOnlySpan<double> low, ReadOnlySpan<double> high, ReadOnlySpan<double> goal, Span<double> u)
    {
        int worst = MostViolatedPlane(cell, x, clearance, u);
        if (worst < 0)
        {
            return true;
        }

        Span<double> memory = stackalloc double[ActiveSet.MemoryFor(InputCount)];
        var active = new ActiveSet(memory, low, high, goal);
        for (int step = 1; step < StepsPerInput * InputCount; step++)
        {
            int side = MostViolatedSide(low, high, u);
            if (side < 0 && step > 1)
            {
                worst = MostViolatedPlane(cell, x, clearance, u);
                if (worst < 0)
                {
                    Clamp(u, low, high, u);
                    return true;
                }
            }

            ReadOnlySpan<double> plane = CellPlane(worst);
            bool added = side >= 0
                ? active.TryAddSide(side, u)
                : active.TryAddPlane(plane.Slice(StateCount, InputCount), Room(plane, x, clearance), Slack / 32, u);
            if (!added)
            {
                return false;
            }

            active.MoveToNearest(goal, u);
        }

        return false;
    }

    // Gives -1 if there is none.
    private int MostViolatedPlane(int cell, ReadOnlySpan<double> x, double clearance, ReadOnlySpan<double> u)
    {
        int worst = -1;
        double most = Slack / 8;
        for (int at = GroupStart(cell, 1 + InputCount), end = GroupStart(cell + 1, 0); at < end; at++)
        {
            ReadOnlySpan<double> plane = CellPlane(at);
            double excess = -Room(plane, x, clearance);
            for (int j = 0; j < InputCount; j++)
            {
                excess += plane[StateCount + j] * u[j];
            }

            if (excess > most)
            {
                worst = at;
                most = excess;
            }
        }

        return worst;
    }

    // Gives the input that is farthest outside the box for its width, or -1 if none is outside by more than rounding.
    private static int MostViolatedSide(ReadOnlySpan<double> low, ReadOnlySpan<double> high, ReadOnlySpan<double> u)
    {
        int worst = -1;
        double most = 0;
        for (int j = 0; j < u.Length; j++)
        {
            double excess = u[j] > high[j] ? u[j] - high[j] : low[j] - u[j];
            if (excess > Noise / 4 * (Math.Abs(low[j]) + Math.Abs(high[j])) && excess > most * (high[j] - low[j]))
            {
                worst = j;
                most = excess / (high[j] - low[j]);
            }
        }

        return worst;
    }
}
