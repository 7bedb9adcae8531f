/* ---- The guard's search in one cell ---- */

#define CELL_SCANS 8
#define STEPS_PER_UNKNOWN 8

/* A list serves for inputs within a scale over this of the one that it was made at. */
#define STALE 32.0

/*
 * A list has three numbers for each rule of each run of planes: the plane's place, or -1; by how much it falls short at an
 * input of zero; and by how much more for a unit of its sum.
 */
#define ENTRY 3
#define RUN (3 * ENTRY)

static inline real facet_depth(const polytope_block *t, int facet, const real x[])
{
    const real *plane = &t->state_planes[facet * (t->state_count + 1)];
    return times(plane[t->state_count] - state_sum(t, plane, x), t->inverse_widths[facet]);
}

static inline real input_sum(const polytope_block *t, const real plane[], const real u[])
{
    real sum = 0.0;
    for (int j = 0; j < t->input_count; j++)
    {
        sum += times(plane[t->known_count + j], u[j]);
    }
    return sum;
}

/* Gives the greatest shortfall of the run so far. */
static inline real enter(real entry[], real most, int at, real shortfall, real unit, real push)
{
    const real now = shortfall + times(push, unit);
    if (now > most)
    {
        entry[0] = (real)at;
        entry[1] = shortfall;
        entry[2] = unit;
        return now;
    }
    return most;
}

/* Lists, for each run of planes and each rule, the plane that falls shortest at an input or comes nearest to that. */
static int list_planes(const polytope_block *t, const search *s, int start, int end, const real x[], const real u[], real list[])
{
    const int run = (((end - start) - 1) / SHORTLIST) + 1;
    int length = 0;
    for (int first = start; first < end; first += run)
    {
        const int stop = ((end - first) < run) ? end : (first + run);
        real *must = &list[length + (MUST * ENTRY)];
        real *keep = &list[length + (KEEP * ENTRY)];
        real *ease = &list[length + (EASE * ENTRY)];
        real most_must = -ENDLESS;
        real most_keep = -ENDLESS;
        real most_ease = -ENDLESS;
        must[0] = -1.0;
        keep[0] = -1.0;
        ease[0] = -1.0;
        for (int at = first; at < stop; at++)
        {
            const int number = (int)t->group_planes[at];
            const real *plane = cell_plane(t, at);
            const real *widths = &t->next_widths[2 * number];
            const real left = room(t, plane, x, 0.0);
            const real push = input_sum(t, plane, u);
            if (widths[0] > 0.0)
            {
                const real depth = facet_depth(t, (int)t->plane_facets[number], x);
                const real eased = eased_depth(s, depth);
                const real unit = 1.0 / widths[0];
                most_keep = enter(keep, most_keep, at, kept_depth(s, depth, eased) - times(left, unit), unit, push);
                most_ease = enter(ease, most_ease, at, eased + times(times(eased - 1.0, widths[1]) - left, unit), unit, push);
            }
            else
            {
                most_must = enter(must, most_must, at, -left, 1.0, push);
            }
        }
        length += RUN;
    }
    return length;
}

static void weigh_planes(const polytope_block *t, search *s, const real list[], int length, const real u[])
{
    for (int rule = MUST; rule <= EASE; rule++)
    {
        const real give = give_so_far(s, rule);
        for (int entry = rule * ENTRY; entry < length; entry += RUN)
        {
            const real *own = &list[entry];
            const real shortfall = (own[0] < 0.0) ? 0.0 : (own[1] + times(input_sum(t, cell_plane(t, (int)own[0]), u), own[2]));
            if (shortfall > give)
            {
                (void)note(s, entry, rule, (rule == MUST) ? (shortfall + times(2.0, t->slack)) : (shortfall - give));
            }
        }
    }
}

static bool has_strayed(const search *s, const real u[], const real from[])
{
    bool far_off = false;
    for (int j = 0; j < s->inputs; j++)
    {
        far_off = ((magnitude(u[j] - from[j]) * STALE) > input_scale(s, j)) || far_off;
    }
    return far_off;
}

/*
 * Moves u from the last input to the one that best meets the rules in one cell, and gives its cost. It stops as soon as that
 * reaches the limit. The tags get the numbers of the planes that bind, plus one; or -1 if the cost has another cause.
 */
static OWN_FRAME real steer_cell(
    const polytope_block *t, int cell, const real x[], const real goal[], real limit, real u[], real tags[])
{
    const real *box = input_box(t, cell);
    const int start = group_start(t, cell, 1);
    const int end = group_start(t, cell + 1, 0);
    real list[CELL_LIST];
    real scanned[BLOCK_INPUTS] = { 0 };
    search s;
    clamp(scanned, u, box, &box[t->input_count], t->input_count);
    start_search(&s, t->steering, t->input_count, 0, goal, u);

    /* No input can help the planes that have none, so they only count against the cell. */
    int length = list_planes(t, &s, group_start(t, cell, 0), start, x, u, list);
    weigh_planes(t, &s, list, length, u);
    const real missed = s.shortfall / give_unit(&s, s.rule);
    real sunk = (s.worst < 0) ? 0.0 : times(missed, missed);
    sunk += ((s.worst < 0) || planes_hold(t, group_start(t, cell, 0), start, x, u)) ? 0.0 : FORFEIT;
    clear_worst(&s);

    /* The planes that bind change little from step to step, so the first list is made at the last input. */
    length = (sunk < limit) ? list_planes(t, &s, start, end, x, scanned, list) : 0;
    real cost = sunk;
    bool met = true;
    int scans = 1;
    for (int step = 0; (step < (STEPS_PER_UNKNOWN * (t->input_count + 2))) && (cost < limit) && met; step++)
    {
        int tag = 0;
        if (!is_beyond_box(&s, box, u))
        {
            weigh_planes(t, &s, list, length, u);
            if ((s.worst < 0) && ((end - start) > SHORTLIST) && (scans < CELL_SCANS) && has_strayed(&s, u, scanned))
            {
                copy(scanned, u, t->input_count);
                weigh_planes(t, &s, list, list_planes(t, &s, start, end, x, scanned, list), u);
                scans++;
            }

            if (s.worst < 0)
            {
                break;
            }

            const int at = (int)list[s.worst];
            const real *plane = cell_plane(t, at);
            tag = (int)t->group_planes[at] + 1;
            for (int j = 0; j < t->input_count; j++)
            {
                s.normal[j] = times(times(plane[t->known_count + j], input_scale(&s, j)), list[s.worst + 2]);
            }
        }

        met = try_meet(&s, (real)tag, u);
        cost = met ? (sunk + search_cost(&s)) : (cost + FORFEIT);
    }
    copy(tags, s.active.tags, t->input_count + 2);
    tags[0] = (met && (sunk == 0.0)) ? tags[0] : -1.0;
    clamp(u, u, box, &box[t->input_count], t->input_count);
    return cost;
}
