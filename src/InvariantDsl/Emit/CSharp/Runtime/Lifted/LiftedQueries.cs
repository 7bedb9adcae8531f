using static InvariantDsl.Emit.CSharp.Routines;

namespace InvariantDsl.Emit.CSharp;

internal sealed partial class LiftedRunner : IBlock
{
    public bool Contains(ReadOnlySpan<double> x) => TryFindPlan(x, stackalloc double[Length]);

    public bool IsSafe(ReadOnlySpan<double> x, ReadOnlySpan<double> u) => TryFindNextPlan(x, u, stackalloc double[Length]);

    public bool TryFilter(ReadOnlySpan<double> x, ReadOnlySpan<double> goal, Span<double> u, Span<double> plan)
    {
        if (!IsKnown(x))
        {
            return false;
        }

        // The memory holds 1 if there is a plan, the plan, and the rows that bound it. Its backup is a good place to start.
        Span<double> z = stackalloc double[Length];
        Span<double> next = Zeros(stackalloc double[Length]);
        Span<double> kept = plan.Slice(1, PlanLength);
        x.CopyTo(z);
        kept.CopyTo(z.Slice(StateCount));
        bool started = plan[0] == 1 && IsInBox(Bounds, StateCount, kept);
        if (started)
        {
            FollowPlan(z, u, next);
        }

        bool safe = TryNearest(x, goal, u, next, plan.Slice(1 + PlanLength))
            || (started && Holds(z) && TryBackup(z, u, next))
            || (TryFindPlan(x, z) && TryBackup(z, u, next));
        plan[0] = safe ? 1 : 0;
        next.Slice(StateCount).CopyTo(kept);
        return safe;
    }

    public void Admit(ReadOnlySpan<double> x, ReadOnlySpan<double> goal, Span<double> u)
    {
        if (!(IsInBox(Domain, 0, x) && TryAdmit(x, goal, u)) && !TryAdmit(default, goal, u))
        {
            // This search depends on no argument, and the compiler has run it to see that it succeeds.
            TryAdmit(default, Zeros(stackalloc double[InputCount]), u);
        }
    }

    // The safe inputs of a cell are convex, so its ends are the safe inputs nearest the ends of its box.
    public int AddSafeIntervals(ReadOnlySpan<double> x, Span<double> low, Span<double> high, int count)
    {
        Span<double> ends = stackalloc double[2];
        Span<double> start = Zeros(stackalloc double[Length]);
        Span<double> z = stackalloc double[Length];
        bool found = false;
        for (int cell = 0; cell < CellStarts.Length - 1 && IsKnown(x); cell++)
        {
            if (TryCell(cell, x, InputBox(cell).Slice(0, 1), start, ends.Slice(0, 1), z, default)
                && TryCell(cell, x, InputBox(cell).Slice(1, 1), start, ends.Slice(1, 1), z, default))
            {
                count = Merge(Math.Min(ends[0], ends[1]), Math.Max(ends[0], ends[1]), low, high, count);
                found = true;
            }
        }

        bool backedUp = !found && TryFindPlan(x, z) && TryBackup(z, ends.Slice(0, 1), start);
        return backedUp ? Merge(ends[0], ends[0], low, high, count) : count;
    }

    // Without a state, the limits that involve one are left out.
    private bool TryAdmit(ReadOnlySpan<double> x, ReadOnlySpan<double> goal, Span<double> u)
    {
        Span<double> trial = stackalloc double[InputCount];
        bool found = false;
        for (int cell = 0; cell < CellStarts.Length - 1; cell++)
        {
            PullIn(cell, goal, trial);
            if (TryProject(cell, NoRows, false, x, trial, default, default, out _)
                && IsAdmissible(cell, x, trial)
                && (!found || IsNearer(trial, u, goal)))
            {
                trial.CopyTo(u);
                found = true;
            }
        }

        return found;
    }

    private bool TryFindPlan(ReadOnlySpan<double> x, Span<double> z)
    {
        z.Clear();
        x.CopyTo(z);
        return IsInBox(Bounds, 0, x) && TryProject(NoCell, Now, false, x, default, z, default, out _) && Holds(z);
    }

    private bool TryFindNextPlan(ReadOnlySpan<double> x, ReadOnlySpan<double> u, Span<double> z)
    {
        int cell = AdmittingCell(x, u);
        if (cell < 0 || !IsKnown(x))
        {
            return false;
        }

        z.Clear();
        Advance(x, u, z);
        return TryProject(NoCell, Next, false, x, default, z, default, out _) && Accepts(cell, x, u, z);
    }

    private int AdmittingCell(ReadOnlySpan<double> x, ReadOnlySpan<double> u)
    {
        int cell = CellStarts.Length - 2;
        while (cell >= 0 && !IsAdmissible(cell, x, u))
        {
            cell--;
        }

        return cell;
    }

    // Starts from the plan at the end of z, and leaves the one that goes with the input there.
    private bool TryNearest(ReadOnlySpan<double> x, ReadOnlySpan<double> goal, Span<double> u, Span<double> z, Span<double> rows)
    {
        Span<double> start = stackalloc double[Length];
        Span<double> trial = stackalloc double[Length];
        Span<double> input = stackalloc double[InputCount];
        z.CopyTo(start);
        bool found = false;

        // A cell that admits the goal goes first. Any other is left out if its box is no nearer than the best so far.
        int count = CellStarts.Length - 1, first = Math.Max(0, AdmittingCell(x, goal));
        for (int turn = 0; turn < count; turn++)
        {
            int cell = (first + turn) % count;
            Clamp(goal, InputBox(cell), InputBox(cell).Slice(InputCount), input);
            if ((!found || IsNearer(input, u, goal))
                && TryCell(cell, x, goal, start, input, trial, rows)
                && (!found || IsNearer(input, u, goal)))
            {
                input.CopyTo(u);
                trial.CopyTo(z);
                found = true;
            }
        }

        return found;
    }

    // Finds the cell's safe input nearest the goal, which is the goal itself whenever IsSafe accepts that. The search starts from
    // the plan at the end of start, and leaves the one that goes with the input at the end of z.
    private bool TryCell(
        int cell, ReadOnlySpan<double> x, ReadOnlySpan<double> goal, ReadOnlySpan<double> start, Span<double> u, Span<double> z,
        Span<double> rows)
    {
        Span<double> trial = stackalloc double[Length];
        Span<double> input = stackalloc double[InputCount];
        bool found = TryApproach(cell, x, goal, start, u, z, rows, out bool doubtful), admissible = IsAdmissible(cell, x, goal);
        bool reached = found && u.SequenceEqual(goal);
        if (found && doubtful && !reached)
        {
            // From the plan just found, the goal's own is not far. If it has none, a second approach ends nearer than the first.
            z.CopyTo(trial);
            reached = admissible && TryClearPlan(cell, x, goal, trial);
            if (reached)
            {
                trial.CopyTo(z);
            }
            else if (TryApproach(cell, x, goal, z, input, trial, rows, out doubtful))
            {
                input.CopyTo(u);
                trial.CopyTo(z);
            }
        }

        if (!reached && doubtful && admissible && TryFindNextPlan(x, goal, trial))
        {
            trial.CopyTo(z);
            reached = true;
        }

        // Even an equal input may differ in the sign of a zero.
        (reached ? goal : u).CopyTo(u);
        return found || reached;
    }

    // One projection of the goal. It leaves a doubt unless it shows that the goal is not safe.
    private bool TryApproach(
        int cell, ReadOnlySpan<double> x, ReadOnlySpan<double> goal, ReadOnlySpan<double> start, Span<double> u, Span<double> z,
        Span<double> rows, out bool doubtful)
    {
        start.CopyTo(z);
        PullIn(cell, goal, u);
        bool found = TryProject(cell, Next, true, x, u, z, rows, out double strain) && Accepts(cell, x, u, z);
        doubtful = !found || MayBeSafe(goal, u, start, z, strain);
        return found;
    }

    // Starts from the plan at the end of z, and leaves the one that goes with the input there.
    private bool TryClearPlan(int cell, ReadOnlySpan<double> x, ReadOnlySpan<double> u, Span<double> z)
    {
        Advance(x, u, z);
        return TryProject(NoCell, Next, true, x, default, z, default, out _) && Accepts(cell, x, u, z);
    }

    // Whether the goal may be safe although the projection moved it to u, since that weighs the plan a little and aims a little
    // inside. Add up the rows that bound the answer, weighted by their multipliers. A safe goal and its plan meet that sum, so
    // the input's move, squared, is at most the plan's move times its range, plus the strain times the clearance and rounding.
    private bool MayBeSafe(
        ReadOnlySpan<double> goal, ReadOnlySpan<double> u, ReadOnlySpan<double> start, ReadOnlySpan<double> z, double strain)
    {
        double byInput = 0, byPlan = 0;
        for (int j = 0; j < InputCount; j++)
        {
            // Snapping to a side of the box is no part of the move.
            double move = Scales[j] > 0 ? Math.Max(0, Math.Abs(u[j] - goal[j]) / Scales[j] - 2 * OnSide) : 0;
            byInput += move * move;
        }

        for (int j = StateCount; j < Length; j++)
        {
            byPlan += Math.Abs(z[j] - start[j]) * (Bounds[Length + j] - Bounds[j]);
        }

        return !(byInput > byPlan / (Scales[InputCount] * Scales[InputCount]) + 4 * Slack * strain);
    }

    // The proof shows that this succeeds wherever z is in the set.
    private bool TryBackup(ReadOnlySpan<double> z, Span<double> u, Span<double> next)
    {
        Span<double> planned = stackalloc double[InputCount];
        FollowPlan(z, planned, next);
        for (int cell = 0; cell < CellStarts.Length - 1; cell++)
        {
            Clamp(planned, InputBox(cell), InputBox(cell).Slice(InputCount), u);
            if (Accepts(cell, z.Slice(0, StateCount), u, next))
            {
                return true;
            }
        }

        return false;
    }

    // Gives the input that the plan in z asks for, and puts the plan of the next step at the end of next.
    private void FollowPlan(ReadOnlySpan<double> z, Span<double> u, Span<double> next)
    {
        for (int k = 0; k < InputCount + PlanLength; k++)
        {
            var row = new ReadOnlySpan<double>(Backup, k * (Length + 1), Length + 1);
            (k < InputCount ? ref u[k] : ref next[StateCount + k - InputCount]) = PairSum(row, z, default) + row[Length];
        }
    }

    private void PullIn(int cell, ReadOnlySpan<double> goal, Span<double> u)
    {
        Clamp(goal, InputBox(cell), InputBox(cell).Slice(InputCount), u);
        double distance = Farthest;
        for (int j = 0; j < InputCount; j++)
        {
            distance = Scales[j] > 0 ? Math.Max(distance, Math.Abs(goal[j] - u[j]) / Scales[j]) : distance;
        }

        for (int j = 0; j < InputCount; j++)
        {
            u[j] = Scales[j] == 0 ? u[j] : distance == Farthest ? goal[j] : u[j] + (goal[j] - u[j]) * (Farthest / distance);
        }
    }
}
