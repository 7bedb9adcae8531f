/* ---- The whole guard ---- */

/* The least over the subsystems, of the greatest over the parts, of the least over the factors. */
static real whole_depth(const real x[])
{
    real states[BLOCK_STATES] = { 0 };
    real depth = 1.0;
    for (int subsystem = 0; subsystem < SUBSYSTEM_COUNT; subsystem++)
    {
        real deepest = -ENDLESS;
        for (int part = (int)part_starts[subsystem]; part < (int)part_starts[subsystem + 1]; part++)
        {
            real least = 1.0;
            for (int factor = (int)factor_starts[part]; (factor < (int)factor_starts[part + 1]) && (least > deepest); factor++)
            {
                gather(states, 2 * factor, x);
                least = lesser(least, block_depth((int)factor_blocks[factor], states));
            }
            deepest = (least > deepest) ? least : deepest;
        }
        depth = lesser(depth, deepest);
    }
    return depth;
}

/* A factor whose state is not finite gets its last input again, and keeps its plan. */
#if HAS_LIFTED_BLOCKS
static bool guard_part(
    int part, const real x[], const real goal[], const real last[], real u[], real plan[], bool thorough, real *cost)
#else
static bool guard_part(int part, const real x[], const real goal[], const real last[], real u[], real *cost)
#endif
{
    real states[BLOCK_STATES] = { 0 };
    real wish[BLOCK_INPUTS] = { 0 };
    real input[BLOCK_INPUTS] = { 0 };
    bool safe = true;
#if HAS_LIFTED_BLOCKS
    int used = 0;
#endif
    for (int factor = (int)factor_starts[part]; factor < (int)factor_starts[part + 1]; factor++)
    {
        const int block = (int)factor_blocks[factor];
        gather(states, 2 * factor, x);
        if (are_finite(states, list_length(2 * factor)))
        {
            gather(wish, (2 * factor) + 1, goal);
            gather(input, (2 * factor) + 1, last);
#if HAS_LIFTED_BLOCKS
            safe = block_guard(block, states, wish, input, &plan[used], thorough, cost) && safe;
#else
            safe = polytopes_guard(&polytope_blocks[block], states, wish, input, cost) && safe;
#endif
        }
        else
        {
            gather(wish, (2 * factor) + 1, last);
            block_admit(block, states, wish, input);
            safe = false;
            *cost = ENDLESS;
        }
#if HAS_LIFTED_BLOCKS
        used += block_plan_memory(block);
#endif
        scatter(u, (2 * factor) + 1, input);
    }
    return safe;
}

/* Takes the cheapest part that is safe, or else the cheapest. The part of the kept plan goes first. */
#if HAS_LIFTED_BLOCKS
static bool guard_subsystem(int subsystem, const real x[], const real goal[], const real last[], real best[], real plan[])
#else
static bool guard_subsystem(int subsystem, const real x[], const real goal[], const real last[], real best[])
#endif
{
    const int first = (int)part_starts[subsystem];
    const int count = (int)part_starts[subsystem + 1] - first;
    const bool in_any = is_in_any_bounds(subsystem, x);
    real u[CONTROLLER_INPUT_COUNT];
    real least = -1.0;
    bool found = false;
    copy(u, best, CONTROLLER_INPUT_COUNT);
#if HAS_LIFTED_BLOCKS

    const int length = (int)plan_starts[subsystem + 1] - (int)plan_starts[subsystem];
    real trial[SUBSYSTEM_PLAN] = { 0 };
    copy(trial, plan, length);
    const int kept = ((trial[0] >= 1.0) && (trial[0] <= (real)count)) ? ((int)trial[0] - 1) : 0;
#endif
    for (int turn = 0; (turn < count) && !(found && (least == 0.0)); turn++)
    {
#if HAS_LIFTED_BLOCKS
        const int part = first + ((kept + turn) % count);
#else
        const int part = first + turn;
#endif
        if (!in_any || is_in_bounds(part, x))
        {
            real cost = 0.0;
#if HAS_LIFTED_BLOCKS
            const bool safe = guard_part(part, x, goal, last, u, &trial[1], !found, &cost);
#else
            const bool safe = guard_part(part, x, goal, last, u, &cost);
#endif
            if ((least < 0.0) || (safe && !found) || ((safe == found) && (cost < least)))
            {
                found = safe;
                least = cost;
                copy(best, u, CONTROLLER_INPUT_COUNT);
#if HAS_LIFTED_BLOCKS
                const int number = (part - first) + 1;
                trial[0] = (real)number;
                copy(plan, trial, length);
#endif
            }
        }
#if HAS_LIFTED_BLOCKS
        fill(trial, 0.0, length);
#endif
    }
    return found;
}
