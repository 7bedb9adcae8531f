using static InvariantDsl.Emit.CSharp.Routines;

namespace InvariantDsl.Emit.CSharp;

internal sealed partial class LiftedRunner
{
    private const int NoCell = -1, NoRows = -1;
    private const int StepsPerVariable = 12;

    // A search that fails on a row that it misses by fewer slacks than this may have failed by rounding alone.
    private const int NarrowMiss = 1024;

    // How far past a row a search aims: about its usual rounding, of which Slack is a bound. A weak input must move far to move
    // a row at all, so more than this would part the filter's answers from those of IsSafe.
    private double Overshoot => Slack / 8;

    // Moves the input and the plan as little as it can, until they clear the cell and the rows. A change of plan counts for next
    // to nothing. Without a cell the input is left out, and the states in z stay as they are; without rows the plan is left out.
    // The rows that bound the answer are noted, and tried first next time. The strain is the sum of their multipliers, if known.
    private bool TryProject(
        int cell, int ranges, bool clear, ReadOnlySpan<double> x, Span<double> u, Span<double> z, Span<double> noted,
        out double strain)
    {
        // What is to be clear leaves room for IsSafe, whose search starts from scratch, to overshoot.
        double clearance = clear ? 2 * Overshoot : 0;
        strain = 0;
        int size = u.Length + (ranges == NoRows ? 0 : PlanLength);
        Span<double> normal = stackalloc double[size];
        Span<double> move = stackalloc double[size];
        Span<double> memory = stackalloc double[LeastDistance.MemoryFor(size)];
        var active = new LeastDistance(memory, size);
        bool restarted = false;
        for (int step = 0, turn = -1; step <= StepsPerVariable * (size + 1); step++)
        {
            int row = -1;
            double excess = cell == NoCell ? 0 : ViolatedLimit(cell, clear ? 2 * Slack : 0, x, u, normal);
            if (excess == 0 && ranges != NoRows)
            {
                if (cell != NoCell)
                {
                    Advance(x, u, z);
                }

                row = NextViolated(noted, ref turn, ranges, z, clearance);
                row = row < 0 ? MostViolatedRow(ranges, z, clearance) : row;
                excess = row < 0 ? 0 : ViolatedRow(ranges, row, z, clearance, normal);
            }

            if (excess == 0)
            {
                active.Tags.Slice(0, Math.Min(size, noted.Length)).CopyTo(noted);
                strain = restarted ? double.PositiveInfinity : active.SumOfMultipliers();
                return cell == NoCell || SnapToBox(cell, u);
            }

            if (!active.TryAdd(normal, excess, row + 1, move))
            {
                if (restarted || excess > NarrowMiss * Slack)
                {
                    return false;
                }

                // The rows that it stands on drift by the rounding of its long moves. A fresh start from here forgets that.
                active = new LeastDistance(memory, size);
                restarted = true;
                continue;
            }

            for (int j = 0; j < size; j++)
            {
                (j < u.Length ? ref u[j] : ref z[StateCount + j - u.Length]) += Scales[j < u.Length ? j : InputCount] * move[j];
            }
        }

        return false;
    }

    // Gives by how much to move inside a side or a plane of the cell, and its scaled normal; or zero.
    private double ViolatedLimit(int cell, double clearance, ReadOnlySpan<double> x, ReadOnlySpan<double> u, Span<double> normal)
    {
        ReadOnlySpan<double> box = InputBox(cell);
        normal.Clear();
        for (int j = 0; j < InputCount; j++)
        {
            double excess = Math.Max(box[j] - u[j], u[j] - box[InputCount + j]);
            if (excess > OnSide * Scales[j])
            {
                normal[j] = u[j] < box[j] ? -Scales[j] : Scales[j];
                return excess;
            }
        }

        int worst = -1;
        double most = -clearance - Slack / 2;
        for (int at = CellStarts[cell]; at < CellStarts[cell + 1]; at++)
        {
            Compare(at, PlaneExcess(at, x, u), ref worst, ref most);
        }

        for (int j = 0; j < InputCount && worst >= 0; j++)
        {
            normal[j] = CellPlane(worst)[StateCount + j] * Scales[j];
        }

        return worst < 0 ? 0 : most + clearance + Slack;
    }

    // A limit's rows follow each other step by step, so one that bound the last plan may now be the row before it. Each is tried
    // in turn, from the given one on.
    private int NextViolated(ReadOnlySpan<double> noted, ref int turn, int ranges, ReadOnlySpan<double> z, double clearance)
    {
        for (int tried = 0; tried < noted.Length; tried++)
        {
            turn = turn + 1 < noted.Length ? turn + 1 : 0;
            if (noted[turn] >= 1 && noted[turn] <= RowCount)
            {
                int row = (int)noted[turn] - 1, worst = -1;
                double most = -clearance;
                Compare(row, RowExcess(ranges, row, z), ref worst, ref most);
                Compare(row - 1, row > 0 ? RowExcess(ranges, row - 1, z) : most, ref worst, ref most);
                if (worst >= 0)
                {
                    return worst;
                }
            }
        }

        return -1;
    }

    // Gives by how much to move inside a row, and its scaled normal over the inputs, if there are any, and the plan.
    private double ViolatedRow(int ranges, int row, ReadOnlySpan<double> z, double clearance, Span<double> normal)
    {
        double sum = RowSum(row, z), below = Ranges[ranges + row] - sum, above = sum - Ranges[ranges + RowCount + row];
        int sign = above > below ? 1 : -1, inputs = normal.Length - PlanLength, start = RowStart(row);
        for (int j = 0; j < inputs; j++)
        {
            double slope = 0;
            for (int i = 0; i < StateCount; i++)
            {
                slope += Normals[start + i * TileRows] * Dynamics[i * (StateCount + InputCount + 1) + StateCount + j];
            }

            normal[j] = sign * slope * Scales[j];
        }

        for (int j = 0; j < PlanLength; j++)
        {
            normal[inputs + j] = sign * Normals[start + (StateCount + j) * TileRows] * Scales[InputCount];
        }

        return Math.Max(below, above) + clearance + Overshoot;
    }

    // So that a plain bound is met exactly. Gives false for an input that is no number.
    private bool SnapToBox(int cell, Span<double> u)
    {
        ReadOnlySpan<double> box = InputBox(cell);
        for (int j = 0; j < InputCount; j++)
        {
            double near = OnSide * Scales[j];
            u[j] = u[j] <= box[j] + near ? box[j] : u[j] >= box[InputCount + j] - near ? box[InputCount + j] : u[j];
        }

        return IsInBox(box, 0, u);
    }
}
