/* Puts each reading and desired input in calls.bin to one guard, and writes its outcome, input and estimate to answers.bin. */

#include <stdio.h>

#include "plant.h"

int main(void)
{
    FILE *calls = fopen("calls.bin", "rb"), *answers = fopen("answers.bin", "wb");
    plant_guard guard = { 0 };
    plant_real reading[PLANT_READING_COUNT], u[PLANT_INPUT_COUNT];
    fwrite(plant_estimate_error, sizeof plant_estimate_error, 1, answers);
    while (fread(reading, sizeof reading, 1, calls) == 1 && fread(u, sizeof u, 1, calls) == 1)
    {
        const plant_real outcome = (plant_real)plant_guard_filter(&guard, reading, u, u);
        fwrite(&outcome, sizeof outcome, 1, answers);
        fwrite(u, sizeof u, 1, answers);
        fwrite(guard.estimate, sizeof guard.estimate, 1, answers);
    }

    return fclose(calls) | fclose(answers);
}
