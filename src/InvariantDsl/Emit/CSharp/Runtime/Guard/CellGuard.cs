using System.Runtime.CompilerServices;
using static InvariantDsl.Emit.CSharp.Routines;

namespace InvariantDsl.Emit.CSharp;

internal sealed partial class TableRunner
{
    private const int CellScans = 8, StepsPerUnknown = 8;

    // Steers in the cheapest cell, and leaves it to the filter to make that input safe. Gives whether it is, and adds its cost.
    public bool TryGuard(ReadOnlySpan<double> state, ReadOnlySpan<double> goal, Span<double> u, ref double cost)
    {
        Span<double> x = stackalloc double[StateCount];
        Span<double> trial = stackalloc double[InputCount];
        double least = double.PositiveInfinity;
        Clamp(state, Domain, new ReadOnlySpan<double>(Domain, StateCount, StateCount), x);
        goal.CopyTo(u);
        ReadOnlySpan<double> known = Extend(x, stackalloc double[KnownCount]);

        // Far from the set a leaf lists no cell, and then any may lead back. The safe cells come before the admissible ones.
        int leaf = FindLeaf(x), first = LeafCellStarts[leaf], listed = LeafCellStarts[leaf + 1] - first;
        int count = listed > 0 ? listed : LeafCells[LeafCellStarts[AdmissibleLeaf]];
        for (int k = 0; k < count && least > 0; k++)
        {
            double own = Steer(listed > 0 ? LeafCells[first + k] : k, known, goal, least, trial);
            if (own < least)
            {
                least = own;
                trial.CopyTo(u);
            }
        }

        cost += least;
        return TryFilter(state, u, u);
    }

    // Finds the input that best meets the rules in one cell, and gives its cost. It stops as soon as that reaches the limit.
    private double Steer(int cell, ReadOnlySpan<double> x, ReadOnlySpan<double> goal, double limit, Span<double> u)
    {
        ReadOnlySpan<double> box = InputBox(cell);
        Span<int> listed = stackalloc int[Shortlist];
        Span<double> memory = stackalloc double[Search.MemoryFor(InputCount)];
        var search = new Search(memory, Steering, 0, goal, u);

        // No input can help the planes that have none, so they only count against the cell.
        int start = GroupStart(cell, 1);
        ScanPlanes(ref search, GroupStart(cell, 0), start, x, u, listed);
        double missed = search.Shortfall / search.GiveUnit, sunk = search.Worst < 0 ? 0 : missed * missed;
        sunk += search.Worst < 0 || PlanesHold(GroupStart(cell, 0), start, x, u) ? 0 : Forfeit;
        search.ClearWorst();

        double cost = sunk;
        for (int step = 0, count = 0, scans = 0; step < StepsPerUnknown * (InputCount + 2) && cost < limit; step++)
        {
            if (!search.IsBeyond(box, u))
            {
                for (int k = 0; k < count; k++)
                {
                    WeighPlane(ref search, listed[k], x, u);
                }

                if (search.Worst < 0 && scans++ < CellScans)
                {
                    count = ScanPlanes(ref search, start, GroupStart(cell + 1, 0), x, u, listed);
                }

                if (search.Worst < 0)
                {
                    break;
                }

                ReadOnlySpan<double> plane = CellPlane(search.Worst);
                double width = search.Rule == Must ? 1 : NextWidths[2 * GroupPlanes[search.Worst]];
                for (int j = 0; j < InputCount; j++)
                {
                    search.Normal[j] = plane[KnownCount + j] * search.Scale(j) / width;
                }
            }

            if (!search.TryMeet(0, u))
            {
                cost += Forfeit;
                break;
            }

            cost = sunk + search.Cost;
        }

        Clamp(u, box, box.Slice(InputCount), u);
        return cost;
    }

    // Weighs some planes, and lists the worst of each run that has one. Gives how many it lists.
    private int ScanPlanes(ref Search search, int start, int end, ReadOnlySpan<double> x, ReadOnlySpan<double> u, Span<int> listed)
    {
        int run = (end - start - 1) / Shortlist + 1, count = 0;
        for (int first = start; first < end; first += run)
        {
            double most = 0;
            for (int at = first, last = Math.Min(end, first + run); at < last; at++)
            {
                double shortfall = WeighPlane(ref search, at, x, u);
                if (shortfall > most)
                {
                    most = shortfall;
                    listed[count] = at;
                }
            }

            count += most > 0 ? 1 : 0;
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double WeighPlane(ref Search search, int at, ReadOnlySpan<double> x, ReadOnlySpan<double> u)
    {
        ReadOnlySpan<double> plane = CellPlane(at);
        int number = GroupPlanes[at];
        double left = plane[KnownCount + InputCount] - PairSum(plane, x, u), width = NextWidths[2 * number];
        return width > 0 ? search.Weigh(at, FacetDepth(PlaneFacets[number], x), left, width, NextWidths[2 * number + 1])
            : left < 0 ? search.Note(at, Must, 2 * Slack - left)
            : 0;
    }
}
