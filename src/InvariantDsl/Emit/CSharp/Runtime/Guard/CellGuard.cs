using static InvariantDsl.Emit.CSharp.Routines;

namespace InvariantDsl.Emit.CSharp;

internal sealed partial class TableRunner
{
    // Steers in the cheapest cell, and leaves it to the filter to make that input safe. Gives whether it is, and adds its cost.
    // At first u holds the last input.
    public bool TryGuard(ReadOnlySpan<double> state, ReadOnlySpan<double> goal, Span<double> u, ref double cost)
    {
        Span<double> x = stackalloc double[StateCount];
        Span<double> last = stackalloc double[InputCount];
        Span<double> trial = stackalloc double[InputCount];
        Span<double> tags = stackalloc double[InputCount + 2];
        Span<double> binding = stackalloc double[InputCount + 2];
        double least = double.PositiveInfinity;
        Clamp(state, Domain, new ReadOnlySpan<double>(Domain, StateCount, StateCount), x);
        u.CopyTo(last);
        goal.CopyTo(u);
        ReadOnlySpan<double> known = Extend(x, stackalloc double[KnownCount]);

        // Far from the set a leaf lists no cell, and then any may lead back. The safe cells come before the admissible ones.
        int leaf = FindLeaf(x), first = LeafCellStarts[leaf], listed = LeafCellStarts[leaf + 1] - first;
        int count = listed > 0 ? listed : LeafCells[LeafCellStarts[AdmissibleLeaf]], best = -1;

        // The first round is for the cells that may have a safe input, and the second for all if there is none.
        for (int round = 0; round < 2 && best < 0; round++)
        {
            for (int k = 0; k < count && least > 0; k++)
            {
                int cell = listed > 0 ? LeafCells[first + k] : k;
                last.CopyTo(trial);
                if ((best >= 0 && IsBoundAlike(cell, best, binding))
                    || (round == 0 && listed > 1 && !MayBeSafe(cell, known, trial)))
                {
                    continue;
                }

                last.CopyTo(trial);
                double own = Steer(cell, known, goal, least, trial, tags);
                if (own < least)
                {
                    (least, best) = (own, cell);
                    trial.CopyTo(u);
                    tags.CopyTo(binding);
                }
            }
        }

        cost += least;
        return TryFilter(state, u, u);
    }

    // Overwrites low, which is finite.
    private bool MayBeSafe(int cell, ReadOnlySpan<double> x, Span<double> low)
    {
        Span<double> high = stackalloc double[InputCount];
        return PlanesHold(GroupStart(cell, 0), GroupStart(cell, 1), x, low) && TryBound(cell, x, 0, low, high);
    }

    // A cell that has the box of another, and each plane that binds there, can be no cheaper.
    private bool IsBoundAlike(int cell, int other, ReadOnlySpan<double> binding)
    {
        bool alike = CellBoxes[cell] == CellBoxes[other];
        for (int k = 0; k < binding.Length && alike; k++)
        {
            int number = (int)binding[k] - 1;
            alike = number == -1;
            for (int at = GroupStart(cell, 1), end = GroupStart(cell + 1, 0); at < end && !alike; at++)
            {
                alike = GroupPlanes[at] == number;
            }
        }

        return alike;
    }
}
