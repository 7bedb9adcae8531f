/* ---- The constraints on which the nearest point lies ---- */

/*
 * The dual method of Goldfarb and Idnani. The normals are kept as Q R, with Q orthonormal and R triangular, so a step costs in
 * proportion to how many there are.
 */
typedef struct
{
    int size;
    int count;
    bool own_root;

    /* A row per constraint: of Q transposed, and of R transposed without its zeros. */
    real basis[UNKNOWNS][UNKNOWNS];
    real triangle[TRIANGLE];
    real multipliers[UNKNOWNS];

    /* What the caller calls each constraint, and then zeros. */
    real tags[UNKNOWNS];

    /* Of the newcomer: its coordinates in the basis, what is left of it, and how fast each multiplier falls as its own grows. */
    real coordinates[UNKNOWNS];
    real rest[UNKNOWNS];
    real rates[UNKNOWNS];
} least_distance;

/* Two sums side by side, since each addition must wait for the one before it. */
static real dot(const real a[], const real b[], int count)
{
    real even = 0.0;
    real odd = 0.0;
    int j = 0;
    while ((j + 1) < count)
    {
        even += times(a[j], b[j]);
        odd += times(a[j + 1], b[j + 1]);
        j += 2;
    }
    return ((j < count) ? (even + times(a[j], b[j])) : even) + odd;
}

static void subtract(real from[], real factor, const real vector[], int count)
{
    for (int j = 0; j < count; j++)
    {
        from[j] -= times(factor, vector[j]);
    }
}

static inline void rotate(real *a, real *b, real cosine, real sine)
{
    const real first = *a;
    *a = times(cosine, first) + times(sine, *b);
    *b = times(cosine, *b) - times(sine, first);
}

static inline real *triangle_column(least_distance *d, int i)
{
    return &d->triangle[(i * (i + 1)) / 2];
}

/* Gives the squared length of what is left. */
static real orthogonalize(least_distance *d)
{
    for (int i = 0; i < d->count; i++)
    {
        d->rates[i] = dot(d->basis[i], d->rest, d->size);
    }

    for (int i = 0; i < d->count; i++)
    {
        d->coordinates[i] += d->rates[i];
        subtract(d->rest, d->rates[i], d->basis[i], d->size);
    }
    return dot(d->rest, d->rest, d->size);
}

/* Shortens the step to where the first multiplier reaches zero, and gives that constraint, or -1. */
static int find_blocking(least_distance *d, real *step)
{
    int blocking = -1;
    copy(d->rates, d->coordinates, d->count);
    for (int i = d->count - 1; i >= 0; i--)
    {
        const real *column = triangle_column(d, i);
        d->rates[i] /= column[i];
        subtract(d->rates, d->rates[i], column, i);
        if ((d->rates[i] > 0.0) && (d->multipliers[i] < (*step * d->rates[i])))
        {
            blocking = i;
            *step = greater(0.0, d->multipliers[i]) / d->rates[i];
        }
    }
    return blocking;
}

static void append_constraint(least_distance *d, real length, real multiplier, real tag)
{
    fill(d->basis[d->count], 0.0, d->size);
    subtract(d->basis[d->count], -1.0 / length, d->rest, d->size);
    d->coordinates[d->count] = length;
    copy(triangle_column(d, d->count), d->coordinates, d->count + 1);
    d->multipliers[d->count] = multiplier;
    d->tags[d->count] = tag;
    d->count++;
}

/* A set that is not lifted links without the library's root. Newton's method settles in four steps near 1. */
static real length_of(const least_distance *d, real square)
{
#if HAS_LIFTED_BLOCKS
    if (!d->own_root)
    {
        return square_root(square);
    }
#else
    (void)d;
#endif
    real near_one = square;
    real scale = 1.0;
    for (int k = 0; (k < 270) && ((near_one > 4.0) || ((near_one * 4.0) < 1.0)); k++)
    {
        scale *= (near_one > 4.0) ? 4.0 : 0.25;
        near_one = times(near_one, (near_one > 4.0) ? 0.0625 : 16.0);
    }

    real root = times(1.0 + near_one, 0.5);
    for (int k = 0; k < 4; k++)
    {
        root = times(root + (near_one / root), 0.5);
    }
    return times(scale, root);
}

/* Each later column moves up a place, and a rotation takes away the element that it then has below the diagonal. */
static void drop_constraint(least_distance *d, int dropped)
{
    for (int i = dropped; i < (d->count - 1); i++)
    {
        const real *moved = triangle_column(d, i + 1);
        const real length = length_of(d, times(moved[i], moved[i]) + times(moved[i + 1], moved[i + 1]));
        const real cosine = moved[i] / length;
        const real sine = moved[i + 1] / length;
        for (int k = i + 1; k < d->count; k++)
        {
            real *column = triangle_column(d, k);
            rotate(&column[i], &column[i + 1], cosine, sine);
        }

        for (int j = 0; j < d->size; j++)
        {
            rotate(&d->basis[i][j], &d->basis[i + 1][j], cosine, sine);
        }
        rotate(&d->coordinates[i], &d->coordinates[i + 1], cosine, sine);
        copy(triangle_column(d, i), moved, i + 1);
        d->multipliers[i] = d->multipliers[i + 1];
        d->tags[i] = d->tags[i + 1];
    }

    d->count--;
    d->tags[d->count] = 0.0;
    subtract(d->rest, -d->coordinates[d->count], d->basis[d->count], d->size);
}

static real sum_of_multipliers(const least_distance *d)
{
    real sum = 0.0;
    for (int i = 0; i < d->count; i++)
    {
        sum += d->multipliers[i];
    }
    return sum;
}

/*
 * Finds the move that takes the excess off a new constraint, dropping each one whose multiplier falls to zero on the way.
 * Gives false if it cannot be met.
 */
static bool try_add_constraint(least_distance *d, const real normal[], real excess, real tag, real move[])
{
    const real length = dot(normal, normal, d->size);
    real left = excess;
    real own = 0.0;
    fill(move, 0.0, d->size);
    fill(d->coordinates, 0.0, d->size);
    copy(d->rest, normal, d->size);

    /* Where much cancels, a second pass makes the rest orthogonal to the last digits. */
    real gain = orthogonalize(d);
    gain = (gain < (length / CANCELLATION)) ? orthogonalize(d) : gain;
    for (int drops = 0; drops <= d->size; drops++)
    {
        const bool independent = (d->count < d->size) && (gain > (DEPENDENT * length));
        real step = ENDLESS;
        if (independent)
        {
            step = left / gain;
        }

        const int blocking = find_blocking(d, &step);
        if (!(step < ENDLESS))
        {
            return false;
        }

        own += step;
        left = independent ? greater(0.0, left - times(step, gain)) : left;
        subtract(move, independent ? step : 0.0, d->rest, d->size);
        subtract(d->multipliers, step, d->rates, d->count);
        if (blocking < 0)
        {
            append_constraint(d, length_of(d, gain), own, tag);
            return true;
        }

        drop_constraint(d, blocking);
        gain = dot(d->rest, d->rest, d->size);
    }
    return false;
}
