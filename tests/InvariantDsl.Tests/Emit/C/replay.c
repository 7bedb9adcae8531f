/* Puts each state and desired input in calls.bin to every function of plant.h, and writes the answers to answers.bin. */

#include <stdio.h>
#include <string.h>

#include "plant.h"

#define N PLANT_STATE_COUNT
#define M PLANT_INPUT_COUNT

static FILE *answers;

static void put_all(const plant_real values[], int count)
{
    fwrite(values, sizeof(plant_real), (size_t)count, answers);
}

static void put(int value)
{
    const plant_real converted = (plant_real)value;
    put_all(&converted, 1);
}

int main(void)
{
    FILE *calls = fopen("calls.bin", "rb");
    answers = fopen("answers.bin", "wb");
    put_all(plant_margin, N);
    put_all(plant_reach, N);

    plant_real x[N];
    while (fread(x, sizeof x, 1, calls) == 1)
    {
        const plant_real depth = plant_depth(x);
        put(plant_contains(x));
        put_all(&depth, 1);
#if M > 0
        static plant_plan plan;
        static plant_guard guard;
        plant_real desired[M], u[M];
        if (fread(desired, sizeof desired, 1, calls) != 1)
        {
            return 1;
        }

        put(plant_is_safe(x, desired));
        put(plant_try_filter(x, desired, u));
        put_all(u, M);
        put(plant_is_safe(x, u));
        put(plant_try_get_input(x, u));
        put_all(u, M);
        memcpy(u, desired, sizeof u);
        put(plant_try_filter_with_plan(x, u, u, &plan));
        put_all(u, M);
        memcpy(u, desired, sizeof u);
        put((int)plant_guard_filter(&guard, x, u, u));
        put_all(u, M);
#endif
#if M == 1
        plant_real low[PLANT_MAX_INTERVAL_COUNT], high[PLANT_MAX_INTERVAL_COUNT];
        const int count = plant_get_safe_intervals(x, low, high);
        put(count);
        put_all(low, count);
        put_all(high, count);
#endif
    }

    return fclose(calls) | fclose(answers);
}
