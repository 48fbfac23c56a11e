/* Cuts the cells that are awake into tiles. */
#include "space/sweep.h"

enum { END_CELLS = 12 };

/* Each sleeper may leave one more tile short, and so may each end. */
static long most_stretches(long cells)
{
    return cells / TILE_CELLS + 2 * (cells / LEAST_SLEEPER) + 3;
}

static long tile_end(const Tiling *tiling, long first, long limit)
{
    const long last_tile = tiling->cells - END_CELLS;
    if (tiling->short_ends && first == 0 && END_CELLS < limit) limit = END_CELLS;
    if (tiling->short_ends && first < last_tile && last_tile < limit) limit = last_tile;
    return first + TILE_CELLS < limit ? first + TILE_CELLS : limit;
}

void tiling_lay(Tiling *tiling, long sleepers)
{
    Stretch *stretch = tiling->stretches;
    long first = 0;
    for (long i = 0; i <= sleepers; i++) {
        const long limit = i < sleepers ? tiling->sleepers[i].first : tiling->cells;
        for (; first < limit; first += stretch++->count)
            *stretch =
                (Stretch){.first = first, .count = (int)(tile_end(tiling, first, limit) - first)};
        if (i == sleepers) break;
        *stretch = tiling->sleepers[i];
        first += stretch++->count;
    }
    tiling->count = stretch - tiling->stretches;
}

Tiling *tiling_create(Arena *arena, long cells, bool may_sleep)
{
    const size_t most = (size_t)most_stretches(cells);
    Tiling *tiling = arena_allocate(arena, 1, sizeof *tiling);
    Stretch *stretches = arena_allocate(arena, 2 * most, sizeof *stretches);
    if (!tiling || !stretches) return NULL;
    *tiling = (Tiling){.stretches = stretches,
                       .sleepers = stretches + most,
                       .cells = cells,
                       .short_ends = may_sleep && cells > 4L * TILE_CELLS};
    tiling_lay(tiling, 0);
    return tiling;
}
