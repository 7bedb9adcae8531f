/*
 * A badly damped controller sends a cart from one end of its rail to the other: first alone, and then behind the guard. The cart
 * is 5% heavier than its model, and all that the firmware learns of it is an encoder's count.
 */

#include <math.h>
#include <stdint.h>
#include <stdio.h>

#include "cart.h"

#define STEPS 3000
#define DT 0.02
#define MASS 1.05

typedef struct
{
    double farthest;
    int violations;
    int corrections;
    int recoveries;
} tally;

static cart_real reckless_force(cart_real position, cart_real speed, int step)
{
    const cart_real target = ((step / 250) % 2 == 0) ? 0.95f : -0.95f;
    const cart_real force = 6 * (target - position) - speed;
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
    cart_real before = 0;
    uint32_t seed = 1;
    cart_guard guard = { 0 };
    tally seen = { 0, 0, 0, 0 };
    for (int step = 0; step < STEPS; step++)
    {
        const cart_real now = (cart_real)(round(1000 * position) / 1000);
        const cart_real reading[CART_READING_COUNT] = { [CART_READING_ENCODER] = now };
        const cart_real desired[CART_INPUT_COUNT] = { reckless_force(now, (now - before) / (cart_real)DT, step) };
        before = now;
        cart_real u[CART_INPUT_COUNT] = { desired[CART_INPUT_FORCE] };
        if (guarded && cart_guard_filter(&guard, reading, desired, u) == CART_RECOVERING)
        {
            seen.recoveries++;
        }

        /* The drag mostly pushes the cart on. With the extra mass it is as large as the model assumes. */
        const double drag = ((speed > 0) == (chance(&seed) < 0.75)) ? 0.1 : -0.1;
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
