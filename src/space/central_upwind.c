/* Divides the cells into stretches, and the stretches among the threads. Each stretch keeps its own
 * results, which are added in order, so no bit depends on the number of threads. */
#include "space/central_upwind.h"

#include "core/underflow.h"
#include "space/sweep.h"

/* A stretch at an end never sleeps, so it is short. */
enum { END_CELLS = 12 };

/* With fewer cells than this each, threads take longer to start than they save. */
enum { CELLS_PER_THREAD = 600 };

typedef struct CentralUpwind {
    Scheme scheme;
    Sweep sweep;
    int threads;
    Desk *desks;
} CentralUpwind;

/* The first stretch of a thread's share. Shares have equal numbers of waking cells, and each is in
 * one piece, since a core fetches ahead into whatever follows. */
static Stretch *share_start(const Sweep *sweep, long awake, int worker, int workers)
{
    Stretch *stretch = sweep->stretches;
    if (worker == workers) return stretch + sweep->stretch_count;
    for (long due = awake * worker / workers; due > stretch->count / 2; stretch++)
        if (!stretch->asleep) due -= stretch->count;
    return stretch;
}

static void sweep_share(const Sweep *sweep, int worker, Desk *desk)
{
    Stretch *const begin = sweep->shares[worker], *const end = sweep->shares[worker + 1];
    const unsigned mode = underflow_flush();
    double quickest = 0;
    desk_prepare(desk, sweep->bulk, worker);
    for (Stretch *stretch = begin; stretch < end; stretch++) {
        const bool alone = (stretch > begin || begin == sweep->stretches) &&
                           (stretch + 1 < end || end == sweep->stretches + sweep->stretch_count);
        if (stretch->asleep) sleep_on(sweep, stretch);
        const double pace = stretch->asleep ? stretch->pace : sweep_stretch(sweep, stretch, alone, desk);
        quickest = isnan(quickest) ? NAN : larger(quickest, pace);
    }
    desk->quickest = quickest;
    underflow_restore(mode);
}

static BulkReport collect(const Sweep *sweep, const Desk *desks, int workers)
{
    const int n = sweep->model->variables;
    BulkReport report = {0};
    double quickest = 0;
    for (int worker = 0; worker < workers; worker++) {
        if (!isfinite(desks[worker].quickest)) return (BulkReport){.crossing = NAN};
        quickest = larger(quickest, desks[worker].quickest);
    }
    for (long i = 0; !sweep->model->homogeneous && i < sweep->stretch_count; i++)
        for (int k = 0; k < n; k++) report.source[k] += sweep->sources[i * n + k];
    report.crossing = sweep->bulk->mesh->length / quickest;
    return report;
}

static bool can_sleep(const Model *model, const Mesh *mesh)
{
    return model->homogeneous && !model->unsteady && !mesh->graded;
}

static BulkReport bulk_rate(const Scheme *scheme, const Bulk *bulk, double *rate)
{
    const CentralUpwind *self = (const CentralUpwind *)scheme;
    const Mesh *mesh = bulk->mesh;
    Sweep sweep = self->sweep;
    sweep.bulk = bulk;
    sweep.rate = rate;
    sweep.restful = can_sleep(sweep.model, mesh) && mesh->speed[0] == 0 && mesh->speed[1] == 0;
    const long awake = sleep_review(&sweep);
    const int workers = hardware_workers(self->threads, awake, CELLS_PER_THREAD);
    for (int worker = 0; worker <= workers; worker++)
        sweep.shares[worker] = share_start(&sweep, awake, worker, workers);
    if (workers == 1) {
        sweep_share(&sweep, 0, self->desks);
    } else {
#pragma omp parallel for num_threads(workers) schedule(static, 1)
        for (int worker = 0; worker < workers; worker++) sweep_share(&sweep, worker, &self->desks[worker]);
    }
    return collect(&sweep, self->desks, workers);
}

static long stretch_length(long first, long cells, bool short_ends)
{
    const long remaining = cells - first;
    if (!short_ends || remaining <= END_CELLS + HALO)
        return remaining < TILE_CELLS ? remaining : TILE_CELLS;
    if (first == 0) return END_CELLS;
    return remaining - END_CELLS < TILE_CELLS ? remaining - END_CELLS : TILE_CELLS;
}

Scheme *central_upwind_create(Arena *arena, const Model *model, const Mesh *mesh, double theta,
                              Hardware hardware)
{
    const long cells = mesh->cells;
    const int threads = model->reentrant ? hardware.threads : 1;
    const size_t most = (size_t)cells / TILE_CELLS + 3;
    CentralUpwind *self = arena_allocate(arena, 1, sizeof *self);
    Stretch *stretches = arena_allocate(arena, most, sizeof *stretches);
    Stretch **shares = arena_allocate(arena, (size_t)threads + 1, sizeof(Stretch *));
    double *sources = arena_allocate(arena, most * (size_t)model->variables, sizeof *sources);
    Desk *desks = arena_allocate_aligned(arena, (size_t)threads, sizeof *desks);
    if (!self || !stretches || !shares || !sources || !desks) return NULL;
    const bool short_ends = can_sleep(model, mesh) && cells > 4L * TILE_CELLS;
    long count = 0;
    for (long first = 0; first < cells; first += stretches[count++].count)
        stretches[count] =
            (Stretch){.first = first, .count = (int)stretch_length(first, cells, short_ends)};
    *self = (CentralUpwind){.scheme = {bulk_rate},
                            .sweep = {.model = model,
                                      .kernel = KERNEL_SELECT(central_upwind_kernel, hardware.isa),
                                      .theta = theta,
                                      .stretches = stretches,
                                      .stretch_count = count, .shares = shares, .sources = sources},
                            .threads = threads,
                            .desks = desks};
    return &self->scheme;
}
