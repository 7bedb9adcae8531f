using static InvariantDsl.Emit.CSharp.Routines;

namespace InvariantDsl.Emit.CSharp;

internal sealed partial class CompositionRunner
{
    public bool IsSafe(ReadOnlySpan<double> x, ReadOnlySpan<double> u)
    {
        RequireLength(x.Length, StateCount, nameof(x));
        RequireLength(u.Length, InputCount, nameof(u));
        for (int subsystem = 0; subsystem < PartStarts.Length - 1; subsystem++)
        {
            if (!SubsystemAccepts(subsystem, x, u))
            {
                return false;
            }
        }

        return true;
    }

    public bool TryFilter(ReadOnlySpan<double> x, ReadOnlySpan<double> desired, Span<double> u) =>
        TryFilter(x, desired, u, Zeros(stackalloc double[PlanLength]));

    // The squared distance is a sum over the subsystems, so each has its own nearest input.
    public bool TryFilter(ReadOnlySpan<double> x, ReadOnlySpan<double> desired, Span<double> u, Span<double> plan)
    {
        RequireLength(x.Length, StateCount, nameof(x));
        RequireLength(desired.Length, InputCount, nameof(desired));
        RequireLength(u.Length, InputCount, nameof(u));

        // The work is done on copies, so that u may be the same memory as another argument.
        Span<double> goal = stackalloc double[InputCount];
        Span<double> nearest = Zeros(stackalloc double[InputCount]);
        SetGoal(desired, goal);
        bool safe = true;
        for (int subsystem = 0; subsystem < PartStarts.Length - 1 && safe; subsystem++)
        {
            Span<double> own = plan.Slice(PlanStarts[subsystem], PlanStarts[subsystem + 1] - PlanStarts[subsystem]);
            safe = TryFilterSubsystem(subsystem, x, goal, nearest, own);
        }

        if (!safe)
        {
            plan.Clear();
            Admit(x, goal, nearest);
        }

        nearest.CopyTo(u);
        return safe;
    }

    private bool SubsystemAccepts(int subsystem, ReadOnlySpan<double> x, ReadOnlySpan<double> u)
    {
        Span<double> states = stackalloc double[StateCount];
        Span<double> inputs = stackalloc double[InputCount];
        bool inAny = IsInAnyBounds(subsystem, x);
        for (int part = PartStarts[subsystem]; part < PartStarts[subsystem + 1]; part++)
        {
            bool safe = !inAny || IsInBounds(part, x);
            for (int factor = FactorStarts[part]; factor < FactorStarts[part + 1] && safe; factor++)
            {
                safe = Blocks[FactorBlocks[factor]].IsSafe(Gather(2 * factor, x, states), Gather(2 * factor + 1, u, inputs));
            }

            if (safe)
            {
                return true;
            }
        }

        return false;
    }

    // Only the parts whose boxes hold the state are tried. If none does, any might still lead back in.
    private bool IsInAnyBounds(int subsystem, ReadOnlySpan<double> x)
    {
        for (int part = PartStarts[subsystem]; part < PartStarts[subsystem + 1]; part++)
        {
            if (IsInBounds(part, x))
            {
                return true;
            }
        }

        return false;
    }

    // Changes this subsystem's inputs alone. The part of the kept plan goes first, since it is the likeliest to take the goal.
    private bool TryFilterSubsystem(
        int subsystem, ReadOnlySpan<double> x, ReadOnlySpan<double> goal, Span<double> nearest, Span<double> plan)
    {
        Span<double> u = stackalloc double[InputCount];
        Span<double> trial = stackalloc double[plan.Length];
        nearest.CopyTo(u);
        int first = PartStarts[subsystem], count = PartStarts[subsystem + 1] - first;
        int kept = KeptPart(plan, count);
        bool found = false, exact = false, inAny = IsInAnyBounds(subsystem, x);
        plan.CopyTo(trial);
        for (int turn = 0; turn < count && !exact; turn++, trial.Clear())
        {
            int part = (kept + turn) % count;
            if ((!inAny || IsInBounds(first + part, x))
                && TryFilterPart(first + part, x, goal, u, trial.Slice(Math.Min(1, trial.Length)), out bool unchanged)
                && (!found || unchanged || IsNearer(u, nearest, goal)))
            {
                (found, exact) = (true, unchanged);
                u.CopyTo(nearest);
                trial.CopyTo(plan);
                plan.Slice(0, Math.Min(1, plan.Length)).Fill(part + 1);
            }
        }

        return found;
    }

    private static int KeptPart(ReadOnlySpan<double> plan, int count) =>
        plan.Length > 0 && plan[0] >= 1 && plan[0] <= count ? (int)plan[0] - 1 : 0;

    private bool TryFilterPart(
        int part, ReadOnlySpan<double> x, ReadOnlySpan<double> goal, Span<double> u, Span<double> plan, out bool unchanged)
    {
        Span<double> states = stackalloc double[StateCount];
        Span<double> wishes = stackalloc double[InputCount];
        Span<double> inputs = stackalloc double[InputCount];
        unchanged = true;
        for (int factor = FactorStarts[part], used = 0; factor < FactorStarts[part + 1]; factor++)
        {
            IBlock block = Blocks[FactorBlocks[factor]];
            Span<double> wish = Gather(2 * factor + 1, goal, wishes), input = inputs.Slice(0, wish.Length);
            if (!block.TryFilter(Gather(2 * factor, x, states), wish, input, plan.Slice(used, block.PlanMemory)))
            {
                return false;
            }

            used += block.PlanMemory;
            unchanged &= input.SequenceEqual(wish);
            Scatter(2 * factor + 1, input, u);
        }

        return true;
    }

    // All parts have the same admissible inputs, but each knows them only near its own box.
    private void Admit(ReadOnlySpan<double> x, ReadOnlySpan<double> goal, Span<double> u)
    {
        Span<double> states = stackalloc double[StateCount];
        Span<double> wishes = stackalloc double[InputCount];
        Span<double> inputs = stackalloc double[InputCount];
        for (int subsystem = 0; subsystem < PartStarts.Length - 1; subsystem++)
        {
            int part = NearestPart(subsystem, x);
            for (int factor = FactorStarts[part]; factor < FactorStarts[part + 1]; factor++)
            {
                Span<double> wish = Gather(2 * factor + 1, goal, wishes), input = inputs.Slice(0, wish.Length);
                Blocks[FactorBlocks[factor]].Admit(Gather(2 * factor, x, states), wish, input);
                Scatter(2 * factor + 1, input, u);
            }
        }
    }

    // By the distance from each box, in its own widths.
    private int NearestPart(int subsystem, ReadOnlySpan<double> x)
    {
        int nearest = PartStarts[subsystem];
        double least = double.PositiveInfinity;
        for (int part = nearest; part < PartStarts[subsystem + 1]; part++)
        {
            double distance = 0;
            for (int factor = FactorStarts[part], side = BoundStarts[part]; side < BoundStarts[part + 1]; factor++)
            {
                for (int at = VariableStarts[2 * factor]; at < VariableStarts[2 * factor + 1]; at++, side += 2)
                {
                    double value = x[Variables[at]], low = PartBounds[side], high = PartBounds[side + 1];
                    distance = Math.Max(distance, Math.Max(low - value, value - high) / (high - low));
                }
            }

            (nearest, least) = distance < least ? (part, distance) : (nearest, least);
        }

        return nearest;
    }

    private void Scatter(int list, ReadOnlySpan<double> values, Span<double> all)
    {
        for (int i = 0; i < values.Length; i++)
        {
            all[Variables[VariableStarts[list] + i]] = values[i];
        }
    }
}
