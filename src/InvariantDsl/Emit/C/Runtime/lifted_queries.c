/* ---- Lifted sets: the queries ---- */

static bool try_find_plan(const lifted_block *b, const real x[], real z[])
{
    fill(z, 0.0, z_length(b));
    copy(z, x, b->state_count);
    if (!is_bounded(b, x, 0, b->state_count))
    {
        return false;
    }
    return try_project(b, NO_CELL, NOW, false, x, NULL, z, NULL, NULL) && lifted_holds(b, z);
}

static bool lifted_contains(const lifted_block *b, const real x[])
{
    real z[LIFTED_LENGTH] = { 0 };
    return try_find_plan(b, x, z);
}

/* Gives -1 if there is none. */
static int admitting_cell(const lifted_block *b, const real x[], const real u[])
{
    int cell = b->cell_count - 1;
    while ((cell >= 0) && !is_admissible(b, cell, x, u))
    {
        cell--;
    }
    return cell;
}

static bool try_find_next_plan(const lifted_block *b, const real x[], const real u[], real z[])
{
    const int cell = admitting_cell(b, x, u);
    if ((cell < 0) || !is_known(b, x))
    {
        return false;
    }

    fill(z, 0.0, z_length(b));
    advance(b, x, u, z);
    return try_project(b, NO_CELL, NEXT, false, x, NULL, z, NULL, NULL) ? plan_accepts(b, cell, x, u, z) : false;
}

static bool lifted_accepts(const lifted_block *b, const real x[], const real u[])
{
    real z[LIFTED_LENGTH] = { 0 };
    return try_find_next_plan(b, x, u, z);
}

static void clamp_to_cell(const lifted_block *b, int cell, real u[], const real point[])
{
    const real *box = lifted_box(b, cell);
    clamp(u, point, box, &box[b->input_count], b->input_count);
}

static void pull_goal_in(const lifted_block *b, int cell, const real goal[], real u[])
{
    real distance = FARTHEST;
    clamp_to_cell(b, cell, u, goal);
    for (int j = 0; j < b->input_count; j++)
    {
        distance = (b->scales[j] > 0.0) ? greater(distance, magnitude(goal[j] - u[j]) / b->scales[j]) : distance;
    }

    for (int j = 0; j < b->input_count; j++)
    {
        if (b->scales[j] != 0.0)
        {
            u[j] = (distance == FARTHEST) ? goal[j] : (u[j] + times(goal[j] - u[j], FARTHEST / distance));
        }
    }
}

/* Gives the input that the plan in z asks for, and puts the plan of the next step at the end of next. */
static void follow_plan(const lifted_block *b, const real z[], real u[], real next[])
{
    const int length = z_length(b);
    for (int j = 0; j < b->input_count; j++)
    {
        const real *row = &b->backup[j * (length + 1)];
        u[j] = add_terms(0.0, row, z, length) + row[length];
    }

    for (int j = 0; j < b->plan_length; j++)
    {
        const real *row = &b->backup[(b->input_count + j) * (length + 1)];
        next[b->state_count + j] = add_terms(0.0, row, z, length) + row[length];
    }
}

/* The proof shows that this succeeds wherever z is in the set. */
static bool try_backup(const lifted_block *b, const real z[], real u[], real next[])
{
    real planned[BLOCK_INPUTS] = { 0 };
    bool safe = false;
    follow_plan(b, z, planned, next);
    for (int cell = 0; !safe && (cell < b->cell_count); cell++)
    {
        clamp_to_cell(b, cell, u, planned);
        safe = plan_accepts(b, cell, z, u, next);
    }
    return safe;
}

/*
 * Whether the goal may be safe although the projection moved it to u, since that weighs the plan a little and aims a little
 * inside. Add up the rows that bound the answer, weighted by their multipliers. A safe goal and its plan meet that sum, so
 * the input's move, squared, is at most the plan's move times its range, plus the strain times the clearance and rounding.
 */
static bool may_be_safe(const lifted_block *b, const real goal[], const real u[], const real start[], const real z[], real strain)
{
    const int length = z_length(b);
    const real freedom = b->scales[b->input_count];
    real by_input = 0.0;
    real by_plan = 0.0;
    for (int j = 0; j < b->input_count; j++)
    {
        /* Snapping to a side of the box is no part of the move. */
        const real scale = b->scales[j];
        const real move = (scale > 0.0) ? greater(0.0, (magnitude(u[j] - goal[j]) / scale) - times(2.0, ON_SIDE)) : 0.0;
        by_input += times(move, move);
    }

    for (int j = b->state_count; j < length; j++)
    {
        by_plan += times(magnitude(z[j] - start[j]), b->bounds[length + j] - b->bounds[j]);
    }
    return !(by_input > ((by_plan / (freedom * freedom)) + times(4.0 * b->slack, strain)));
}

/* One projection of the goal. It leaves a doubt unless it shows that the goal is not safe. */
static bool try_approach(
    const lifted_block *b, int cell, const real x[], const real goal[], const real start[], real u[], real z[], real noted[],
    bool *doubtful)
{
    real strain = 0.0;
    copy(z, start, z_length(b));
    pull_goal_in(b, cell, goal, u);
    const bool found = try_project(b, cell, NEXT, true, x, u, z, noted, &strain) ? plan_accepts(b, cell, x, u, z) : false;
    *doubtful = !found || may_be_safe(b, goal, u, start, z, strain);
    return found;
}

/* Starts from the plan at the end of z, and leaves the one that goes with the input there. */
static bool try_clear_plan(const lifted_block *b, int cell, const real x[], const real u[], real z[])
{
    advance(b, x, u, z);
    return try_project(b, NO_CELL, NEXT, true, x, NULL, z, NULL, NULL) ? plan_accepts(b, cell, x, u, z) : false;
}

/*
 * Finds the cell's safe input nearest the goal, which is the goal itself whenever lifted_accepts takes that. The search starts
 * from the plan at the end of start, and leaves the one that goes with the input at the end of z.
 */
static bool try_lifted_cell(
    const lifted_block *b, int cell, const real x[], const real goal[], const real start[], real u[], real z[], real noted[])
{
    real trial[LIFTED_LENGTH] = { 0 };
    bool doubtful = true;
    const bool found = try_approach(b, cell, x, goal, start, u, z, noted, &doubtful);
    const bool admissible = is_admissible(b, cell, x, goal);
    bool reached = found && are_equal(u, goal, b->input_count);
    if (found && doubtful && !reached)
    {
        /* From the plan just found, the goal's own is not far. If it has none, a second approach ends nearer than the first. */
        real input[BLOCK_INPUTS] = { 0 };
        copy(trial, z, z_length(b));
        reached = admissible ? try_clear_plan(b, cell, x, goal, trial) : false;
        const bool nearer = reached ? false : try_approach(b, cell, x, goal, z, input, trial, noted, &doubtful);
        if (nearer)
        {
            copy(u, input, b->input_count);
        }

        if (reached || nearer)
        {
            copy(z, trial, z_length(b));
        }
    }

    if (!reached && doubtful && admissible)
    {
        reached = try_find_next_plan(b, x, goal, trial);
        if (reached)
        {
            copy(z, trial, z_length(b));
        }
    }

    /* Even an equal input may differ in the sign of a zero. */
    if (reached)
    {
        copy(u, goal, b->input_count);
    }
    return found || reached;
}

/* Starts from the plan at the end of z, and leaves the one that goes with the input there. */
static bool try_lifted_nearest(const lifted_block *b, const real x[], const real goal[], real u[], real z[], real noted[])
{
    const int inputs = b->input_count;
    real start[LIFTED_LENGTH] = { 0 };
    real trial[LIFTED_LENGTH] = { 0 };
    real input[BLOCK_INPUTS] = { 0 };
    bool found = false;
    copy(start, z, z_length(b));

    /* A cell that admits the goal goes first. Any other is left out if its box is no nearer than the best so far. */
    const int admitting = admitting_cell(b, x, goal);
    const int first = (admitting < 0) ? 0 : admitting;
    for (int turn = 0; turn < b->cell_count; turn++)
    {
        const int cell = (first + turn) % b->cell_count;
        clamp_to_cell(b, cell, input, goal);
        if (!found || is_nearer(input, u, goal, inputs))
        {
            if (try_lifted_cell(b, cell, x, goal, start, input, trial, noted) && (!found || is_nearer(input, u, goal, inputs)))
            {
                copy(u, input, inputs);
                copy(z, trial, z_length(b));
                found = true;
            }
        }
    }
    return found;
}

/* The memory holds 1 if there is a plan, the plan, and the rows that bound it. The plan's backup is a good place to start. */
static bool lifted_try_filter(const lifted_block *b, const real x[], const real goal[], real u[], real memory[])
{
    if (!is_known(b, x))
    {
        return false;
    }

    real z[LIFTED_LENGTH] = { 0 };
    real next[LIFTED_LENGTH] = { 0 };
    copy(z, x, b->state_count);
    copy(&z[b->state_count], &memory[1], b->plan_length);
    const bool started = (memory[0] == 1.0) && is_bounded(b, z, b->state_count, b->plan_length);
    if (started)
    {
        follow_plan(b, z, u, next);
    }

    bool safe = try_lifted_nearest(b, x, goal, u, next, &memory[1 + b->plan_length]);
    if (!safe && started && lifted_holds(b, z))
    {
        safe = try_backup(b, z, u, next);
    }

    if (!safe)
    {
        safe = try_find_plan(b, x, z) ? try_backup(b, z, u, next) : false;
    }
    memory[0] = safe ? 1.0 : 0.0;
    copy(&memory[1], &next[b->state_count], b->plan_length);
    return safe;
}

/* Without a state, the limits that involve one are left out. */
static bool try_admit(const lifted_block *b, const real x[], const real goal[], real u[])
{
    real trial[BLOCK_INPUTS] = { 0 };
    bool found = false;
    for (int cell = 0; cell < b->cell_count; cell++)
    {
        pull_goal_in(b, cell, goal, trial);
        if (try_project(b, cell, NO_ROWS, false, x, trial, NULL, NULL, NULL) && is_admissible(b, cell, x, trial)
            && (!found || is_nearer(trial, u, goal, b->input_count)))
        {
            copy(u, trial, b->input_count);
            found = true;
        }
    }
    return found;
}

/* Finds the admissible input nearest the goal, safe or not. */
static void lifted_admit(const lifted_block *b, const real x[], const real goal[], real u[])
{
    const bool found = is_in_domain(b, x) ? try_admit(b, x, goal, u) : false;
    if (found)
    {
        return;
    }

    if (!try_admit(b, NULL, goal, u))
    {
        /* This search depends on no argument, and the compiler has run it to see that it succeeds. */
        const real zeros[BLOCK_INPUTS] = { 0 };
        (void)try_admit(b, NULL, zeros, u);
    }
}

/* For one input. The safe inputs of a cell are convex, so its ends are the safe inputs nearest the ends of its box. */
static int lifted_add_intervals(const lifted_block *b, const real x[], real low[], real high[], int count)
{
    const bool known = is_known(b, x);
    real least[BLOCK_INPUTS] = { 0 };
    real most[BLOCK_INPUTS] = { 0 };
    real start[LIFTED_LENGTH] = { 0 };
    real z[LIFTED_LENGTH] = { 0 };
    int total = count;
    bool found = false;
    for (int cell = 0; known && (cell < b->cell_count); cell++)
    {
        const real *box = lifted_box(b, cell);
        if (try_lifted_cell(b, cell, x, &box[0], start, least, z, NULL))
        {
            if (try_lifted_cell(b, cell, x, &box[1], start, most, z, NULL))
            {
                total = merge(lesser(least[0], most[0]), greater(least[0], most[0]), low, high, total);
                found = true;
            }
        }
    }

    if (!found)
    {
        found = try_find_plan(b, x, z) ? try_backup(b, z, least, start) : false;
        total = found ? merge(least[0], least[0], low, high, total) : total;
    }
    return total;
}
