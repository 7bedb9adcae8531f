#include <gateway.h>

#include <controller.c>

static void gateway_narrow(controller_real to[], const double from[], int count)
{
    for (int j = 0; j < count; j++)
    {
        to[j] = (controller_real)from[j];
    }
}

#if HAS_INPUTS
static void gateway_widen(double to[], const controller_real from[], int count)
{
    for (int j = 0; j < count; j++)
    {
        to[j] = (double)from[j];
    }
}

size_t gateway_guard_bytes(void)
{
    return sizeof(controller_guard);
}

#if HAS_SENSORS
void gateway_read_estimates(size_t rows, const void *guards, double estimates[])
{
    for (size_t row = 0; row < rows; row++)
    {
        const controller_guard *guard = (const controller_guard *)guards + row;
        gateway_widen(&estimates[row * CONTROLLER_STATE_COUNT], guard->estimate, CONTROLLER_STATE_COUNT);
    }
}

#endif
#endif
double gateway_answer(int question, const double x[], const double desired[], double u[], void *guard)
{
    controller_real first[ARGUMENT_ROOM];
    gateway_narrow(first, x, FIRST_LENGTH(question));
#if HAS_INPUTS
    if (question >= ASK_IS_SAFE)
    {
        controller_real input[CONTROLLER_INPUT_COUNT];
        gateway_narrow(input, desired, CONTROLLER_INPUT_COUNT);
        if (question == ASK_IS_SAFE)
        {
            return controller_is_safe(first, input);
        }

        const int answer = (question == ASK_GUARD)
            ? (int)controller_guard_filter((controller_guard *)guard, first, input, input)
            : (int)controller_try_filter(first, input, input);
        gateway_widen(u, input, CONTROLLER_INPUT_COUNT);
        return answer;
    }

#else
    (void)desired;
    (void)u;
    (void)guard;
#endif
    return (question == ASK_DEPTH) ? (double)controller_depth(first) : (double)controller_contains(first);
}

#if HAS_EXPORTS
void gateway_answer_rows(
    int question, size_t rows, const double x[], const double desired[], double answers[], double u[], void *guards)
{
    for (size_t row = 0; row < rows; row++)
    {
        const double *first = &x[row * (size_t)FIRST_LENGTH(question)];
#if HAS_INPUTS
        const size_t at = row * CONTROLLER_INPUT_COUNT;
        answers[row] = gateway_answer(
            question, first, desired ? &desired[at] : NULL, u ? &u[at] : NULL, guards ? (controller_guard *)guards + row : NULL);
#else
        answers[row] = gateway_answer(question, first, desired, u, guards);
#endif
    }
}
#endif
