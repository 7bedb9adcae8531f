/* ---- The guard's rules: keep a reserve of depth, and ease towards it ---- */

/* Where a block's steering numbers stand. The inputs' low ends, high ends and scales follow. */
#define RESERVE 0
#define RATE 1
#define PACE 2
#define INPUT_RANGES 3

/* A row must hold, or keep the reserve, or ease. The last two may give way. */
#define MUST 0
#define KEEP 1
#define EASE 2

/* To give way by a pace costs each rule as much as to move an input by so many scales. */
#define KEEP_STIFFNESS 80.0
#define EASE_STIFFNESS 32.0

/* A rule is met to within a pace over this. */
#define RESOLUTION 4000.0

/* Where all the reserve is spent, it is won back at this many times the easing's rate. */
#define HASTE 4.0

/* The cost of a cell whose limits cannot be met. */
#define FORFEIT 1000000000.0

/* The nearest point to the goal, over the inputs, the plan if there is one, and how far the two rules give way. */
typedef struct
{
    least_distance active;
    const real *numbers;
    int inputs;
    real reserve;
    real hold;
    real aim;
    real haste;
    real leeway;
    real keep_give;
    real ease_give;

    /* The row that falls shortest of those that have been weighed, or -1; by how much; and of which rule. */
    int worst;
    int rule;
    real shortfall;

    /* In units of cost: the way from the goal, the last step on it, and the next row's normal. */
    real way[UNKNOWNS];
    real step[UNKNOWNS];
    real normal[UNKNOWNS];
} search;

static inline real input_scale(const search *s, int j)
{
    return s->numbers[INPUT_RANGES + (2 * s->inputs) + j];
}

/* How far a rule gives way for a unit of cost. */
static inline real give_unit(const search *s, int rule)
{
    return s->numbers[PACE] / ((rule == KEEP) ? KEEP_STIFFNESS : EASE_STIFFNESS);
}

static void clear_worst(search *s)
{
    s->worst = -1;
    s->shortfall = 0.0;
    fill(s->normal, 0.0, s->active.size);
}

/* Puts u at the goal, within the range of all inputs: a goal far beyond it would outweigh the rules. */
static void start_search(search *s, const real numbers[], int inputs, int plan_length, const real goal[], real u[])
{
    s->active.size = inputs + plan_length + 2;
    s->active.count = 0;
    s->active.own_root = plan_length == 0;
    s->numbers = numbers;
    s->inputs = inputs;
    s->reserve = numbers[RESERVE];
    s->hold = 1.0 - numbers[RATE];
    s->aim = times(numbers[RATE], numbers[RESERVE]);
    s->haste = (s->reserve > 0.0) ? ((lesser(1.0, times(HASTE, numbers[RATE])) - numbers[RATE]) / s->reserve) : 0.0;
    s->leeway = (numbers[PACE] / RESOLUTION) + times(8.0, NOISE);
    s->keep_give = s->leeway;
    s->ease_give = s->leeway;
    s->rule = MUST;
    fill(s->active.tags, 0.0, s->active.size);
    fill(s->way, 0.0, s->active.size);
    clear_worst(s);
    clamp(u, goal, &numbers[INPUT_RANGES], &numbers[INPUT_RANGES + inputs], inputs);
}

static inline real note(search *s, int row, int rule, real shortfall)
{
    if (shortfall > s->shortfall)
    {
        s->worst = row;
        s->rule = rule;
        s->shortfall = shortfall;
    }
    return shortfall;
}

/* The depth that easing asks of a row's successor, and the one that keeping asks. */
static inline real eased_depth(const search *s, real depth)
{
    return times(s->hold, depth) + s->aim;
}

static inline real kept_depth(const search *s, real depth, real eased)
{
    const real spent = s->reserve - depth;
    return ((spent > 0.0) && (depth >= 0.0)) ? (eased + times(times(s->haste, spent), spent)) : s->reserve;
}

static inline real give_so_far(const search *s, int rule)
{
    return (rule == MUST) ? 0.0 : ((rule == KEEP) ? s->keep_give : s->ease_give);
}

/*
 * Gives the depth by which a row falls short of the rules, or zero. It has a depth now, and at the successor some room left
 * of its width. Keeping is about the worst disturbance, and easing about the middle one, which has the allowance to spare.
 */
static inline real weigh(search *s, int row, real depth, real left, real width, real allowance)
{
    const real eased = eased_depth(s, depth);
    const real keep = times(kept_depth(s, depth, eased) - s->keep_give, width) - left;
    const real ease = (times(eased - s->ease_give, width) + times(eased - 1.0, allowance)) - left;
    if ((keep > 0.0) && (keep >= ease))
    {
        return note(s, row, KEEP, keep / width);
    }
    return (ease > 0.0) ? note(s, row, EASE, ease / width) : 0.0;
}

/* Moves u to meet the worst row, whose normal has been set. Gives false if it cannot be met. */
static bool try_meet(search *s, real tag, real u[])
{
    const int size = s->active.size;
    real excess = s->shortfall;
    if (s->rule != MUST)
    {
        s->normal[(size - 3) + s->rule] = -give_unit(s, s->rule);
        excess += s->leeway;
    }

    if (!try_add_constraint(&s->active, s->normal, excess, tag, s->step))
    {
        return false;
    }

    subtract(s->way, -1.0, s->step, size);
    for (int j = 0; j < s->inputs; j++)
    {
        u[j] += times(input_scale(s, j), s->step[j]);
    }
    s->keep_give = s->leeway + times(give_unit(s, KEEP), s->way[size - 2]);
    s->ease_give = s->leeway + times(give_unit(s, EASE), s->way[size - 1]);
    clear_worst(s);
    return true;
}

static inline real search_cost(const search *s)
{
    return dot(s->way, s->way, s->active.size);
}

/* Makes a side of the box the worst row, with its normal, if u is beyond one. */
static bool is_beyond_box(search *s, const real box[], const real u[])
{
    for (int j = 0; j < s->inputs; j++)
    {
        const real beyond = (u[j] < box[j]) ? (box[j] - u[j]) : (u[j] - box[s->inputs + j]);
        if (beyond > times(ON_SIDE, input_scale(s, j)))
        {
            s->normal[j] = (u[j] < box[j]) ? -1.0 : 1.0;
            (void)note(s, j, MUST, beyond / input_scale(s, j));
            return true;
        }
    }
    return false;
}
