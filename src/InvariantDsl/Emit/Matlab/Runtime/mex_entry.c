/* [answers, u, guards, estimates] = gateway(question, x, desired, guards), or bytes = gateway() for the size of a guard. */

#include <mex.h>

#include <gateway.h>

/* One vector, or a matrix with a vector in each row. */
typedef struct
{
    const double *values;
    size_t rows;
    int length;
} vectors;

static vectors vectors_in(const mxArray *array, int length, const char *name)
{
    if (!mxIsDouble(array) || mxIsComplex(array) || mxIsSparse(array))
    {
        mexErrMsgIdAndTxt("invariantdsl:type", "%s must hold real numbers.", name);
    }

    const size_t rows = mxGetM(array), columns = mxGetN(array);
    const bool is_column = (rows == (size_t)length) && (columns == 1);
    if ((mxGetNumberOfDimensions(array) != 2) || (!is_column && (columns != (size_t)length)))
    {
        mexErrMsgIdAndTxt(
            "invariantdsl:shape", "%s must be a vector of length %d, or a matrix with one in each row, but is %.0f-by-%.0f%s.",
            name, length, (double)rows, (double)mxGetDimensions(array)[1],
            (mxGetNumberOfDimensions(array) == 2) ? "" : " with more dimensions");
    }

    const vectors found = { mxGetPr(array), is_column ? 1 : rows, length };
    return found;
}

/* A lone vector serves every row. */
static void get_row(vectors from, size_t row, double to[])
{
    for (int j = 0; j < from.length; j++)
    {
        to[j] = from.values[((from.rows == 1) ? 0 : row) + ((size_t)j * from.rows)];
    }
}

static void set_row(mxArray *to, size_t rows, size_t row, const double from[], int length)
{
    for (int j = 0; j < length; j++)
    {
        mxGetPr(to)[row + ((size_t)j * rows)] = from[j];
    }
}

static mxArray *new_rows(size_t rows, int length, bool is_column)
{
    return is_column ? mxCreateDoubleMatrix((mwSize)length, 1, mxREAL)
                     : mxCreateDoubleMatrix((mwSize)rows, (mwSize)length, mxREAL);
}

void mexFunction(int result_count, mxArray *results[], int count, const mxArray *arguments[])
{
#if HAS_INPUTS
    if (count == 0)
    {
        results[0] = mxCreateDoubleScalar((double)gateway_guard_bytes());
        return;
    }

#endif
    const int question = (count < 2) ? -1 : (int)mxGetScalar(arguments[0]);
    if ((question < 0) || (question > ASK_GUARD) || (count != 2 + (question >= ASK_IS_SAFE) + (question == ASK_GUARD)))
    {
        mexErrMsgIdAndTxt("invariantdsl:call", "Call the class, and not its gateway.");
    }

    const vectors x = vectors_in(arguments[1], FIRST_LENGTH(question), (question == ASK_GUARD) ? "x_or_reading" : "x");
    vectors desired = { NULL, 1, 0 };
    if (question >= ASK_IS_SAFE)
    {
        desired = vectors_in(arguments[2], CONTROLLER_INPUT_COUNT, (question == ASK_IS_SAFE) ? "u" : "desired");
    }

    const size_t rows = (x.rows == 1) ? desired.rows : x.rows;
    if ((desired.rows != 1) && (desired.rows != rows))
    {
        mexErrMsgIdAndTxt(
            "invariantdsl:shape", "The arguments have %.0f and %.0f rows.", (double)x.rows, (double)desired.rows);
    }

    /* A lone input comes back as it was given, as a row or as a column. */
    mxArray *made[4] = { new_rows(rows, 1, false), NULL, NULL, NULL };
    made[1] = new_rows(rows, desired.length, (rows == 1) && (count > 2) && (mxGetN(arguments[2]) == 1));
#if HAS_INPUTS
    if (question == ASK_GUARD)
    {
        if (!mxIsUint8(arguments[3]) || (mxGetM(arguments[3]) != gateway_guard_bytes()))
        {
            mexErrMsgIdAndTxt("invariantdsl:call", "This guard belongs to another controller.");
        }
        if ((mxGetN(arguments[3]) != x.rows) || (rows != x.rows))
        {
            mexErrMsgIdAndTxt(
                "invariantdsl:shape", "This guard takes a row for each of its plants, which are %.0f. Guard(count) has more.",
                (double)mxGetN(arguments[3]));
        }

        made[2] = mxDuplicateArray(arguments[3]);
        made[3] = new_rows(rows, CONTROLLER_STATE_COUNT, rows == 1);
    }
#endif

    for (size_t row = 0; row < rows; row++)
    {
        double first[ARGUMENT_ROOM], input[ARGUMENT_ROOM] = { 0 };
        void *guard = NULL;
#if HAS_INPUTS
        guard = made[2] ? (controller_guard *)mxGetData(made[2]) + row : NULL;
#endif
        get_row(x, row, first);
        get_row(desired, row, input);
        mxGetPr(made[0])[row] = gateway_answer(question, first, input, input, guard);
        set_row(made[1], rows, row, input, desired.length);
#if HAS_INPUTS && HAS_SENSORS
        if (guard)
        {
            gateway_read_estimates(1, guard, first);
            set_row(made[3], rows, row, first, CONTROLLER_STATE_COUNT);
        }
#endif
    }

    /* The caller frees what is not returned. */
    for (int k = 0; (k == 0) || ((k < result_count) && (k < 4)); k++)
    {
        results[k] = made[k];
    }
}
