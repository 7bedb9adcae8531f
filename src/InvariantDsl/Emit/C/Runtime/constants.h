/*
 * Stands in for what the emitter writes into the header, so that controller.c compiles where it is.
 * The emitter resolves each "#if HAS_...", and leaves out every definition that nothing uses.
 */

#ifndef HAS_LONE_TABLE
#define HAS_LONE_TABLE 0
#endif
#define HAS_POLYTOPE_BLOCKS (!HAS_LONE_TABLE)
#define HAS_LIFTED_BLOCKS (!HAS_LONE_TABLE)
#define HAS_INPUTS 1
#define HAS_ONE_INPUT 1
#define HAS_COUPLED_PLANES 1
#define HAS_PRODUCTS 1
#define HAS_SENSORS 1
#define HAS_SINGLE_PRECISION 0

typedef double controller_real;

#define CONTROLLER_STATE_COUNT 4
#define CONTROLLER_INPUT_COUNT 1
#define CONTROLLER_PLAN_LENGTH 9
#define CONTROLLER_READING_COUNT 2
#define CONTROLLER_SETTLING 10
