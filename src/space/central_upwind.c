/* Divides the cells among the threads. No rate depends on where a tile starts, and the sources'
 * integrals are kept by fixed tiles and added in order, so no bit depends on the number of threads.
 */
#include "space/central_upwind.h"

#include "space/sleep.h"

/* With fewer cells than this each, threads lose more in passing data than they save. The models
 * with short tiles do twice the work for a cell. */
enum { CELLS_PER_THREAD = 2500, DEAR_CELLS_PER_THREAD = 1250 };

/* In cells. The tail keeps the right end beyond what a helper's core fetches ahead. */
enum { SHARE_GRAIN = 32, LEAST_TAIL = 128 };

/* All that a helper needs to know of a pass, in one piece. */
typedef struct Briefing {
    Sweep sweep;
    Sleep sleep;
    long grain, grains; /* shares are made of these runs of waking cells */
    Bulk bulk;
    Mesh mesh;
    Sum sum;
} Briefing;

typedef struct CentralUpwind {
    Scheme scheme;
    Briefing *briefing;
    long cells_per_thread;
} CentralUpwind;

/* The cell that has this many waking ones before it, which is never inside a sleeper. */
static long after_waking(const Sleep *sleep, long waking)
{
    long cell = waking;
    for (long i = 0; i < sleep->count && sleep->sleepers[i].cells.first < cell; i++)
        cell += sleep->sleepers[i].cells.end - sleep->sleepers[i].cells.first;
    return cell;
}

static double sweep_part(const Sweep *sweep, Stretch part, Desk *desk)
{
    double pace = 0;
    desk->share = part;
    for (long i = 0; i < sweep->sleep->count; i++) {
        Sleeper *sleeper = &sweep->sleep->sleepers[i];
        if (sleeper->cells.first < part.first || sleeper->cells.first >= part.end) continue;
        const Stretch before = {part.first, sleeper->cells.first};
        pace = larger_or_nan(pace, sweep_stretch(sweep, before, desk));
        pace = larger_or_nan(pace, sleep_on(sweep, sleeper, desk));
        part.first = sleeper->cells.end;
    }
    return larger_or_nan(pace, sweep_stretch(sweep, part, desk));
}

static long cut_at(const Briefing *briefing, double fraction)
{
    return after_waking(&briefing->sleep, briefing->grain * part_of(briefing->grains, fraction));
}

/* The first thread solves the ends, or joins them, so it also has the last few cells. */
static double sweep_share(void *context, Share share)
{
    const Briefing *briefing = context;
    const Sweep *sweep = &briefing->sweep;
    const long cells = sweep->bulk->mesh->cells;
    Desk *desk = &sweep->desks[share.worker];
    desk_prepare(desk, sweep->bulk, share.worker);
    if (share.from == 0 && share.to == 1) return sweep_part(sweep, (Stretch){0, cells}, desk);
    const Stretch own = {cut_at(briefing, share.from), cut_at(briefing, share.to)};
    const double pace = sweep_part(sweep, own, desk);
    if (share.worker > 0) return pace;
    return larger_or_nan(pace, sweep_part(sweep, (Stretch){cut_at(briefing, 1), cells}, desk));
}

static void brief_helpers(Briefing *briefing, const Bulk *bulk, long awake)
{
    briefing->grains = (awake - LEAST_TAIL) / briefing->grain;
    briefing->bulk = *bulk;
    briefing->mesh = *bulk->mesh;
    briefing->bulk.mesh = &briefing->mesh;
    if (bulk->sum) briefing->sum = *bulk->sum, briefing->bulk.sum = &briefing->sum;
    briefing->sweep.bulk = &briefing->bulk;
}

static BulkReport collect(const Sweep *sweep, double pace)
{
    const int n = sweep->model->variables;
    const Mesh *mesh = sweep->bulk->mesh;
    BulkReport report = {.crossing = isfinite(pace) ? mesh->length / pace : NAN};
    for (long i = 0; !sweep->model->homogeneous && i * sweep->tile_cells < mesh->cells; i++)
        for (int k = 0; k < n; k++) report.source[k] += sweep->sources[i * n + k];
    return report;
}

static BulkReport bulk_rate(const Scheme *scheme, const Bulk *bulk, double *rate)
{
    const CentralUpwind *self = (const CentralUpwind *)scheme;
    Briefing *briefing = self->briefing;
    Sweep *sweep = &briefing->sweep;
    sweep->bulk = bulk;
    sweep->rate = rate;
    const long awake = sleep_review(sweep);
    const int workers = workers_for(awake, self->cells_per_thread, team_size(scheme->team));
    if (workers > 1) brief_helpers(briefing, bulk, awake);
    const double pace = team_run(scheme->team, workers, sweep_share, briefing, sizeof *briefing);
    if (!bulk->edges) join_ends(bulk->mesh, sweep->model->variables, sweep->desks[0].join, rate);
    sleep_note_result(sweep);
    return collect(sweep, pace);
}

Scheme *central_upwind_create(Arena *arena, const Model *model, const Mesh *mesh, double theta,
                              Hardware hardware)
{
    /* A graded mesh pairs each tile's fastest wave with its narrowest cell. */
    const bool fixed_tiles = !model->homogeneous || mesh->graded;
    const int tile_cells = fixed_tiles ? SHORT_TILE : model->kernel->most_cells;
    const long enough = tile_cells == SHORT_TILE ? DEAR_CELLS_PER_THREAD : CELLS_PER_THREAD;
    const int threads = model->reentrant ? workers_for(mesh->cells, enough, hardware.threads) : 1;
    const size_t tiles = (size_t)(mesh->cells / tile_cells) + 1;
    CentralUpwind *self = arena_allocate(arena, 1, sizeof *self);
    Briefing *briefing = arena_allocate_aligned(arena, 1, sizeof *briefing);
    Team *team = team_create(arena, threads);
    double *sources = arena_allocate(arena, tiles * (size_t)model->variables, sizeof *sources);
    Desk *desks = arena_allocate_aligned(arena, (size_t)threads, sizeof *desks);
    if (!self || !briefing || !team || !sources || !desks) return NULL;
    *self = (CentralUpwind){{bulk_rate, team}, briefing, enough};
    briefing->grain = fixed_tiles ? tile_cells : SHARE_GRAIN;
    briefing->sweep = (Sweep){.model = model,
                              .kernel = KERNEL_SELECT(central_upwind_kernel, hardware.isa),
                              .theta = theta,
                              .tile_cells = tile_cells,
                              .desks = desks,
                              .sources = sources,
                              .sleep = &briefing->sleep};
    return sleep_prepare(&briefing->sleep, arena, mesh->cells) ? &self->scheme : NULL;
}
