/* Flies quadrotor.xml under a reckless pilot, in gusts, with noisy sensors: alone, with the plain filter and with the guard. */

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <mujoco/mujoco.h>

#include "plant.h"

enum { FLIGHTS = 30, STEPS = 300, PARTS = 10, ALONE = 0, FILTER, GUARD };

static const double limits[12] = { 2, 2, 1, 2, 2, 2, 0.4, 0.4, 0.4, 4, 4, 4 };

static double within(double size)
{
    return size * (2 * drand48() - 1);
}

static void read_state(const mjData *d, double x[12])
{
    double turn[9];
    mju_quat2Mat(turn, &d->qpos[3]);
    mju_copy3(&x[0], &d->qpos[0]);
    mju_copy3(&x[3], &d->qvel[0]);
    x[6] = atan2(turn[7], turn[8]);
    x[7] = -asin(turn[6]);
    x[8] = atan2(turn[3], turn[0]);
    mju_copy3(&x[9], &d->qvel[3]);
}

/* Gives how far the craft gets from the middle of the room, or a negative number once it breaks a limit. */
static double fly(const mjModel *m, mjData *d, int mode)
{
    plant_guard guard = { 0 };
    double x[12], farthest = 0;
    plant_real seen[12], desired[4], u[4];
    mj_resetData(m, d);
    for (int step = 0; step < STEPS; step++)
    {
        read_state(d, x);
        farthest = fmax(farthest, fmax(fabs(x[0]), fabs(x[1])));
        for (int j = 0; j < 12; j++)
        {
            seen[j] = x[j] + within(0.002 * limits[j]);
            if (!(fabs(x[j]) <= limits[j]))
            {
                return -1;
            }
        }

        for (int j = 0; j < 4; j++)
        {
            u[j] = desired[j] = step % 60 == 0 ? within(0.6) : desired[j];
        }

        if (mode == FILTER)
        {
            plant_try_filter_with_plan(seen, desired, u, &guard.plan);
        }
        else if (mode == GUARD)
        {
            plant_guard_filter(&guard, seen, desired, u);
        }

        for (int j = 0; j < 4; j++)
        {
            d->ctrl[j] = 0.5 * 9.81 / 4 + u[j];
        }

        for (int j = 0; j < 3; j++)
        {
            d->xfrc_applied[6 + j] = 0.5 * within(0.3);
        }

        for (int part = 0; part < PARTS; part++)
        {
            mj_step(m, d);
        }
    }
    return farthest;
}

int main(void)
{
    char error[200] = "";
    mjModel *m = mj_loadXML("quadrotor.xml", NULL, error, sizeof error);
    if (m == NULL)
    {
        puts(error);
        return 1;
    }

    mjData *d = mj_makeData(m);
    for (int mode = ALONE; mode <= GUARD; mode++)
    {
        int lost = 0, far = 0;
        for (int flight = 0; flight < FLIGHTS; flight++)
        {
            srand48(flight);
            const double farthest = fly(m, d, mode);
            lost += farthest < 0;
            far += farthest > 1.4;
        }
        printf("%d %d\n", lost, far);
    }
    return 0;
}
