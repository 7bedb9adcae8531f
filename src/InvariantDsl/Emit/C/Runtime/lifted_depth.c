/* ---- Lifted sets: depth ---- */

/* How far a plan may move for the cost of a unit of depth. */
#define DEPTH_FREEDOM 100.0

/* Each sum is taken as in row_sum. */
static void tile_sums(const lifted_block *b, int first, const real z[], real sums[])
{
    const int length = z_length(b);
    for (int row = 0; row < TILE_ROWS; row += 8)
    {
        const real *normal = row_normal(b, first + row);
        real own[8] = { 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0 };
        for (int j = 0; j < length; j++)
        {
            const real *column = &normal[j * TILE_ROWS];
            own[0] += times(column[0], z[j]);
            own[1] += times(column[1], z[j]);
            own[2] += times(column[2], z[j]);
            own[3] += times(column[3], z[j]);
            own[4] += times(column[4], z[j]);
            own[5] += times(column[5], z[j]);
            own[6] += times(column[6], z[j]);
            own[7] += times(column[7], z[j]);
        }
        sums[row] = own[0];
        sums[row + 1] = own[1];
        sums[row + 2] = own[2];
        sums[row + 3] = own[3];
        sums[row + 4] = own[4];
        sums[row + 5] = own[5];
        sums[row + 6] = own[6];
        sums[row + 7] = own[7];
    }
}

/* An end is a row for its low end, and a row plus the number of rows for its high one. Gives the room that a sum leaves. */
static inline real end_room(const lifted_block *b, int when, int end, real sum)
{
    const real *ends = row_ranges(b, when);
    return (end < b->row_count) ? (sum - ends[end]) : (ends[end] - sum);
}

static inline real end_width(const lifted_block *b, int when, int end)
{
    return b->widths[(2 * when * b->row_count) + end];
}

/* Sets the part of an end's outward normal that is over the plan, times a factor. */
static void set_plan_normal(const lifted_block *b, int end, real factor, real normal[])
{
    const real *terms = row_normal(b, end % b->row_count);
    for (int j = 0; j < b->plan_length; j++)
    {
        normal[j] = times(terms[(b->state_count + j) * TILE_ROWS], (end < b->row_count) ? -factor : factor);
    }
}

/* Moves the plan in z towards a depth, by at most so many steps, and gives the depth that it has then. */
static OWN_FRAME real deepen(const lifted_block *b, real z[], real wanted, int steps)
{
    real sums[TILE_ROWS] = { 0 };
    real normal[UNKNOWNS] = { 0 };
    real move[UNKNOWNS] = { 0 };
    real aim = wanted;
    least_distance d;
    d.size = b->plan_length + 1;
    d.count = 0;
    d.own_root = false;
    violation worst = { -1, -1.0 };
    bool moved = true;
    for (int step = 0; moved && (step <= steps); step++)
    {
        worst.which = -1;
        worst.excess = -1.0;
        for (int first = 0; first < b->row_count; first += TILE_ROWS)
        {
            tile_sums(b, first, z, sums);
            for (int k = 0; k < (2 * TILE_ROWS); k++)
            {
                const int end = first + (k / 2) + ((k % 2) * b->row_count);
                const real width = end_width(b, NOW, end);
                compare(&worst, end, (width > 0.0) ? (-end_room(b, NOW, end, sums[k / 2]) / width) : -1.0);
            }
        }

        moved = (step < steps) && (times(aim + worst.excess, RESOLUTION) > 1.0);
        if (moved)
        {
            set_plan_normal(b, worst.which, DEPTH_FREEDOM / end_width(b, NOW, worst.which), normal);
            normal[b->plan_length] = -1.0;
            moved = try_add_constraint(&d, normal, aim + worst.excess, 0.0, move);
        }

        if (moved)
        {
            subtract(&z[b->state_count], -DEPTH_FREEDOM, move, b->plan_length);
            aim -= move[b->plan_length];
        }
    }
    return -worst.excess;
}

/* Of the deepest plan. */
static real lifted_depth(const lifted_block *b, const real x[])
{
    real z[LIFTED_LENGTH] = { 0 };
    copy(z, x, b->state_count);
    return deepen(b, z, 1.0, STEPS_PER_VARIABLE * (b->plan_length + 1));
}
