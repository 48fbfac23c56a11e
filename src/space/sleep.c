/* Still water ahead of a wave, or a dry bed, has equal fluxes at every face. Such a stretch falls
 * asleep at the start of a step, and its rates are then zero without even being stored. They are
 * filled in as a neighbour needs them, or when it wakes. No result differs by a bit. */
#include "space/sweep.h"

static bool is_uniform(const double *values, int count)
{
    return values[0] == values[count - 1] &&
           memcmp(values, values + 1, (size_t)(count - 1) * sizeof *values) == 0;
}

/* The tile has the halo, and the state has what rounding may have hidden from the tile. */
bool sleep_is_due(const Sweep *sweep, const Stretch *stretch, const Tile *tile)
{
    const Bulk *bulk = sweep->bulk;
    bool due = sweep->restful && (!bulk->sum || bulk->keep_sum) && stretch->first > 0 &&
               stretch->first + stretch->count + END_REACH <= bulk->mesh->cells;
    for (int k = 0; due && k < sweep->model->variables; k++)
        due = is_uniform(tile->w[k], stretch->count + 2 * HALO) &&
              is_uniform(bulk->state + k * bulk->mesh->cells + stretch->first, stretch->count);
    return due;
}

void sleep_on(const Sweep *sweep, const Stretch *stretch)
{
    const Sum *sum = sweep->bulk->sum;
    for (int k = 0; sweep->bulk->keep_sum && k < sweep->model->variables; k++) {
        const long first = k * sweep->bulk->mesh->cells + stretch->first;
        sweep->kernel->fill(sum->start[first], stretch->count, sum->result + first);
    }
}

static void store_zeros(const Sweep *sweep, long first, int count)
{
    const Sum *sum = sweep->bulk->sum;
    for (int s = 0; s < sum->count; s++)
        for (int k = 0; k < sweep->model->variables; k++)
            sweep->kernel->fill(0, count, sum->rates[s] + k * sweep->bulk->mesh->cells + first);
}

/* Whether the halo that starts at this cell still matches the sleeper. */
static bool is_undisturbed(const Sweep *sweep, const Stretch *sleeper, long halo)
{
    const Sum *sum = sweep->bulk->sum;
    for (int k = 0; k < sweep->model->variables; k++) {
        const long field = k * sweep->bulk->mesh->cells;
        double values[HALO];
        sum_form(sum, field + halo, HALO, values);
        for (int i = 0; i < HALO; i++)
            if (values[i] != sum->start[field + sleeper->first]) return false;
    }
    return true;
}

static bool stays_asleep(const Sweep *sweep, const Stretch *sleeper)
{
    return sweep->restful &&
           (sleeper[-1].asleep || is_undisturbed(sweep, sleeper, sleeper->first - HALO)) &&
           (sleeper[1].asleep || is_undisturbed(sweep, sleeper, sleeper[1].first));
}

/* The first and the last stretch never sleep, so every sleeper has two neighbours. */
long sleep_review(const Sweep *sweep)
{
    Stretch *const begin = sweep->stretches, *const end = begin + sweep->stretch_count;
    for (Stretch *stretch = begin; stretch < end; stretch++) {
        if (stretch->asleep && !sweep->bulk->sum) stretch->asleep = false;
        if (!stretch->asleep || stays_asleep(sweep, stretch)) continue;
        stretch->asleep = false;
        store_zeros(sweep, stretch->first, stretch->count);
    }
    long awake = 0;
    for (const Stretch *stretch = begin; stretch < end; stretch++) {
        if (!stretch->asleep) awake += stretch->count;
        if (stretch->asleep && !stretch[-1].asleep) store_zeros(sweep, stretch->first, HALO);
        if (stretch->asleep && !stretch[1].asleep)
            store_zeros(sweep, stretch[1].first - HALO, HALO);
    }
    return awake;
}
