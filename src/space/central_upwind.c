/* Divides the cells among the threads. No rate depends on where a tile starts, and the sources'
 * integrals are kept by fixed tiles and added in order, so no bit depends on the number of threads.
 */
#include "space/central_upwind.h"

#include "core/workers.h"
#include "space/sleep.h"

#include <omp.h>

/* With fewer cells than this each, threads take longer to start than they save. */
enum { CELLS_PER_THREAD = 1250 };

enum { SHARE_GRAIN = 32 }; /* cells */

typedef struct CentralUpwind {
    Scheme scheme;
    Sweep sweep;
    int threads;
} CentralUpwind;

/* The cell that has this many waking ones before it, which is never inside a sleeper. */
static long after_waking(const Sleep *sleep, long waking)
{
    long cell = waking;
    for (long i = 0; i < sleep->count && sleep->sleepers[i].cells.first < cell; i++)
        cell += sleep->sleepers[i].cells.end - sleep->sleepers[i].cells.first;
    return cell;
}

/* Each share is in one piece, since a core fetches ahead into whatever follows. Its waking cells
 * are in proportion to the speed that its thread has shown, for cores are seldom equal. */
static void divide(const Sweep *sweep, long awake, int workers)
{
    Desk *desks = sweep->desks;
    const long grain = sweep->grain;
    double total = 0, due = 0;
    for (int worker = 0; worker < workers; worker++) total += desks[worker].speed;
    for (int worker = 0; worker + 1 < workers; worker++) {
        due += (double)awake * desks[worker].speed / total;
        desks[worker].share.end = desks[worker + 1].share.first =
            after_waking(sweep->sleep, grain * lround(due / (double)grain));
    }
    desks[workers - 1].share.end = sweep->bulk->mesh->cells;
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
    Stretch rest = desk->share;
    double pace = 0;
    desk_prepare(desk, sweep->bulk, worker);
    for (long i = 0; i < sweep->sleep->count; i++) {
        Sleeper *sleeper = &sweep->sleep->sleepers[i];
        if (sleeper->cells.first < rest.first || sleeper->cells.first >= rest.end) continue;
        pace =
            quicker(pace, sweep_stretch(sweep, (Stretch){rest.first, sleeper->cells.first}, desk));
        pace = quicker(pace, sleep_on(sweep, sleeper, desk));
        rest.first = sleeper->cells.end;
    }
    desk->quickest = quicker(pace, sweep_stretch(sweep, rest, desk));
    if (desk->share.end - desk->share.first < sweep->bulk->mesh->cells)
        desk->finished = omp_get_wtime();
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
    for (long i = 0; !sweep->model->homogeneous && i * sweep->tile_cells < sweep->bulk->mesh->cells;
         i++)
        for (int k = 0; k < n; k++) report.source[k] += sweep->sources[i * n + k];
    report.crossing = sweep->bulk->mesh->length / quickest;
    return report;
}

static BulkReport bulk_rate(const Scheme *scheme, const Bulk *bulk, double *rate)
{
    const CentralUpwind *self = (const CentralUpwind *)scheme;
    Sweep sweep = self->sweep;
    sweep.bulk = bulk;
    sweep.rate = rate;
    const long awake = sleep_review(&sweep);
    const int workers = workers_for(awake, CELLS_PER_THREAD, self->threads);
    divide(&sweep, awake, workers);
    workers_run(workers, sweep_share, &sweep);
    if (workers > 1) rebalance(sweep.desks, workers);
    sleep_note_result(&sweep);
    return collect(&sweep, workers);
}

Scheme *central_upwind_create(Arena *arena, const Model *model, const Mesh *mesh, double theta,
                              Hardware hardware)
{
    const int threads = model->reentrant ? hardware.threads : 1;
    /* A graded mesh pairs each tile's fastest wave with its narrowest cell. */
    const bool fixed_tiles = !model->homogeneous || mesh->graded;
    const int tile_cells = fixed_tiles ? SHORT_TILE : model->kernel->most_cells;
    const size_t tiles = (size_t)(mesh->cells / tile_cells) + 1;
    CentralUpwind *self = arena_allocate(arena, 1, sizeof *self);
    Sleep *sleep = sleep_create(arena, mesh->cells);
    double *sources = arena_allocate(arena, tiles * (size_t)model->variables, sizeof *sources);
    Desk *desks = arena_allocate_aligned(arena, (size_t)threads, sizeof *desks);
    if (!self || !sleep || !sources || !desks) return NULL;
    for (int worker = 0; worker < threads; worker++) desks[worker].speed = 1;
    *self = (CentralUpwind){.scheme = {bulk_rate},
                            .sweep = {.model = model,
                                      .kernel = KERNEL_SELECT(central_upwind_kernel, hardware.isa),
                                      .theta = theta,
                                      .tile_cells = tile_cells,
                                      .grain = fixed_tiles ? tile_cells : SHARE_GRAIN,
                                      .desks = desks,
                                      .sources = sources,
                                      .sleep = sleep},
                            .threads = threads};
    return &self->scheme;
}
