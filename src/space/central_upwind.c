#include "space/central_upwind.h"

#include "core/numeric.h"
#include "space/central_upwind_kernel.h"

typedef struct CentralUpwind {
    Scheme scheme;
    const Model *model;
    const CentralUpwindKernel *kernel;
    double theta;
} CentralUpwind;

typedef struct Sweep {
    Tile tile;
    const CentralUpwind *self;
    const Bulk *bulk;
    long first; /* cell of the present tile */
} Sweep;

/* Converts `count` cells from `from`, as the ones that the tile knows from `as`. */
static bool load_cells(Sweep *sweep, long from, long as, long count)
{
    const Model *model = sweep->self->model;
    const Mesh *mesh = sweep->bulk->mesh;
    const double health =
        model->kernel->primitives(model, sweep->bulk->state + from, mesh->cells,
                                  mesh->profiles[0] ? mesh->profiles[0] + from : NULL,
                                  (int)(HALO + as - sweep->first), (int)count, &sweep->tile);
    return isfinite(health) && health >= 0;
}

/* Beyond an end lies the line from the last cell through the end's value (appendix B). */
static void fill_ghost(Sweep *sweep, long cell)
{
    const Edge *edges = sweep->bulk->edges;
    const long cells = sweep->bulk->mesh->cells, nearest = cell < 0 ? 0 : cells - 1;
    TileRow *w = sweep->tile.w;
    if (!edges) load_cells(sweep, (cell + cells) % cells, cell, 1);
    for (int k = 0; edges && k < sweep->self->model->rows; k++)
        w[k][HALO + cell - sweep->first] =
            2 * edges[cell > 0].w[k] - w[k][HALO + nearest - sweep->first];
}

static bool load_tile(Sweep *sweep)
{
    const long cells = sweep->bulk->mesh->cells;
    const long low = sweep->first - HALO, high = sweep->first + sweep->tile.count + HALO;
    const long from = low < 0 ? 0 : low, to = high > cells ? cells : high;
    if (!load_cells(sweep, from, from, to - from)) return false;
    for (long cell = low; cell < from; cell++) fill_ghost(sweep, cell);
    for (long cell = to; cell < high; cell++) fill_ghost(sweep, cell);
    return true;
}

/* An end's flux comes straight from its values. Returns the fastest wave at the other faces.
 * On a graded mesh the limiter works on the cells' indices, which is second order if their widths
 * change smoothly. */
static double tile_fluxes(Sweep *sweep)
{
    const CentralUpwind *self = sweep->self;
    const Edge *edges = sweep->bulk->edges;
    Tile *tile = &sweep->tile;
    for (int k = 0; k < self->model->rows; k++) {
        self->kernel->reconstruct(tile->w[k], self->theta, tile->count + 2, tile->low[k],
                                  tile->high[k]);
        if (edges && tile->at_left) tile->high[k][0] = edges[0].w[k];
        if (edges && tile->at_right) tile->low[k][tile->count + 1] = edges[1].w[k];
    }
    for (int k = 0; edges && k < self->model->variables; k++) {
        if (tile->at_left) tile->flux[k][0] = edges[0].flux[k];
        if (tile->at_right) tile->flux[k][tile->count] = edges[1].flux[k];
    }
    return self->model->kernel->fluxes(self->model, tile);
}

/* Still water ahead of a wave, or a dry bed: equal fluxes at every face, so nothing changes. */
static bool tile_is_steady(const Sweep *sweep, int count)
{
    const Model *model = sweep->self->model;
    const Mesh *mesh = sweep->bulk->mesh;
    const long low = sweep->first - HALO, high = sweep->first + count + HALO;
    bool steady = model->homogeneous && mesh->speed[0] == 0 && mesh->speed[1] == 0 &&
                  !mesh->graded && low >= 0 && high <= mesh->cells;
    for (int k = 0; steady && k < model->variables; k++) {
        const double *cells = sweep->bulk->state + k * mesh->cells + low;
        steady = memcmp(cells, cells + 1, (size_t)(high - low - 1) * sizeof *cells) == 0;
    }
    return steady;
}

static void place_tile(Sweep *sweep, int count)
{
    const Mesh *mesh = sweep->bulk->mesh;
    Tile *tile = &sweep->tile;
    tile->count = count;
    tile->at_left = sweep->bulk->edges && sweep->first == 0;
    tile->at_right = sweep->bulk->edges && sweep->first + count == mesh->cells;
    tile->offsets = mesh->offsets + sweep->first;
    tile->density = mesh->density + sweep->first;
    for (int p = 0; p < MAX_PROFILES; p++)
        tile->profiles[p] = mesh->profiles[p] ? mesh->profiles[p] + sweep->first : NULL;
}

/* Whatever the model has added to an end's flux, as for a step in the bed, is a source too. */
static void add_sources(const Sweep *sweep, double *rate, double *source)
{
    const Model *model = sweep->self->model;
    const Edge *edges = sweep->bulk->edges;
    const Tile *tile = &sweep->tile;
    model->kernel->sources(model, tile, rate, sweep->bulk->mesh->cells, source);
    for (int k = 0; edges && k < model->variables; k++) {
        if (tile->at_left) source[k] += tile->flux[k][0] - edges[0].flux[k];
        if (tile->at_right) source[k] -= tile->flux[k][tile->count] - edges[1].flux[k];
    }
}

/* Returns the greatest number of cells that a wave crosses in unit time, times the length; or NaN.
 */
static double tile_rate(Sweep *sweep, int count, double *rate, double *source)
{
    const CentralUpwindKernel *kernel = sweep->self->kernel;
    const Model *model = sweep->self->model;
    const Mesh *mesh = sweep->bulk->mesh;
    const Tile *tile = &sweep->tile;
    const bool steady = tile_is_steady(sweep, count);
    place_tile(sweep, steady ? 1 : count); /* one cell is enough for the wave speed */
    if (!load_tile(sweep)) return NAN;
    const double fastest = tile_fluxes(sweep);
    for (int k = 0; k < model->variables; k++) {
        double *out = rate + k * mesh->cells;
        if (steady)
            kernel->clear(count, out);
        else
            kernel->difference(tile->flux[k], mesh->graded ? tile->density : NULL,
                               (double)mesh->cells, count, out);
    }
    if (!model->homogeneous) add_sources(sweep, rate, source);
    return larger(model->least_speed, fastest) *
           (mesh->graded ? kernel->largest(tile->density, count) : (double)mesh->cells);
}

static BulkReport bulk_rate(const Scheme *scheme, const Bulk *bulk, double *rate)
{
    const Mesh *mesh = bulk->mesh;
    Sweep sweep; /* no initialiser, which would clear the rows */
    sweep.self = (const CentralUpwind *)scheme;
    sweep.bulk = bulk;
    sweep.tile.middle = (mesh->x[0] + mesh->x[1]) / 2;
    sweep.tile.width = mesh->length / (double)mesh->cells;
    sweep.tile.length = mesh->length;
    sweep.tile.t = bulk->t;
    sweep.tile.middle_speed = (mesh->speed[0] + mesh->speed[1]) / 2;
    sweep.tile.speed_per_cell = (mesh->speed[1] - mesh->speed[0]) / (double)mesh->cells;
    sweep.tile.patience = bulk->patience;
    BulkReport report = {0};
    double quickest = 0;
    for (sweep.first = 0; sweep.first < mesh->cells; sweep.first += TILE_CELLS) {
        const long remaining = mesh->cells - sweep.first;
        const double pace = tile_rate(&sweep, remaining < TILE_CELLS ? (int)remaining : TILE_CELLS,
                                      rate + sweep.first, report.source);
        if (!isfinite(pace)) return (BulkReport){.crossing = NAN};
        quickest = larger(quickest, pace);
    }
    report.crossing = mesh->length / quickest;
    return report;
}

Scheme *central_upwind_create(Arena *arena, const Model *model, double theta, Isa isa)
{
    CentralUpwind *self = arena_allocate(arena, 1, sizeof *self);
    if (!self) return NULL;
    self->scheme.rate = bulk_rate;
    self->model = model;
    self->kernel = KERNEL_SELECT(central_upwind_kernel, isa);
    self->theta = theta;
    return &self->scheme;
}
