/*
 * Counts the instructions of each call in calls.bin, and prints one count a line. Under qemu's "-icount shift=10" each instruction
 * takes 1024 ns of the board's time, in which its 25 MHz timer ticks 25.6 times.
 */

#include <stdint.h>
#include <stdio.h>

#include "plant.h"

/* Control, value and reload. It counts down. */
#define TIMER ((volatile uint32_t *)0x40000000u)

static unsigned long instructions(uint32_t start, uint32_t end)
{
    return (unsigned long)((10 * (uint64_t)(start - end) + 128) / 256);
}

int main(int argc, char *argv[])
{
    TIMER[2] = UINT32_MAX;
    TIMER[0] = 1;

    /* The second reading is an instruction too. */
    uint32_t start, end;
    __asm__ volatile("ldr %0, [%2]\n.rept 100\nnop\n.endr\nldr %1, [%2]" : "=&r"(start), "=r"(end) : "r"(&TIMER[1]));
    if (instructions(start, end) != 101)
    {
        return 1;
    }

    /* A second argument asks for a kept plan, a kept guard or a fresh guard. */
    static plant_guard guard;
    const char mode = argc > 2 ? argv[2][0] : 's';
    plant_real x[PLANT_STATE_COUNT], desired[PLANT_INPUT_COUNT], u[PLANT_INPUT_COUNT];
    FILE *calls = fopen(argv[1], "rb");
    while (fread(x, sizeof x, 1, calls) == 1 && fread(desired, sizeof desired, 1, calls) == 1)
    {
        if (mode == 'f')
        {
            guard = (plant_guard){ 0 };
        }

        start = TIMER[1];
        const bool safe = mode == 's' ? plant_try_filter(x, desired, u)
            : mode == 'p' ? plant_try_filter_with_plan(x, desired, u, &guard.plan)
            : plant_guard_filter(&guard, x, desired, u) != PLANT_RECOVERING;
        end = TIMER[1];
        if (!safe)
        {
            return 1;
        }
        printf("%lu\n", instructions(start, end));
    }
    return 0;
}
