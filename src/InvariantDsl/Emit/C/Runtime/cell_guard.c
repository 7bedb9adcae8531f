/* ---- The guard on cells ---- */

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

/* Overwrites low, which is finite. */
static bool may_be_safe_in(const polytope_block *t, int cell, const real x[], real low[])
{
    real high[BLOCK_INPUTS] = { 0 };
    const bool applies = planes_hold(t, group_start(t, cell, 0), group_start(t, cell, 1), x, low);
    return applies ? try_bound(t, cell, x, 0.0, low, high) : false;
}

/* A cell that has the box of another, and each plane that binds there, can be no cheaper. */
static bool is_bound_alike(const polytope_block *t, int cell, int other, const real binding[])
{
    const int end = group_start(t, cell + 1, 0);
    bool alike = t->cell_boxes[cell] == t->cell_boxes[other];
    for (int k = 0; (k < (t->input_count + 2)) && alike; k++)
    {
        const int number = (int)binding[k] - 1;
        alike = number == -1;
        for (int at = group_start(t, cell, 1); (at < end) && !alike; at++)
        {
            alike = (int)t->group_planes[at] == number;
        }
    }
    return alike;
}

/*
 * Steers in the cheapest cell, and leaves it to the filter to make that input safe. Gives whether it is, and adds its cost.
 * At first u holds the last input.
 */
static bool polytopes_guard(const polytope_block *t, const real state[], const real goal[], real u[], real *cost)
{
    real x[BLOCK_STATES] = { 0 };
    real last[BLOCK_INPUTS] = { 0 };
    real trial[BLOCK_INPUTS] = { 0 };
    real tags[UNKNOWNS] = { 0 };
    real binding[UNKNOWNS] = { 0 };
    real least = ENDLESS;
    clamp(x, state, t->domain, &t->domain[t->state_count], t->state_count);
    copy(last, u, t->input_count);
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
    int best = -1;

    /* The first round is for the cells that may have a safe input, and the second for all if there is none. */
    for (int turn = 0; (turn < 2) && (best < 0); turn++)
    {
        for (int k = 0; (k < count) && (least > 0.0); k++)
        {
            const int cell = (listed > 0) ? (int)t->leaf_cells[first + k] : k;
            copy(trial, last, t->input_count);
            if (((best >= 0) && is_bound_alike(t, cell, best, binding))
                || ((turn == 0) && (listed > 1) && !may_be_safe_in(t, cell, extended, trial)))
            {
                continue;
            }

            copy(trial, last, t->input_count);
            const real own = steer_cell(t, cell, extended, goal, least, trial, tags);
            if (own < least)
            {
                least = own;
                best = cell;
                copy(u, trial, t->input_count);
                copy(binding, tags, t->input_count + 2);
            }
        }
    }
    *cost += least;
    return polytopes_try_filter(t, state, u, u);
}
