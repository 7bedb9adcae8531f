/* ---- Lifted sets: the guard's search ---- */

/* By its room now and at the successor. Where the backup is safe, so must the answer be. */
static inline real weigh_end(const lifted_block *b, search *s, int end, real now, real left, bool backed)
{
    const real width = end_width(b, NEXT, end);
    const real whole = end_width(b, NOW, end);
    const real shortfall = (width > 0.0) ? weigh(s, end, now / whole, left, width, whole - width) : 0.0;
    if ((left < ((width > 0.0) ? (2.0 * b->slack) : 0.0)) && backed && (shortfall == 0.0))
    {
        return note(s, end, MUST, (times(3.0, b->slack) - left) / ((width > 0.0) ? width : 1.0));
    }
    return shortfall;
}

static inline real weigh_row(const lifted_block *b, search *s, int row, real now, real next, bool backed)
{
    const int end = b->row_count + row;
    const real low = weigh_end(b, s, row, now - row_ranges(b, NOW)[row], next - row_ranges(b, NEXT)[row], backed);
    const real high = weigh_end(b, s, end, row_ranges(b, NOW)[end] - now, row_ranges(b, NEXT)[end] - next, backed);
    return (low > high) ? low : high;
}

/* Weighs all rows, and lists the worst of each run of tiles that has one. Gives how many it lists. */
static int scan_rows(const lifted_block *b, search *s, const real now[], const real next[], bool backed, real listed[])
{
    const int run = TILE_ROWS * ((((b->row_count / TILE_ROWS) - 1) / (2 * SHORTLIST)) + 1);
    real sums[TILE_ROWS] = { 0 };
    real most = 0.0;
    int count = 0;
    for (int first = 0; first < b->row_count; first += TILE_ROWS)
    {
        tile_sums(b, first, next, sums);
        for (int k = 0; k < TILE_ROWS; k++)
        {
            const real shortfall = weigh_row(b, s, first + k, now[first + k], sums[k], backed);
            if (shortfall > most)
            {
                const int row = first + k;
                most = shortfall;
                listed[count] = (real)row;
            }
        }

        if ((most > 0.0) && ((((first + TILE_ROWS) % run) == 0) || ((first + TILE_ROWS) == b->row_count)))
        {
            most = 0.0;
            count++;
        }
    }
    return count;
}

/* Weighs the listed rows, and strikes those that fall short no more. Gives how many are left. */
static int weigh_listed(
    const lifted_block *b, search *s, const real now[], const real next[], bool backed, real listed[], int count)
{
    int kept = 0;
    for (int k = 0; k < count; k++)
    {
        const int row = (int)listed[k];
        if (weigh_row(b, s, row, now[row], row_sum(b, row, next, z_length(b)), backed) > 0.0)
        {
            listed[kept] = listed[k];
            kept++;
        }
    }
    return kept;
}

/* Sets the normal of the worst end, and gives its row. */
static int set_row_normal(const lifted_block *b, search *s)
{
    const int row = s->worst % b->row_count;
    const int width = b->state_count + b->input_count + 1;
    const real *terms = row_normal(b, row);
    const real factor = (end_width(b, NEXT, s->worst) > 0.0) ? (1.0 / end_width(b, NEXT, s->worst)) : 1.0;
    for (int j = 0; j < b->input_count; j++)
    {
        real slope = 0.0;
        for (int i = 0; i < b->state_count; i++)
        {
            slope += times(terms[i * TILE_ROWS], b->dynamics[(i * width) + b->state_count + j]);
        }
        s->normal[j] = times(times(slope, input_scale(s, j)), (s->worst < b->row_count) ? -factor : factor);
    }
    set_plan_normal(b, s->worst, times(b->steering[PACE], factor), &s->normal[b->input_count]);
    return row;
}

/* Makes a side or a plane of the cell the worst row, with its normal, if u is beyond one. */
static bool is_beyond_cell(const lifted_block *b, search *s, int cell, const real x[], const real u[])
{
    if (is_beyond_box(s, lifted_box(b, cell), u))
    {
        return true;
    }

    for (int at = (int)b->cell_starts[cell]; at < (int)b->cell_starts[cell + 1]; at++)
    {
        const real excess = plane_excess(b, at, x, u);
        (void)note(s, at, MUST, (excess > 0.0) ? (excess + times(2.0, b->slack)) : 0.0);
    }

    for (int j = 0; (j < b->input_count) && (s->worst >= 0); j++)
    {
        s->normal[j] = times(lifted_plane(b, s->worst)[b->state_count + j], input_scale(s, j));
    }
    return s->worst >= 0;
}

/*
 * Moves u from the goal, and the plan in next from the backup's, to meet the rules in one cell, within the counted work.
 * Gives whether it got there, and sets the cost so far. The rows that bind are noted, and weighed first next time.
 */
static OWN_FRAME bool try_steer(
    const lifted_block *b, int cell, const real x[], const real now[], bool backed, const real goal[], real u[], real next[],
    real noted[], real *cost)
{
    const int count_noted = b->input_count + b->plan_length;
    real listed[LIFTED_LISTED] = { 0 };
    int count = 0;
    int scans = 0;
    bool done = false;
    search s;
    start_search(&s, b->steering, b->input_count, b->plan_length, goal, u);
    for (int k = 0; k < count_noted; k++)
    {
        if ((noted[k] >= 1.0) && (noted[k] <= (real)b->row_count))
        {
            listed[count] = noted[k] - 1.0;
            count++;
        }
    }

    for (int step = 0; step <= b->guard_steps; step++)
    {
        int tag = 0;
        if (!is_beyond_cell(b, &s, cell, x, u))
        {
            advance(b, x, u, next);
            count = weigh_listed(b, &s, now, next, backed, listed, count);
            if ((s.worst < 0) && (scans < b->guard_scans))
            {
                count = scan_rows(b, &s, now, next, backed, listed);
                done = s.worst < 0;
                scans++;
            }

            if (s.worst < 0)
            {
                break;
            }
            tag = set_row_normal(b, &s) + 1;
        }

        if (!try_meet(&s, (real)tag, u))
        {
            break;
        }
        subtract(&next[b->state_count], -b->steering[PACE], &s.step[b->input_count], b->plan_length);
    }
    clamp_to_cell(b, cell, u, u);
    copy(noted, s.active.tags, count_noted);
    *cost = search_cost(&s);
    return done;
}
