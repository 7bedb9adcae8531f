/* ---- The guard on cells ---- */

#define CELL_SCANS 8
#define STEPS_PER_UNKNOWN 8

static inline real facet_depth(const polytope_block *t, int facet, const real x[])
{
    const real *plane = &t->state_planes[facet * (t->state_count + 1)];
    return times(plane[t->state_count] - state_sum(t, plane, x), t->inverse_widths[facet]);
}

/* Of the deepest piece, by its shallowest plane. */
static real polytopes_depth(const polytope_block *t, const real x[])
{
    real deepest = -ENDLESS;
    for (int piece = 0; piece < t->piece_count; piece++)
    {
        real least = 1.0;
        for (int at = (int)t->piece_starts[piece]; (at < (int)t->piece_starts[piece + 1]) && (least > deepest); at++)
        {
            const int facet = (int)t->piece_planes[at];
            least = (t->inverse_widths[facet] > 0.0) ? lesser(least, facet_depth(t, facet, x)) : least;
        }
        deepest = (least > deepest) ? least : deepest;
    }
    return deepest;
}

static inline real weigh_plane(const polytope_block *t, search *s, int at, const real x[], const real u[])
{
    const int number = (int)t->group_planes[at];
    const real *plane = cell_plane(t, at);
    const real *widths = &t->next_widths[2 * number];
    real sum = known_sum(t, plane, x);
    for (int j = 0; j < t->input_count; j++)
    {
        sum += times(plane[t->known_count + j], u[j]);
    }

    const real left = plane[t->known_count + t->input_count] - sum;
    if (widths[0] > 0.0)
    {
        return weigh(s, at, facet_depth(t, (int)t->plane_facets[number], x), left, widths[0], widths[1]);
    }
    return (left < 0.0) ? note(s, at, MUST, times(2.0, t->slack) - left) : 0.0;
}

/* Weighs some planes, and lists the worst of each run that has one. Gives how many it lists. */
static int scan_planes(const polytope_block *t, search *s, int start, int end, const real x[], const real u[], real listed[])
{
    const int run = (((end - start) - 1) / SHORTLIST) + 1;
    int count = 0;
    for (int first = start; first < end; first += run)
    {
        const int last = ((end - first) < run) ? end : (first + run);
        real most = 0.0;
        for (int at = first; at < last; at++)
        {
            const real shortfall = weigh_plane(t, s, at, x, u);
            if (shortfall > most)
            {
                most = shortfall;
                listed[count] = (real)at;
            }
        }
        count += (most > 0.0) ? 1 : 0;
    }
    return count;
}

/* Finds the input that best meets the rules in one cell, and gives its cost. It stops as soon as that reaches the limit. */
static OWN_FRAME real steer_cell(const polytope_block *t, int cell, const real x[], const real goal[], real limit, real u[])
{
    const real *box = input_box(t, cell);
    const int start = group_start(t, cell, 1);
    real listed[SHORTLIST] = { 0 };
    search s;
    start_search(&s, t->steering, t->input_count, 0, goal, u);

    /* No input can help the planes that have none, so they only count against the cell. */
    (void)scan_planes(t, &s, group_start(t, cell, 0), start, x, u, listed);
    const real missed = s.shortfall / give_unit(&s, s.rule);
    real sunk = (s.worst < 0) ? 0.0 : times(missed, missed);
    sunk += ((s.worst < 0) || planes_hold(t, group_start(t, cell, 0), start, x, u)) ? 0.0 : FORFEIT;
    clear_worst(&s);

    real cost = sunk;
    int count = 0;
    int scans = 0;
    for (int step = 0; (step < (STEPS_PER_UNKNOWN * (t->input_count + 2))) && (cost < limit); step++)
    {
        if (!is_beyond_box(&s, box, u))
        {
            for (int k = 0; k < count; k++)
            {
                (void)weigh_plane(t, &s, (int)listed[k], x, u);
            }

            if ((s.worst < 0) && (scans < CELL_SCANS))
            {
                count = scan_planes(t, &s, start, group_start(t, cell + 1, 0), x, u, listed);
                scans++;
            }

            if (s.worst < 0)
            {
                break;
            }

            const real *plane = cell_plane(t, s.worst);
            const real width = (s.rule == MUST) ? 1.0 : t->next_widths[2 * (int)t->group_planes[s.worst]];
            for (int j = 0; j < t->input_count; j++)
            {
                s.normal[j] = times(plane[t->known_count + j], input_scale(&s, j)) / width;
            }
        }

        if (!try_meet(&s, 0.0, u))
        {
            cost += FORFEIT;
            break;
        }
        cost = sunk + search_cost(&s);
    }
    clamp(u, u, box, &box[t->input_count], t->input_count);
    return cost;
}

/* Steers in the cheapest cell, and leaves it to the filter to make that input safe. Gives whether it is, and adds its cost. */
static bool polytopes_guard(const polytope_block *t, const real state[], const real goal[], real u[], real *cost)
{
    real x[BLOCK_STATES] = { 0 };
    real trial[BLOCK_INPUTS] = { 0 };
    real least = ENDLESS;
    clamp(x, state, t->domain, &t->domain[t->state_count], t->state_count);
    copy(u, goal, t->input_count);
#if HAS_PRODUCTS
    real extended[BLOCK_KNOWN] = { 0 };
    extend(t, extended, x);
#endif

    /* Far from the set a leaf lists no cell, and then any may lead back. The safe cells come before the admissible ones. */
    const int leaf = find_leaf(t, x);
    const int first = (int)t->leaf_cell_starts[leaf];
    const int listed = (int)t->leaf_cell_starts[leaf + 1] - first;
    const int count = (listed > 0) ? listed : (int)t->leaf_cells[t->leaf_cell_starts[t->admissible_leaf]];
    for (int k = 0; (k < count) && (least > 0.0); k++)
    {
        const real own = steer_cell(t, (listed > 0) ? (int)t->leaf_cells[first + k] : k, extended, goal, least, trial);
        if (own < least)
        {
            least = own;
            copy(u, trial, t->input_count);
        }
    }
    *cost += least;
    return polytopes_try_filter(t, state, u, u);
}
