/* ---- From readings to an estimate ---- */

/* The proof bounds the rounding of this very sum, taken from left to right. */
static real add_products(real start, const real row[], const real values[], int count)
{
    real sum = start;
    for (int j = 0; j < count; j++)
    {
        sum += times(row[j], values[j]);
    }
    return sum;
}

static void predict(const controller_guard *guard, const real reading[], real prior[])
{
    for (int i = 0; i < CONTROLLER_STATE_COUNT; i++)
    {
        const int source = (int)copied_from[i] - 1;
        const int told = (int)told_by[i] - 1;
        const real *row = &prediction[i * (CONTROLLER_STATE_COUNT + CONTROLLER_INPUT_COUNT + 1)];
        if ((told >= 0) && are_finite(&reading[told], 1))
        {
            prior[i] = reading[told];
        }
        else if (!guard->running)
        {
            prior[i] = first_prior[i];
        }
        else if (source >= CONTROLLER_STATE_COUNT)
        {
            prior[i] = guard->last_input[source - CONTROLLER_STATE_COUNT];
        }
        else if ((told >= 0) || (source >= 0))
        {
            prior[i] = guard->estimate[(told >= 0) ? i : source];
        }
        else
        {
            real sum = add_products(0.0, row, guard->estimate, CONTROLLER_STATE_COUNT);
            sum = add_products(sum, &row[CONTROLLER_STATE_COUNT], guard->last_input, CONTROLLER_INPUT_COUNT);
            prior[i] = sum + row[CONTROLLER_STATE_COUNT + CONTROLLER_INPUT_COUNT];
        }
    }
}

/* Gives whether each innovation is within its bound. One that is not finite counts as zero. */
static bool innovate(const real reading[], const real prior[], const real bounds[], real innovation[])
{
    bool explained = true;
    for (int j = 0; j < SENSOR_COUNT; j++)
    {
        const real *row = &expectation[j * (CONTROLLER_STATE_COUNT + 1)];
        innovation[j] = reading[j] - (add_products(0.0, row, prior, CONTROLLER_STATE_COUNT) + row[CONTROLLER_STATE_COUNT]);
        explained = (magnitude(innovation[j]) <= bounds[j]) && explained;
        innovation[j] = are_finite(&innovation[j], 1) ? innovation[j] : 0.0;
    }
    return explained;
}

/* Moves the estimate on by the last input and the reading. Gives whether its error is known to be within the bound. */
static bool observe(controller_guard *guard, const real reading[])
{
    real prior[CONTROLLER_STATE_COUNT] = { 0 };
    real innovation[SENSOR_COUNT] = { 0 };
    const bool whole = are_finite(reading, CONTROLLER_READING_COUNT);
    const real *first_bounds = &innovation_bounds[SENSOR_COUNT];
    predict(guard, reading, prior);
    bool explained = innovate(reading, prior, guard->running ? innovation_bounds : first_bounds, innovation) && whole;
    const bool anew = !guard->running || ((IS_WHOLE_STATE_SENSED != 0) && guard->recovered && whole);
    if (anew && guard->running)
    {
        for (int i = 0; i < CONTROLLER_STATE_COUNT; i++)
        {
            prior[i] = ((int)read_anew[i] != 0) ? first_prior[i] : prior[i];
        }
        explained = innovate(reading, prior, first_bounds, innovation) && explained;
    }

    /* A lone glitch does little harm, and one that persists is believed. */
    for (int j = 0; (j < SENSOR_COUNT) && !anew && !guard->glitched; j++)
    {
        const real most = innovation_bounds[j];
        innovation[j] = (innovation[j] > most) ? most : ((innovation[j] < -most) ? -most : innovation[j]);
    }

    const real *gain = anew ? &gains[CONTROLLER_STATE_COUNT * SENSOR_COUNT] : gains;
    for (int i = 0; i < CONTROLLER_STATE_COUNT; i++)
    {
        const real change = add_products(0.0, &gain[i * SENSOR_COUNT], innovation, SENSOR_COUNT);
        const real value = (change == 0.0) ? prior[i] : (prior[i] + change);
        const real low = estimate_bounds[i];
        const real high = estimate_bounds[CONTROLLER_STATE_COUNT + i];
        const bool within = (value >= low) && (value <= high);
        const real bounded = (value < low) ? low : ((value > high) ? high : first_prior[i]);
        guard->estimate[i] = within ? value : bounded;
        explained = within && explained;
    }

    guard->running = true;
    guard->glitched = !explained;
    if (!explained)
    {
        guard->doubt = CONTROLLER_SETTLING;
    }
    else
    {
        guard->doubt = (guard->doubt > 0) ? (guard->doubt - 1) : 0;
    }
    return explained && (guard->doubt == 0);
}
