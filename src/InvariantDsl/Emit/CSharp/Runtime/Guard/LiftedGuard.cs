using static InvariantDsl.Emit.CSharp.Routines;

namespace InvariantDsl.Emit.CSharp;

internal sealed partial class LiftedRunner
{
    // The plan's cost keeps the input off the goal by up to a scale over this, where the rules would let it be the goal.
    private const int Graze = 32;

    // Where the kept plan holds, its backup is proved safe and the work is counted. Otherwise a thorough call searches for as long
    // as the test of membership does.
    public bool TryGuard(
        ReadOnlySpan<double> x, ReadOnlySpan<double> goal, Span<double> u, Span<double> plan, bool thorough, ref double cost)
    {
        Span<double> z = stackalloc double[Length];
        Span<double> now = stackalloc double[RowCount];
        Span<double> state = z.Slice(0, StateCount), kept = plan.Slice(1, PlanLength);
        bool backed = TakeUpPlan(x, plan, thorough, z, now), safe = false;

        Span<double> planned = stackalloc double[InputCount];
        Span<double> input = stackalloc double[InputCount];
        Span<double> backup = Zeros(stackalloc double[Length]);
        Span<double> next = stackalloc double[Length];
        double least = double.PositiveInfinity;
        FollowPlan(z, planned, backup);
        planned.CopyTo(u);
        for (int cell = 0; cell < CellStarts.Length - 1 && !(safe && least == 0); cell++)
        {
            backup.CopyTo(next);
            bool done = TrySteer(cell, state, now, backed, goal, input, next, plan.Slice(1 + PlanLength), out double own);
            if (!done)
            {
                DrawBack(cell, state, planned, backup, input, next);
            }

            bool isGoal = done && TryGoal(cell, x, goal, input, next), accepted = isGoal || Accepts(cell, x, input, next);
            own = isGoal ? 0 : done ? own : own + Forfeit;
            if ((accepted && !safe) || (accepted == safe && own < least))
            {
                (safe, least) = (accepted, own);
                input.CopyTo(u);
                next.Slice(StateCount).CopyTo(kept);
            }
        }

        if (!safe)
        {
            x.CopyTo(z);
            safe = (backed || (thorough && TryFindPlan(x, z))) && TryBackup(z, input, next);
            if (safe)
            {
                least = Forfeit;
                next.Slice(StateCount).CopyTo(kept);
            }
            else
            {
                SetGoal(u, planned);
                Admit(x, planned, input);
            }

            input.CopyTo(u);
        }

        plan[0] = 1;
        cost += least;
        return safe;
    }

    // Sets z to the state, within the domain, and the kept plan or else a new one. Gives each row's sum there, and whether z holds.
    private bool TakeUpPlan(ReadOnlySpan<double> x, ReadOnlySpan<double> plan, bool thorough, Span<double> z, Span<double> now)
    {
        Clamp(x, Domain, new ReadOnlySpan<double>(Domain, StateCount, StateCount), z.Slice(0, StateCount));
        plan.Slice(1, PlanLength).CopyTo(z.Slice(StateCount));
        if (plan[0] != 1 || !IsInBox(Bounds, StateCount, z.Slice(StateCount)))
        {
            z.Slice(StateCount).Clear();
            Deepen(z, Steering[Reserve], thorough ? StepsPerVariable * (PlanLength + 1) : GuardScans);
        }

        for (int first = 0; first < RowCount; first += TileRows)
        {
            SumTile(first, z, now.Slice(first));
        }

        return IsInBox(Bounds, 0, z) && IsInBox(new ReadOnlySpan<double>(Ranges, 0, Next), 0, now);
    }

    // Takes the goal in place of an input that only grazes it, if the same plan serves.
    private bool TryGoal(int cell, ReadOnlySpan<double> x, ReadOnlySpan<double> goal, Span<double> u, Span<double> next)
    {
        bool grazes = true;
        for (int j = 0; j < InputCount; j++)
        {
            grazes &= Math.Abs(u[j] - goal[j]) * Graze <= Steering[InputRanges + 2 * InputCount + j];
        }

        bool taken = grazes && Accepts(cell, x, goal, next);
        (taken ? goal : u).CopyTo(u);
        return taken;
    }

    // For a search that was cut short: draws an input and its plan back towards the backup's, until each row keeps three quarters
    // of the reserve, or is no worse than at the backup.
    private void DrawBack(
        int cell, ReadOnlySpan<double> x, ReadOnlySpan<double> planned, Span<double> backup, Span<double> u, Span<double> next)
    {
        Span<double> input = stackalloc double[InputCount];
        Span<double> from = stackalloc double[TileRows];
        Span<double> to = stackalloc double[TileRows];
        double kept = Steering[Reserve] * 3 / 4, share = 1;
        Clamp(planned, InputBox(cell), InputBox(cell).Slice(InputCount), input);
        Advance(x, input, backup);
        Advance(x, u, next);
        for (int first = 0; first < RowCount; first += TileRows)
        {
            SumTile(first, backup, from);
            SumTile(first, next, to);
            for (int k = 0; k < TileRows; k++)
            {
                int end = first + k + (to[k] > from[k] ? RowCount : 0);
                double spare = Room(Next, end, from[k]) - (kept * Widths[Next + end] + 3 * Slack);
                double change = Math.Abs(to[k] - from[k]);
                share = change > 0 && spare < share * change ? Math.Max(0, spare) / change : share;
            }
        }

        for (int j = 0; j < InputCount && share < 1; j++)
        {
            u[j] = input[j] + share * (u[j] - input[j]);
        }

        for (int j = StateCount; j < Length; j++)
        {
            next[j] = backup[j] + share * (next[j] - backup[j]);
        }

        Clamp(u, InputBox(cell), InputBox(cell).Slice(InputCount), u);
    }
}
