/* ---- Blocks: each is the controller of some states and inputs ---- */

static bool block_contains(int block, const real x[])
{
#if HAS_POLYTOPE_BLOCKS && HAS_LIFTED_BLOCKS
    if (block < POLYTOPE_BLOCK_COUNT)
    {
        return polytopes_contain(&polytope_blocks[block], x);
    }
    return lifted_contains(&lifted_blocks[block - POLYTOPE_BLOCK_COUNT], x);
#elif HAS_LIFTED_BLOCKS
    return lifted_contains(&lifted_blocks[block], x);
#else
    return polytopes_contain(&polytope_blocks[block], x);
#endif
}

static bool block_accepts(int block, const real x[], const real u[])
{
#if HAS_POLYTOPE_BLOCKS && HAS_LIFTED_BLOCKS
    if (block < POLYTOPE_BLOCK_COUNT)
    {
        return polytopes_accept(&polytope_blocks[block], x, u);
    }
    return lifted_accepts(&lifted_blocks[block - POLYTOPE_BLOCK_COUNT], x, u);
#elif HAS_LIFTED_BLOCKS
    return lifted_accepts(&lifted_blocks[block], x, u);
#else
    return polytopes_accept(&polytope_blocks[block], x, u);
#endif
}

#if HAS_LIFTED_BLOCKS
/* How many numbers a block keeps from one step to the next. */
static int block_plan_memory(int block)
{
#if HAS_POLYTOPE_BLOCKS
    return (block < POLYTOPE_BLOCK_COUNT) ? 0 : lifted_blocks[block - POLYTOPE_BLOCK_COUNT].plan_memory;
#else
    return lifted_blocks[block].plan_memory;
#endif
}

/* The goal is finite. It takes the plan of the step before, or zeros, and leaves the next one. */
static bool block_try_filter(int block, const real x[], const real goal[], real u[], real plan[])
{
#if HAS_POLYTOPE_BLOCKS
    if (block < POLYTOPE_BLOCK_COUNT)
    {
        return polytopes_try_filter(&polytope_blocks[block], x, goal, u);
    }
    return lifted_try_filter(&lifted_blocks[block - POLYTOPE_BLOCK_COUNT], x, goal, u, plan);
#else
    return lifted_try_filter(&lifted_blocks[block], x, goal, u, plan);
#endif
}
#endif

static void block_admit(int block, const real x[], const real goal[], real u[])
{
#if HAS_POLYTOPE_BLOCKS && HAS_LIFTED_BLOCKS
    if (block < POLYTOPE_BLOCK_COUNT)
    {
        polytopes_admit(&polytope_blocks[block], x, goal, u);
        return;
    }
    lifted_admit(&lifted_blocks[block - POLYTOPE_BLOCK_COUNT], x, goal, u);
#elif HAS_LIFTED_BLOCKS
    lifted_admit(&lifted_blocks[block], x, goal, u);
#else
    polytopes_admit(&polytope_blocks[block], x, goal, u);
#endif
}

static int block_add_intervals(int block, const real x[], real low[], real high[], int count)
{
#if HAS_POLYTOPE_BLOCKS && HAS_LIFTED_BLOCKS
    if (block < POLYTOPE_BLOCK_COUNT)
    {
        return polytopes_add_intervals(&polytope_blocks[block], x, low, high, count);
    }
    return lifted_add_intervals(&lifted_blocks[block - POLYTOPE_BLOCK_COUNT], x, low, high, count);
#elif HAS_LIFTED_BLOCKS
    return lifted_add_intervals(&lifted_blocks[block], x, low, high, count);
#else
    return polytopes_add_intervals(&polytope_blocks[block], x, low, high, count);
#endif
}

static real block_depth(int block, const real x[])
{
#if HAS_POLYTOPE_BLOCKS && HAS_LIFTED_BLOCKS
    if (block < POLYTOPE_BLOCK_COUNT)
    {
        return polytopes_depth(&polytope_blocks[block], x);
    }
    return lifted_depth(&lifted_blocks[block - POLYTOPE_BLOCK_COUNT], x);
#elif HAS_LIFTED_BLOCKS
    return lifted_depth(&lifted_blocks[block], x);
#else
    return polytopes_depth(&polytope_blocks[block], x);
#endif
}

#if HAS_LIFTED_BLOCKS
static bool block_guard(int block, const real x[], const real goal[], real u[], real plan[], bool thorough, real *cost)
{
#if HAS_POLYTOPE_BLOCKS
    if (block < POLYTOPE_BLOCK_COUNT)
    {
        return polytopes_guard(&polytope_blocks[block], x, goal, u, cost);
    }
    return lifted_guard(&lifted_blocks[block - POLYTOPE_BLOCK_COUNT], x, goal, u, plan, thorough, cost);
#else
    return lifted_guard(&lifted_blocks[block], x, goal, u, plan, thorough, cost);
#endif
}
#endif
