/* Still water ahead of a wave, or a dry bed, has equal fluxes at every face. Such a stretch falls
 * asleep at the start of a step, and its rates are then zero without even being stored. They are
 * filled in as a neighbour needs them, or when it wakes. No result differs by a bit. */
#include "space/sweep.h"

/* A wave that reaches a sleeper wakes this many of its cells. */
enum { NIBBLE = 16 };

static bool is_uniform(const double *values, int count)
{
    return values[0] == values[count - 1] &&
           memcmp(values, values + 1, (size_t)(count - 1) * sizeof *values) == 0;
}

/* The tile has the halo, and the state has what rounding may have hidden from the tile. */
bool sleep_is_due(const Sweep *sweep, const Stretch *stretch, const Tile *tile)
{
    const Bulk *bulk = sweep->bulk;
    bool due = sweep->restful && (!bulk->sum || bulk->keep_sum) && stretch->first >= END_REACH &&
               stretch->count >= LEAST_SLEEPER &&
               stretch->first + stretch->count + END_REACH <= bulk->mesh->cells;
    for (int k = 0; due && k < sweep->model->variables; k++)
        due = is_uniform(tile->w[k], stretch->count + 2 * HALO) &&
              is_uniform(bulk->state + k * bulk->mesh->cells + stretch->first, stretch->count);
    return due;
}

/* Storage that has held a result since the stretch fell asleep still has its values, except at its
 * edges, where zero rates may have been put meanwhile. */
void sleep_on(const Sweep *sweep, const Stretch *stretch)
{
    const Sum *sum = sweep->bulk->sum;
    for (int k = 0; sweep->bulk->keep_sum && k < sweep->model->variables; k++) {
        const long first = k * sweep->bulk->mesh->cells + stretch->first;
        double *result = sum->result + first;
        const double value = sum->start[first];
        if (*sum->mark <= stretch->since) sweep->kernel->fill(value, stretch->count, result);
        for (int i = 0; i < HALO; i++) result[i] = result[stretch->count - 1 - i] = value;
    }
}

static inline void store_zeros(const Sweep *sweep, long first, int count)
{
    const Sum *sum = sweep->bulk->sum;
    for (int s = 0; s < sum->count; s++)
        for (int k = 0; k < sweep->model->variables; k++)
            clear_values(sum->rates[s] + k * sweep->bulk->mesh->cells + first, count);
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

/* The part of a sleeper that sleeps on, which may be empty. The first and the last stretch never
 * sleep, so it has two neighbours. */
static Stretch nibble(const Sweep *sweep, const Stretch *sleeper)
{
    const bool left = !sleeper[-1].asleep && !is_undisturbed(sweep, sleeper, sleeper->first - HALO),
               right = !sleeper[1].asleep && !is_undisturbed(sweep, sleeper, sleeper[1].first);
    Stretch rest = *sleeper;
    rest.first += left ? NIBBLE : 0;
    rest.count -= NIBBLE * (left + right);
    if (!sweep->restful || rest.count < LEAST_SLEEPER) {
        store_zeros(sweep, sleeper->first, sleeper->count);
        return (Stretch){0};
    }
    if (left) store_zeros(sweep, sleeper->first, NIBBLE);
    if (right) store_zeros(sweep, rest.first + rest.count, NIBBLE);
    return rest;
}

static bool can_join(const Sweep *sweep, const Stretch *a, const Stretch *b)
{
    bool same = a->first + a->count == b->first;
    for (int k = 0; same && k < sweep->model->variables; k++) {
        const double *start = sweep->bulk->sum->start + k * sweep->bulk->mesh->cells;
        same = start[a->first] == start[b->first];
    }
    return same;
}

/* Lists those that sleep on, joined where they can be. A state that is not a sum wakes them all. */
static long gather_sleepers(const Sweep *sweep, bool *changed)
{
    const Tiling *tiling = sweep->tiling;
    Stretch *next = tiling->sleepers;
    for (const Stretch *stretch = tiling->stretches; stretch < tiling->stretches + tiling->count;
         stretch++) {
        if (!stretch->asleep) continue;
        *next = sweep->bulk->sum ? nibble(sweep, stretch) : (Stretch){0};
        *changed |= next->count != stretch->count;
        if (next->count == 0) continue;
        if (next > tiling->sleepers && can_join(sweep, next - 1, next)) {
            next[-1].count += next->count;
            next[-1].since = tiling->kept;
            *changed = true;
        } else {
            next++;
        }
    }
    return next - tiling->sleepers;
}

long sleep_review(const Sweep *sweep)
{
    Tiling *tiling = sweep->tiling;
    bool changed = false;
    const long sleepers = gather_sleepers(sweep, &changed);
    if (changed) tiling_lay(tiling, sleepers);
    long awake = tiling->cells;
    for (const Stretch *sleeper = tiling->sleepers; sleeper < tiling->sleepers + sleepers;
         sleeper++) {
        awake -= sleeper->count;
        store_zeros(sweep, sleeper->first, HALO);
        store_zeros(sweep, sleeper->first + sleeper->count - HALO, HALO);
    }
    return awake;
}
