/* Prints the microseconds of processor time per call of the filter and of the guard, over the calls on standard input. */

#include <stdio.h>
#include <time.h>

#include "plant.h"

#define MOST_CALLS 10000
#define WIDTH (PLANT_STATE_COUNT + PLANT_INPUT_COUNT)

static plant_real calls[MOST_CALLS][WIDTH];

int main(void)
{
    int count = 0;
    for (double call[WIDTH]; (count < MOST_CALLS) && (fread(call, sizeof call, 1, stdin) == 1); count++)
    {
        for (int j = 0; j < WIDTH; j++)
        {
            calls[count][j] = (plant_real)call[j];
        }
    }

    plant_real u[PLANT_INPUT_COUNT];
    plant_guard guard = { 0 };
    const clock_t start = clock();
    for (int k = 0; k < count; k++)
    {
        plant_try_filter(calls[k], &calls[k][PLANT_STATE_COUNT], u);
    }

    const clock_t middle = clock();
    for (int k = 0; k < count; k++)
    {
        plant_guard_filter(&guard, calls[k], &calls[k][PLANT_STATE_COUNT], u);
    }

    const double scale = 1e6 / CLOCKS_PER_SEC / count;
    printf("%f %f\n", scale * (double)(middle - start), scale * (double)(clock() - middle));
    return 0;
}
