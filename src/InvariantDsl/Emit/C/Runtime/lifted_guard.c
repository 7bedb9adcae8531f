/* ---- Lifted sets: the guard ---- */

/* The plan's cost keeps the input off the goal by up to a scale over this, where the rules would let it be the goal. */
#define GRAZE 32.0

/*
 * For a search that was cut short: draws an input and its plan back towards the backup's, until each row keeps three quarters
 * of the reserve, or is no worse than at the backup.
 */
static void draw_back(
    const lifted_block *b, int cell, const real x[], const real planned[], real backup[], real u[], real next[])
{
    const real kept = times(b->steering[RESERVE], 3.0) / 4.0;
    real input[BLOCK_INPUTS] = { 0 };
    real from[TILE_ROWS] = { 0 };
    real to[TILE_ROWS] = { 0 };
    real share = 1.0;
    clamp_to_cell(b, cell, input, planned);
    advance(b, x, input, backup);
    advance(b, x, u, next);
    for (int first = 0; first < b->row_count; first += TILE_ROWS)
    {
        tile_sums(b, first, backup, from);
        tile_sums(b, first, next, to);
        for (int k = 0; k < TILE_ROWS; k++)
        {
            const int end = first + k + ((to[k] > from[k]) ? b->row_count : 0);
            const real spare = end_room(b, NEXT, end, from[k]) - (times(kept, end_width(b, NEXT, end)) + times(3.0, b->slack));
            const real change = magnitude(to[k] - from[k]);
            if ((change > 0.0) && (spare < times(share, change)))
            {
                share = greater(0.0, spare) / change;
            }
        }
    }

    for (int j = 0; (j < b->input_count) && (share < 1.0); j++)
    {
        u[j] = input[j] + times(share, u[j] - input[j]);
    }

    for (int j = b->state_count; j < z_length(b); j++)
    {
        next[j] = backup[j] + times(share, next[j] - backup[j]);
    }
    clamp_to_cell(b, cell, u, u);
}

/* Takes the goal in place of an input that only grazes it, if the same plan serves. */
static bool try_goal(const lifted_block *b, int cell, const real x[], const real goal[], real u[], real next[])
{
    const real *scales = &b->steering[INPUT_RANGES + (2 * b->input_count)];
    bool grazes = true;
    for (int j = 0; j < b->input_count; j++)
    {
        grazes = grazes && (times(magnitude(u[j] - goal[j]), GRAZE) <= scales[j]);
    }

    const bool taken = grazes ? plan_accepts(b, cell, x, goal, next) : false;
    copy(u, taken ? goal : u, b->input_count);
    return taken;
}

/* Sets z to the state, within the domain, and the kept plan or else a new one. Gives the rows' sums, and whether z holds. */
static bool take_up_plan(const lifted_block *b, const real x[], const real memory[], bool thorough, real z[], real now[])
{
    const int states = b->state_count;
    clamp(z, x, b->domain, &b->domain[states], states);
    copy(&z[states], &memory[1], b->plan_length);
    if ((memory[0] != 1.0) || !is_bounded(b, z, states, b->plan_length))
    {
        fill(&z[states], 0.0, b->plan_length);
        (void)deepen(b, z, b->steering[RESERVE], thorough ? (STEPS_PER_VARIABLE * (b->plan_length + 1)) : b->guard_scans);
    }

    for (int first = 0; first < b->row_count; first += TILE_ROWS)
    {
        tile_sums(b, first, z, &now[first]);
    }
    return is_bounded(b, z, 0, z_length(b)) && is_in_box(now, b->ranges, &b->ranges[b->row_count], b->row_count);
}

/*
 * Gives whether u is safe, and adds its cost. Where the kept plan holds, its backup is proved safe and the work is counted.
 * Otherwise a thorough call searches for as long as the test of membership does.
 */
static OWN_FRAME bool lifted_guard(
    const lifted_block *b, const real x[], const real goal[], real u[], real memory[], bool thorough, real *cost)
{
    const int states = b->state_count;
    real z[LIFTED_LENGTH] = { 0 };
    real now[LIFTED_ROWS] = { 0 };
    const bool backed = take_up_plan(b, x, memory, thorough, z, now);

    real planned[BLOCK_INPUTS] = { 0 };
    real input[BLOCK_INPUTS] = { 0 };
    real backup[LIFTED_LENGTH] = { 0 };
    real next[LIFTED_LENGTH] = { 0 };
    real least = ENDLESS;
    bool safe = false;
    follow_plan(b, z, planned, backup);
    copy(u, planned, b->input_count);
    for (int cell = 0; (cell < b->cell_count) && !(safe && (least == 0.0)); cell++)
    {
        real own = 0.0;
        copy(next, backup, z_length(b));
        const bool done = try_steer(b, cell, z, now, backed, goal, input, next, &memory[1 + b->plan_length], &own);
        if (!done)
        {
            draw_back(b, cell, z, planned, backup, input, next);
        }

        const bool is_goal = done ? try_goal(b, cell, x, goal, input, next) : false;
        const bool accepted = is_goal ? true : plan_accepts(b, cell, x, input, next);
        own = is_goal ? 0.0 : (done ? own : (own + FORFEIT));
        if ((accepted && !safe) || ((accepted == safe) && (own < least)))
        {
            safe = accepted;
            least = own;
            copy(u, input, b->input_count);
            copy(&memory[1], &next[states], b->plan_length);
        }
    }

    if (!safe)
    {
        copy(z, x, states);
        safe = (backed || (thorough ? try_find_plan(b, x, z) : false)) ? try_backup(b, z, input, next) : false;
        if (safe)
        {
            least = FORFEIT;
            copy(&memory[1], &next[states], b->plan_length);
        }
        else
        {
            set_goal(planned, u, b->input_count);
            lifted_admit(b, x, planned, input);
        }
        copy(u, input, b->input_count);
    }
    memory[0] = 1.0;
    *cost += least;
    return safe;
}
