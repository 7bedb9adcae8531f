/* ---- Lifted sets: the nearest input and plan ---- */

#define NO_CELL (-1)
#define NO_ROWS (-1)
#define STEPS_PER_VARIABLE 12

/* A search that fails on a row that it misses by fewer slacks than this may have failed by rounding alone. */
#define NARROW_MISS 1024.0

/*
 * How far past a row a search aims: about its usual rounding, of which the slack is a bound. A weak input must move far to move
 * a row at all, so more than this would part the filter's answers from those of the test of an input.
 */
static real overshoot(const lifted_block *b)
{
    return times(b->slack, 0.125);
}

/* Gives by how much to move inside a side or a plane of the cell, and the inputs' part of its scaled normal; or zero. */
static real violated_limit(const lifted_block *b, int cell, real clearance, const real x[], const real u[], real normal[])
{
    const real *box = lifted_box(b, cell);
    for (int j = 0; j < b->input_count; j++)
    {
        const real excess = greater(box[j] - u[j], u[j] - box[b->input_count + j]);
        if (excess > (ON_SIDE * b->scales[j]))
        {
            normal[j] = (u[j] < box[j]) ? -b->scales[j] : b->scales[j];
            return excess;
        }
    }

    violation worst = { -1, -clearance - times(b->slack, 0.5) };
    for (int at = (int)b->cell_starts[cell]; at < (int)b->cell_starts[cell + 1]; at++)
    {
        compare(&worst, at, plane_excess(b, at, x, u));
    }

    if (worst.which < 0)
    {
        return 0.0;
    }

    const real *plane = lifted_plane(b, worst.which);
    for (int j = 0; j < b->input_count; j++)
    {
        normal[j] = plane[b->state_count + j] * b->scales[j];
    }
    return (worst.excess + clearance) + b->slack;
}

/*
 * A limit's rows follow each other step by step, so one that bound the last plan may now be the row before it. Each is tried
 * in turn, from the given one on.
 */
static int next_violated(const lifted_block *b, const real noted[], int *turn, int when, const real z[], real clearance)
{
    const int count = b->input_count + b->plan_length;
    violation worst = { -1, -clearance };
    for (int tried = 0; (tried < count) && (worst.which < 0); tried++)
    {
        *turn = (*turn + 1) % count;
        if ((noted[*turn] >= 1.0) && (noted[*turn] <= (real)b->row_count))
        {
            const int row = (int)noted[*turn] - 1;
            compare(&worst, row, row_excess(b, when, row, z));
            if (row > 0)
            {
                compare(&worst, row - 1, row_excess(b, when, row - 1, z));
            }
        }
    }
    return worst.which;
}

/* Gives by how much to move inside a row, and its scaled normal over so many inputs and the plan. */
static real violated_row(const lifted_block *b, int when, int row, const real z[], real clearance, int inputs, real normal[])
{
    const real *terms = row_normal(b, row);
    const real *low = row_ranges(b, when);
    const real sum = row_sum(b, row, z, z_length(b));
    const real below = low[row] - sum;
    const real above = sum - low[b->row_count + row];
    const real sign = (above > below) ? 1.0 : -1.0;
    const int width = b->state_count + b->input_count + 1;
    for (int j = 0; j < inputs; j++)
    {
        real slope = 0.0;
        for (int i = 0; i < b->state_count; i++)
        {
            slope += times(terms[i * TILE_ROWS], b->dynamics[(i * width) + b->state_count + j]);
        }
        normal[j] = sign * slope * b->scales[j];
    }

    for (int j = 0; j < b->plan_length; j++)
    {
        normal[inputs + j] = sign * terms[(b->state_count + j) * TILE_ROWS] * b->scales[b->input_count];
    }
    return (greater(below, above) + clearance) + overshoot(b);
}

/* So that a plain bound is met exactly. Gives false for an input that is no number. */
static bool snap_to_box(const lifted_block *b, int cell, real u[])
{
    const real *low = lifted_box(b, cell);
    const real *high = &low[b->input_count];
    for (int j = 0; j < b->input_count; j++)
    {
        const real hair = times(ON_SIDE, b->scales[j]);
        u[j] = (u[j] <= (low[j] + hair)) ? low[j] : ((u[j] >= (high[j] - hair)) ? high[j] : u[j]);
    }
    return is_in_box(u, low, high, b->input_count);
}

/*
 * Moves the input and the plan as little as it can, until they clear the cell and the rows. A change of plan counts for next
 * to nothing. Without a cell the input is left out, and the states in z stay as they are; without rows the plan is left out.
 * Where there is room to note them, the rows that bound the answer are tried first next time. The strain is the sum of their
 * multipliers, if known.
 */
static OWN_FRAME bool try_project(
    const lifted_block *b, int cell, int when, bool clear, const real x[], real u[], real z[], real noted[], real *strain)
{
    /* What is to be clear leaves room for the test of an input, whose search starts from scratch, to overshoot. */
    const real clearance = clear ? times(2.0, overshoot(b)) : 0.0;
    const real limit_clearance = clear ? times(2.0, b->slack) : 0.0;
    const int inputs = (cell == NO_CELL) ? 0 : b->input_count;
    const int size = inputs + ((when == NO_ROWS) ? 0 : b->plan_length);
    real normal[LIFTED_UNKNOWNS];
    real move[LIFTED_UNKNOWNS];
    int turn = -1;
    bool restarted = false;
    least_distance d;
    d.size = size;
    d.own_root = false;
    d.count = 0;
    fill(d.tags, 0.0, LIFTED_UNKNOWNS);
    for (int step = 0; step <= (STEPS_PER_VARIABLE * (size + 1)); step++)
    {
        int row = -1;
        fill(normal, 0.0, LIFTED_UNKNOWNS);
        real excess = (cell == NO_CELL) ? 0.0 : violated_limit(b, cell, limit_clearance, x, u, normal);
        if ((excess == 0.0) && (when != NO_ROWS))
        {
            if (cell != NO_CELL)
            {
                advance(b, x, u, z);
            }
            row = (noted == NULL) ? -1 : next_violated(b, noted, &turn, when, z, clearance);
            row = (row < 0) ? most_violated_row(b, when, z, clearance) : row;
            excess = (row < 0) ? 0.0 : violated_row(b, when, row, z, clearance, inputs, normal);
        }

        if (excess == 0.0)
        {
            if (noted != NULL)
            {
                copy(noted, d.tags, size);
            }

            if (strain != NULL)
            {
                *strain = restarted ? ENDLESS : sum_of_multipliers(&d);
            }
            return (cell == NO_CELL) ? true : snap_to_box(b, cell, u);
        }

        const int tag = row + 1;
        if (!try_add_constraint(&d, normal, excess, (real)tag, move))
        {
            if (restarted || (excess > (NARROW_MISS * b->slack)))
            {
                return false;
            }

            /* The rows that it stands on drift by the rounding of its long moves. A fresh start from here forgets that. */
            d.count = 0;
            fill(d.tags, 0.0, LIFTED_UNKNOWNS);
            restarted = true;
            continue;
        }

        for (int j = 0; j < inputs; j++)
        {
            u[j] += times(b->scales[j], move[j]);
        }

        for (int j = inputs; j < size; j++)
        {
            z[(b->state_count + j) - inputs] += times(b->scales[b->input_count], move[j]);
        }
    }
    return false;
}
