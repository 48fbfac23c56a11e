/* Divides the cells into stretches, and the stretches among the threads. Each stretch keeps its own
 * results, which are added in order, so no bit depends on the number of threads. */
#include "space/central_upwind.h"

#include "core/workers.h"
#include "space/sweep.h"

#include <omp.h>

/* With fewer cells than this each, threads take longer to start than they save. */
enum { CELLS_PER_THREAD = 1250 };

typedef struct CentralUpwind {
    Scheme scheme;
    Sweep sweep;
    int threads;
} CentralUpwind;

/* Each share is in one piece, since a core fetches ahead into whatever follows. Its waking cells
 * are in proportion to the speed that its thread has shown, for cores are seldom equal. */
static void divide(const Sweep *sweep, long awake, int workers)
{
    Stretch *stretch = sweep->tiling->stretches, *const end = stretch + sweep->tiling->count;
    double total = 0, due = 0;
    for (int worker = 0; worker < workers; worker++) total += sweep->desks[worker].speed;
    for (int worker = 0; worker < workers; worker++) {
        sweep->shares[worker] = stretch;
        due += (double)awake * sweep->desks[worker].speed / total;
        for (;
             worker + 1 < workers && stretch < end && (stretch->asleep || 2 * due > stretch->count);
             stretch++)
            if (!stretch->asleep) due -= stretch->count;
    }
    sweep->shares[workers] = end;
}

/* A thread that finished early takes a little more next time, within a factor of two. */
static void rebalance(Desk *desks, int workers)
{
    double mean = 0;
    for (int worker = 0; worker < workers; worker++) mean += desks[worker].finished / workers;
    for (Desk *desk = desks; desk < desks + workers; desk++)
        desk->speed =
            smaller(2, larger(0.5, desk->speed * (desk->finished < mean ? 1.004 : 1 / 1.004)));
}

static void sweep_share(void *context, int worker)
{
    const Sweep *sweep = context;
    Desk *desk = &sweep->desks[worker];
    Stretch *const begin = sweep->shares[worker], *const end = sweep->shares[worker + 1];
    double quickest = 0;
    desk_prepare(desk, sweep->bulk, worker);
    for (Stretch *stretch = begin; stretch < end; stretch++) {
        const bool alone =
            (stretch > begin || begin == sweep->tiling->stretches) &&
            (stretch + 1 < end || end == sweep->tiling->stretches + sweep->tiling->count);
        if (stretch->asleep) sleep_on(sweep, stretch);
        const double pace =
            stretch->asleep ? stretch->pace : sweep_stretch(sweep, stretch, alone, desk);
        quickest = isnan(quickest) ? NAN : larger(quickest, pace);
    }
    desk->quickest = quickest;
    if (end - begin < sweep->tiling->count) desk->finished = omp_get_wtime();
}

static BulkReport collect(const Sweep *sweep, int workers)
{
    const Desk *desks = sweep->desks;
    const int n = sweep->model->variables;
    BulkReport report = {0};
    double quickest = 0;
    for (int worker = 0; worker < workers; worker++) {
        if (!isfinite(desks[worker].quickest)) return (BulkReport){.crossing = NAN};
        quickest = larger(quickest, desks[worker].quickest);
    }
    for (long i = 0; !sweep->model->homogeneous && i < sweep->tiling->count; i++)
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
    const int workers = workers_for(awake, CELLS_PER_THREAD, self->threads);
    divide(&sweep, awake, workers);
    workers_run(workers, sweep_share, &sweep);
    if (workers > 1) rebalance(sweep.desks, workers);
    if (bulk->keep_sum && bulk->sum) *bulk->sum->mark = ++sweep.tiling->kept;
    return collect(&sweep, workers);
}

Scheme *central_upwind_create(Arena *arena, const Model *model, const Mesh *mesh, double theta,
                              Hardware hardware)
{
    const int threads = model->reentrant ? hardware.threads : 1;
    CentralUpwind *self = arena_allocate(arena, 1, sizeof *self);
    Tiling *tiling = tiling_create(arena, mesh->cells, can_sleep(model, mesh));
    if (!self || !tiling) return NULL;
    Stretch **shares = arena_allocate(arena, (size_t)threads + 1, sizeof(Stretch *));
    double *sources =
        arena_allocate(arena, (size_t)(tiling->count * model->variables), sizeof *sources);
    Desk *desks = arena_allocate_aligned(arena, (size_t)threads, sizeof *desks);
    if (!shares || !sources || !desks) return NULL;
    for (int worker = 0; worker < threads; worker++) desks[worker].speed = 1;
    *self = (CentralUpwind){.scheme = {bulk_rate},
                            .sweep = {.model = model,
                                      .kernel = KERNEL_SELECT(central_upwind_kernel, hardware.isa),
                                      .theta = theta,
                                      .tiling = tiling,
                                      .shares = shares,
                                      .sources = sources,
                                      .desks = desks},
                            .threads = threads};
    return &self->scheme;
}
