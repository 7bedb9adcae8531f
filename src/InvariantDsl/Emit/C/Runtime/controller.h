#ifndef CONTROLLER_H
#define CONTROLLER_H

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

#include "constants.h"

/* The margin rho that the method kept on each state, and zero where it kept none. */
extern const controller_real controller_margin[CONTROLLER_STATE_COUNT];

/* How far from zero the promise reaches along each state; infinite where the safe set is bounded. */
extern const controller_real controller_reach[CONTROLLER_STATE_COUNT];

#if HAS_SENSORS
/* The most by which the guard's estimate differs from the true state, while the promise holds. */
extern const controller_real controller_estimate_error[CONTROLLER_STATE_COUNT];

#endif
/* Whether the limits can be kept for ever from the state x. One that is not finite is never in the set. */
bool controller_contains(const controller_real x[]);

/* How deep x lies in the set, as a share of the way to its middle: positive inside, at most 1, and negative outside. */
controller_real controller_depth(const controller_real x[]);

#if HAS_INPUTS
/*
 * Finds the safe input nearest the desired one, which comes back unchanged if it is safe, and counts as zero if it is not
 * finite. Returns whether u is safe, as it is for every state in the safe set; if not, u is the nearest admissible input.
 * u is always finite, and may be the same memory as x or desired.
 */
bool controller_try_filter(const controller_real x[], const controller_real desired[], controller_real u[]);

/* What the filter keeps from one step to the next. Start with all zeros, and use one for each plant. */
typedef struct
{
#if HAS_LIFTED_BLOCKS
    controller_real memory[CONTROLLER_PLAN_LENGTH];
#else
    controller_real memory[1]; /* Every state of this set has a proved input in the tables, so nothing is kept. */
#endif
} controller_plan;

/* The filter for a control loop. Once it has returned true, it never returns false while the plant follows the model. */
bool controller_try_filter_with_plan(
    const controller_real x[], const controller_real desired[], controller_real u[], controller_plan *plan);

/* What the guard keeps from one step to the next. Start with all zeros, and use one for each plant. */
typedef struct
{
    controller_real last_input[CONTROLLER_INPUT_COUNT];
    controller_plan plan;
#if HAS_SENSORS
    controller_real estimate[CONTROLLER_STATE_COUNT]; /* Of the state at the last call. */
    long doubt;                                       /* The explained readings that the promise still waits for. */
    bool running;
    bool glitched;
    bool recovered;
#endif
} controller_guard;

typedef enum
{
    CONTROLLER_PASSED = 0,    /* u is the desired input, bit for bit. It is safe. */
    CONTROLLER_CORRECTED = 1, /* u is another safe input. */
    CONTROLLER_RECOVERING = 2 /* No input is known to be safe. u is admissible, and leads back towards the set. */
} controller_outcome;

#if HAS_SENSORS
/*
 * The filter for a real machine: it estimates the state from this step's reading, keeps the plant a reserve inside the set, acts
 * early and smoothly, and from outside steers back. Apply each u. After a proper start, while the plant follows the model, it
 * never gives CONTROLLER_RECOVERING. u is always finite, and may be the same memory as reading or desired.
 */
controller_outcome controller_guard_filter(
    controller_guard *guard, const controller_real reading[], const controller_real desired[], controller_real u[]);
#else
/*
 * The filter for a real machine: it keeps the plant a reserve inside the set, acts early and smoothly, and from outside steers
 * back. Inside the set, while the plant follows the model, it never gives CONTROLLER_RECOVERING. u is always finite, and may be
 * the same memory as x or desired.
 */
controller_outcome controller_guard_filter(
    controller_guard *guard, const controller_real x[], const controller_real desired[], controller_real u[]);
#endif

/* The filter for a desired input of zero. */
bool controller_try_get_input(const controller_real x[], controller_real u[]);

/* Whether the input is admissible, and leads from the state into the safe set under every disturbance. */
bool controller_is_safe(const controller_real x[], const controller_real u[]);
#endif

#if HAS_ONE_INPUT
/*
 * Finds the safe inputs, as closed intervals that are apart and in ascending order, and returns how many there are: at least
 * one for every state in the safe set. low and high each need room of their own for CONTROLLER_MAX_INTERVAL_COUNT ends.
 */
int controller_get_safe_intervals(const controller_real x[], controller_real low[], controller_real high[]);
#endif

#ifdef __cplusplus
}
#endif

#endif
