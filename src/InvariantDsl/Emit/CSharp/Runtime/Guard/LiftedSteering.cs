using System.Runtime.CompilerServices;
using static InvariantDsl.Emit.CSharp.Routines;

namespace InvariantDsl.Emit.CSharp;

internal sealed partial class LiftedRunner
{
    // Moves u from the goal, and the plan in next from the backup's, to meet the rules in one cell, within the counted work.
    // Gives whether it got there, and the cost so far. To move the plan by a pace costs as much as to move an input by its scale:
    // a plan that is free to jump takes many more steps to find, and the input jumps with it. The rows that bind are noted, and
    // weighed first next time.
    private bool TrySteer(
        int cell, ReadOnlySpan<double> x, ReadOnlySpan<double> now, bool backed, ReadOnlySpan<double> goal, Span<double> u,
        Span<double> next, Span<double> noted, out double cost)
    {
        Span<int> listed = stackalloc int[Math.Max(2 * Shortlist, noted.Length)];
        Span<double> memory = stackalloc double[Search.MemoryFor(InputCount + PlanLength)];
        var search = new Search(memory, Steering, PlanLength, goal, u);
        int count = 0;
        foreach (double tag in noted)
        {
            if (tag >= 1 && tag <= RowCount)
            {
                listed[count++] = (int)tag - 1;
            }
        }

        bool done = false;
        for (int step = 0, scans = 0; step <= GuardSteps; step++)
        {
            int tag = 0;
            if (!IsBeyondCell(ref search, cell, x, u))
            {
                Advance(x, u, next);
                count = WeighListed(ref search, now, next, backed, listed.Slice(0, count));
                if (search.Worst < 0 && scans++ < GuardScans)
                {
                    count = ScanRows(ref search, now, next, backed, listed);
                    done = search.Worst < 0;
                }

                if (search.Worst < 0)
                {
                    break;
                }

                tag = SetRowNormal(ref search) + 1;
            }

            if (!search.TryMeet(tag, u))
            {
                break;
            }

            LeastDistance.Subtract(next.Slice(StateCount), -Steering[Pace], search.Step.Slice(InputCount));
        }

        Clamp(u, InputBox(cell), InputBox(cell).Slice(InputCount), u);
        search.Tags.Slice(0, noted.Length).CopyTo(noted);
        cost = search.Cost;
        return done;
    }

    // Makes a side or a plane of the cell the worst row, with its normal, if u is beyond one.
    private bool IsBeyondCell(ref Search search, int cell, ReadOnlySpan<double> x, ReadOnlySpan<double> u)
    {
        if (search.IsBeyond(InputBox(cell), u))
        {
            return true;
        }

        for (int at = CellStarts[cell]; at < CellStarts[cell + 1]; at++)
        {
            double excess = PlaneExcess(at, x, u);
            search.Note(at, Must, excess > 0 ? excess + 2 * Slack : 0);
        }

        for (int j = 0; j < InputCount && search.Worst >= 0; j++)
        {
            search.Normal[j] = CellPlane(search.Worst)[StateCount + j] * search.Scale(j);
        }

        return search.Worst >= 0;
    }

    // Weighs the listed rows, and strikes those that fall short no more. Gives how many are left.
    private int WeighListed(ref Search search, ReadOnlySpan<double> now, ReadOnlySpan<double> next, bool backed, Span<int> listed)
    {
        int kept = 0;
        foreach (int row in listed)
        {
            if (WeighRow(ref search, row, now[row], RowSum(row, next), backed) > 0)
            {
                listed[kept++] = row;
            }
        }

        return kept;
    }

    // Weighs all rows, and lists the worst of each run of tiles that has one. Gives how many it lists.
    private int ScanRows(ref Search search, ReadOnlySpan<double> now, ReadOnlySpan<double> next, bool backed, Span<int> listed)
    {
        Span<double> sums = stackalloc double[TileRows];
        int run = TileRows * ((RowCount / TileRows - 1) / (2 * Shortlist) + 1), count = 0;
        double most = 0;
        for (int first = 0; first < RowCount; first += TileRows)
        {
            SumTile(first, next, sums);
            for (int k = 0; k < TileRows; k++)
            {
                double shortfall = WeighRow(ref search, first + k, now[first + k], sums[k], backed);
                if (shortfall > most)
                {
                    most = shortfall;
                    listed[count] = first + k;
                }
            }

            if (most > 0 && ((first + TileRows) % run == 0 || first + TileRows == RowCount))
            {
                most = 0;
                count++;
            }
        }

        return count;
    }

    private double WeighRow(ref Search search, int row, double now, double next, bool backed)
    {
        double low = WeighEnd(ref search, row, now - Ranges[row], next - Ranges[Next + row], backed);
        double high = WeighEnd(ref search, RowCount + row, Ranges[RowCount + row] - now, Ranges[Next + RowCount + row] - next, backed);
        return low > high ? low : high;
    }

    // By its room now and at the successor. Where the backup is safe, so must the answer be.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double WeighEnd(ref Search search, int end, double room, double left, bool backed)
    {
        double width = Widths[Next + end], whole = Widths[end];
        double shortfall = width > 0 ? search.Weigh(end, room / whole, left, width, whole - width) : 0;
        return shortfall == 0 && backed && left < (width > 0 ? 2 * Slack : 0)
            ? search.Note(end, Must, (3 * Slack - left) / (width > 0 ? width : 1))
            : shortfall;
    }

    // Sets the normal of the worst end, and gives its row.
    private int SetRowNormal(ref Search search)
    {
        int row = search.Worst % RowCount, start = RowStart(row);
        double factor = Widths[Next + search.Worst] > 0 ? 1 / Widths[Next + search.Worst] : 1;
        for (int j = 0; j < InputCount; j++)
        {
            double slope = 0;
            for (int i = 0; i < StateCount; i++)
            {
                slope += Normals[start + i * TileRows] * Dynamics[i * (StateCount + InputCount + 1) + StateCount + j];
            }

            search.Normal[j] = slope * search.Scale(j) * (search.Worst < RowCount ? -factor : factor);
        }

        SetPlanNormal(search.Worst, Steering[Pace] * factor, search.Normal.Slice(InputCount));
        return row;
    }
}
