/*
 * A badly damped controller sends a cart from one end of its rail to the other: first alone, and then behind the guard. The cart
 * is 10% heavier than its model, and its sensors are off by up to 2 mm and 3 mm/s.
 */

#include <math.h>
#include <stdint.h>
#include <stdio.h>

#include "cart.h"

#define STEPS 3000
#define DT 0.02
#define MASS 1.1

typedef struct
{
    double farthest;
    int violations;
    int corrections;
    int recoveries;
} tally;

static cart_real reckless_force(const cart_real x[], int step)
{
    const cart_real target = ((step / 250) % 2 == 0) ? 0.95f : -0.95f;
    const cart_real force = 6 * (target - x[CART_STATE_POSITION]) - x[CART_STATE_SPEED];
    return force > 2 ? 2 : force < -2 ? -2 : force;
}

/* Evenly between -1 and 1. */
static double chance(uint32_t *seed)
{
    *seed = *seed * 1664525u + 1013904223u;
    return *seed / 2147483648.0 - 1;
}

static tally run(bool guarded)
{
    /* The plant is simulated in doubles, and the controller is handed the nearest values of its own type. */
    double position = 0;
    double speed = 0;
    uint32_t seed = 1;
    cart_guard guard = { 0 };
    tally seen = { 0, 0, 0, 0 };
    for (int step = 0; step < STEPS; step++)
    {
        cart_real x[CART_STATE_COUNT];
        x[CART_STATE_POSITION] = (cart_real)(position + 0.002 * chance(&seed));
        x[CART_STATE_SPEED] = (cart_real)(speed + 0.003 * chance(&seed));
        const cart_real desired[CART_INPUT_COUNT] = { reckless_force(x, step) };
        cart_real u[CART_INPUT_COUNT] = { desired[CART_INPUT_FORCE] };
        if (guarded && cart_guard_filter(&guard, x, desired, u) == CART_RECOVERING)
        {
            seen.recoveries++;
        }

        /* The drag is always as large as the model assumes, and mostly pushes the cart on. */
        const double drag = ((speed > 0) == (chance(&seed) < 0.75)) ? 0.2 : -0.2;
        const double acceleration = ((double)u[CART_INPUT_FORCE] + drag) / MASS;
        position += DT * speed + DT * DT / 2 * acceleration;
        speed += DT * acceleration;

        seen.farthest = fmax(seen.farthest, fabs(position));
        seen.violations += fabs(position) > 1 || fabs(speed) > 1.5;
        seen.corrections += u[CART_INPUT_FORCE] != desired[CART_INPUT_FORCE];
    }
    return seen;
}

static void report(const char *title, tally seen)
{
    printf("%-18s %4d of %d steps break a limit; the cart gets %4d mm from the middle; %d inputs corrected, %d recovering\n",
        title, seen.violations, STEPS, (int)(1000 * seen.farthest), seen.corrections, seen.recoveries);
}

int main(void)
{
    const tally alone = run(false);
    const tally guarded = run(true);
    printf("%d-bit reals, %d bytes of tables\n", (int)(8 * sizeof(cart_real)), CART_TABLE_BYTES);
    report("Without the guard:", alone);
    report("With the guard:", guarded);
    return guarded.violations == 0 ? 0 : 1;
}
