#include "controller.h"

#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

#include "guards.h"

typedef controller_real real;

#include "tables.h"

#include "tolerances.h"

#include "arithmetic.c"

#include "goals.c"

#include "membership.c"

#if HAS_PRODUCTS
#include "products.c"
#endif

#include "cells.c"

#include "active_set.c"

#include "projection.c"

#include "filter.c"

#include "least_distance.c"

#include "steering.c"

#include "cell_steering.c"

#include "cell_guard.c"

#if !HAS_LONE_TABLE
#include "lifted_tests.c"

#include "lifted_projection.c"

#include "lifted_queries.c"

#include "lifted_depth.c"

#include "lifted_steering.c"

#include "lifted_guard.c"

#include "blocks.c"

#include "composed_membership.c"

#include "composed_filter.c"

#include "composed_guard.c"

#include "composed_intervals.c"
#endif

#if HAS_SENSORS
#include "observer.c"

#endif
/* ---- What the header declares ---- */

bool controller_contains(const controller_real x[])
{
#if HAS_LONE_TABLE
    return polytopes_contain(LONE_TABLE, x);
#else
    return whole_contains(x);
#endif
}

controller_real controller_depth(const controller_real x[])
{
#if HAS_LONE_TABLE
    const real depth = are_finite(x, CONTROLLER_STATE_COUNT) ? polytopes_depth(LONE_TABLE, x) : -ENDLESS;
#else
    const real depth = are_finite(x, CONTROLLER_STATE_COUNT) ? whole_depth(x) : -ENDLESS;
#endif

    /* On the edge, the proved test decides. */
    return controller_contains(x) ? ((depth > NOISE) ? depth : NOISE) : ((depth < -NOISE) ? depth : -NOISE);
}

#if HAS_INPUTS
#if HAS_SENSORS
static controller_outcome guard_estimate(controller_guard *guard, const real x[], const real desired[], real u[])
#else
controller_outcome controller_guard_filter(
    controller_guard *guard, const controller_real x[], const controller_real desired[], controller_real u[])
#endif
{
    /* The work is done on copies, so that u may be the same memory as another argument. */
    const bool is_seen = are_finite(x, CONTROLLER_STATE_COUNT);
    real goal[CONTROLLER_INPUT_COUNT] = { 0 };
    real last[CONTROLLER_INPUT_COUNT] = { 0 };
    real chosen[CONTROLLER_INPUT_COUNT] = { 0 };
    bool safe = true;
    set_goal(goal, desired, CONTROLLER_INPUT_COUNT);
    set_goal(last, guard->last_input, CONTROLLER_INPUT_COUNT);

#if HAS_LONE_TABLE
    if (is_seen)
    {
        real cost = 0.0;
        copy(chosen, last, CONTROLLER_INPUT_COUNT);
        safe = polytopes_guard(LONE_TABLE, x, goal, chosen, &cost);
    }
    else
    {
        polytopes_admit(LONE_TABLE, x, last, chosen);
        safe = false;
    }
#else
    for (int subsystem = 0; subsystem < SUBSYSTEM_COUNT; subsystem++)
    {
#if HAS_LIFTED_BLOCKS
        safe = guard_subsystem(subsystem, x, goal, last, chosen, &guard->plan.memory[plan_starts[subsystem]]) && safe;
#else
        safe = guard_subsystem(subsystem, x, goal, last, chosen) && safe;
#endif
    }
#endif

    /* A lost reading is bridged by the last input once, and then by zero. */
    const bool passed = safe && are_equal(chosen, desired, CONTROLLER_INPUT_COUNT);
    for (int j = 0; j < CONTROLLER_INPUT_COUNT; j++)
    {
        guard->last_input[j] = is_seen ? chosen[j] : 0.0;
        chosen[j] = passed ? desired[j] : chosen[j];
    }
    copy(u, chosen, CONTROLLER_INPUT_COUNT);
    if (!safe)
    {
        return CONTROLLER_RECOVERING;
    }
    return passed ? CONTROLLER_PASSED : CONTROLLER_CORRECTED;
}

#if HAS_SENSORS
controller_outcome controller_guard_filter(
    controller_guard *guard, const controller_real reading[], const controller_real desired[], controller_real u[])
{
    const bool trusted = observe(guard, reading);
    const controller_outcome outcome = guard_estimate(guard, guard->estimate, desired, u);
    guard->recovered = !trusted || (outcome == CONTROLLER_RECOVERING);
    return trusted ? outcome : CONTROLLER_RECOVERING;
}

#endif
bool controller_try_filter(const controller_real x[], const controller_real desired[], controller_real u[])
{
#if HAS_LONE_TABLE
    return polytopes_try_filter(LONE_TABLE, x, desired, u);
#elif HAS_LIFTED_BLOCKS
    real blank[CONTROLLER_PLAN_LENGTH] = { 0 };
    return whole_try_filter(x, desired, u, blank);
#else
    return whole_try_filter(x, desired, u);
#endif
}

bool controller_try_filter_with_plan(
    const controller_real x[], const controller_real desired[], controller_real u[], controller_plan *plan)
{
#if HAS_LIFTED_BLOCKS
    return whole_try_filter(x, desired, u, plan->memory);
#else
    (void)plan;
    return controller_try_filter(x, desired, u);
#endif
}

bool controller_try_get_input(const controller_real x[], controller_real u[])
{
    const real zeros[CONTROLLER_INPUT_COUNT] = { 0 };
    return controller_try_filter(x, zeros, u);
}

bool controller_is_safe(const controller_real x[], const controller_real u[])
{
#if HAS_LONE_TABLE
    return polytopes_accept(LONE_TABLE, x, u);
#else
    return whole_accepts(x, u);
#endif
}
#endif

#if HAS_ONE_INPUT
int controller_get_safe_intervals(const controller_real x[], controller_real low[], controller_real high[])
{
    /* The state is copied, since it may be the same memory as the ends. */
    real state[CONTROLLER_STATE_COUNT];
    copy(state, x, CONTROLLER_STATE_COUNT);
#if HAS_LONE_TABLE
    return polytopes_add_intervals(LONE_TABLE, state, low, high, 0);
#else
    return whole_intervals(state, low, high);
#endif
}
#endif
