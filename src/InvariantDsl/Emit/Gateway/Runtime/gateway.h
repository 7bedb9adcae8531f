/* The controller in doubles and behind few functions, for callers that do not read C headers. */

#include <stddef.h>

/* Two controllers in one process may have the same names, and each must call its own functions. */
#if defined(__GNUC__) && !defined(_WIN32)
#pragma GCC visibility push(hidden)
#endif

#include "controller.h"

#if HAS_EXPORTS
#if defined(_WIN32)
#define EXPORTED __declspec(dllexport)
#elif defined(__GNUC__)
#define EXPORTED __attribute__((visibility("default")))
#else
#define EXPORTED
#endif
#else
#define EXPORTED
#endif

#if HAS_SENSORS
#define SEEN_LENGTH CONTROLLER_READING_COUNT
#else
#define SEEN_LENGTH CONTROLLER_STATE_COUNT
#endif

/* The length of a question's first argument, and room for either argument. */
#define FIRST_LENGTH(question) (((question) == ASK_GUARD) ? SEEN_LENGTH : CONTROLLER_STATE_COUNT)
#define ARGUMENT_ROOM (CONTROLLER_STATE_COUNT + SEEN_LENGTH + CONTROLLER_INPUT_COUNT)

/* The callers have the same numbers. */
enum { ASK_CONTAINS, ASK_DEPTH, ASK_IS_SAFE, ASK_TRY_FILTER, ASK_GUARD };

/* Gives a truth value, a depth or an outcome. What the question does not use may be null. */
EXPORTED double gateway_answer(int question, const double x[], const double desired[], double u[], void *guard);

#if HAS_EXPORTS
/* The same for so many rows, each with a guard of its own. */
EXPORTED void gateway_answer_rows(
    int question, size_t rows, const double x[], const double desired[], double answers[], double u[], void *guards);
#endif

#if HAS_INPUTS
EXPORTED size_t gateway_guard_bytes(void);
#if HAS_SENSORS
EXPORTED void gateway_read_estimates(size_t rows, const void *guards, double estimates[]);
#endif
#endif

#if defined(__GNUC__) && !defined(_WIN32)
#pragma GCC visibility pop
#endif
