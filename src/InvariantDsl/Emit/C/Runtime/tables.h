/* Stands in for the sizes and tables that the emitter writes, so that controller.c compiles where it is. */

#define BLOCK_STATES 4
#define BLOCK_KNOWN 6
#define BLOCK_INPUTS 2
#define ACTIVE_ROWS 3
#define LIFTED_LENGTH 7
#define LIFTED_UNKNOWNS 5
#define LIFTED_ROWS 32
#define LIFTED_LISTED 32
#define UNKNOWNS 7
#define TRIANGLE 28
#define SENSOR_COUNT 2
#define IS_WHOLE_STATE_SENSED 0
#define CELL_LIST 144
#define SHORTLIST 16
#define TILE_ROWS 16
#define LONE_TABLE (&polytope_blocks[0])
#define SUBSYSTEM_COUNT 1
#define POLYTOPE_BLOCK_COUNT 1
#define SUBSYSTEM_PLAN 9

typedef struct
{
    int state_count, known_count, input_count, piece_count, split_count, tree_depth, admissible_leaf, envelope_leaf;
    real slack;
    const real *domain, *split_thresholds, *state_planes, *input_boxes, *cell_planes;
    const real *inverse_widths, *next_widths, *steering;
    const uint_least16_t *split_axes, *split_children, *leaf_piece_starts, *leaf_pieces, *piece_starts, *piece_planes;
    const uint_least16_t *leaf_cell_starts, *leaf_cells, *cell_boxes, *group_starts, *group_planes;
    const uint_least16_t *product_starts, *product_states, *plane_facets;
} polytope_block;

typedef struct
{
    int state_count, input_count, plan_length, plan_memory, row_count, guard_count, cell_count, guard_scans, guard_steps;
    real slack;
    const real *domain, *bounds, *normals, *ranges, *dynamics, *backup, *input_boxes, *cell_planes, *scales, *widths, *steering;
    const uint_least16_t *cell_starts;
} lifted_block;

extern const polytope_block polytope_blocks[];
extern const lifted_block lifted_blocks[];
extern const uint_least16_t part_starts[], factor_starts[], factor_blocks[], variable_starts[], variables[];
extern const uint_least16_t bound_starts[], plan_starts[];
extern const real part_bounds[];
extern const uint_least8_t copied_from[], told_by[], read_anew[];
extern const real first_prior[], prediction[], expectation[], gains[], innovation_bounds[], estimate_bounds[];
