using static InvariantDsl.Emit.CSharp.Routines;

namespace InvariantDsl.Emit.CSharp;

internal sealed partial class CompositionRunner
{
    // A subsystem that must recover does not disturb the others.
    private bool TryGuardAll(
        ReadOnlySpan<double> x, ReadOnlySpan<double> goal, ReadOnlySpan<double> last, Span<double> u, Span<double> plan)
    {
        bool safe = true;
        for (int subsystem = 0; subsystem < PartStarts.Length - 1; subsystem++)
        {
            Span<double> own = plan.Slice(PlanStarts[subsystem], PlanStarts[subsystem + 1] - PlanStarts[subsystem]);
            safe &= TryGuardSubsystem(subsystem, x, goal, last, u, own);
        }

        return safe;
    }

    // Takes the cheapest part that is safe, or else the cheapest. The part of the kept plan goes first.
    private bool TryGuardSubsystem(
        int subsystem, ReadOnlySpan<double> x, ReadOnlySpan<double> goal, ReadOnlySpan<double> last, Span<double> best,
        Span<double> plan)
    {
        Span<double> u = stackalloc double[InputCount];
        Span<double> trial = stackalloc double[plan.Length];
        best.CopyTo(u);
        plan.CopyTo(trial);
        int first = PartStarts[subsystem], count = PartStarts[subsystem + 1] - first, kept = KeptPart(plan, count);
        bool found = false, inAny = IsInAnyBounds(subsystem, x);
        double least = -1;
        for (int turn = 0; turn < count && !(found && least == 0); turn++, trial.Clear())
        {
            int part = (kept + turn) % count;
            if (inAny && !IsInBounds(first + part, x))
            {
                continue;
            }

            double cost = 0;
            bool safe = TryGuardPart(first + part, x, goal, last, u, trial.Slice(Math.Min(1, trial.Length)), !found, ref cost);
            if (least < 0 || (safe && !found) || (safe == found && cost < least))
            {
                (found, least) = (safe, cost);
                u.CopyTo(best);
                trial.CopyTo(plan);
                plan.Slice(0, Math.Min(1, plan.Length)).Fill(part + 1);
            }
        }

        return found;
    }

    // A factor whose state is not finite gets its last input again, and keeps its plan.
    private bool TryGuardPart(
        int part, ReadOnlySpan<double> x, ReadOnlySpan<double> goal, ReadOnlySpan<double> last, Span<double> u, Span<double> plan,
        bool thorough, ref double cost)
    {
        Span<double> states = stackalloc double[StateCount];
        Span<double> wishes = stackalloc double[InputCount];
        Span<double> inputs = stackalloc double[InputCount];
        bool safe = true;
        for (int factor = FactorStarts[part], used = 0; factor < FactorStarts[part + 1]; factor++)
        {
            IBlock block = Blocks[FactorBlocks[factor]];
            Span<double> state = Gather(2 * factor, x, states);
            bool seen = IsFinite(state);
            Span<double> wish = Gather(2 * factor + 1, seen ? goal : last, wishes), input = Gather(2 * factor + 1, last, inputs);
            if (seen)
            {
                safe &= block.TryGuard(state, wish, input, plan.Slice(used, block.PlanMemory), thorough, ref cost);
            }
            else
            {
                block.Admit(state, wish, input);
                (safe, cost) = (false, double.PositiveInfinity);
            }

            used += block.PlanMemory;
            Scatter(2 * factor + 1, input, u);
        }

        return safe;
    }
}
