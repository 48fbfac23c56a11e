#include "space/central_upwind.h"

#include "core/numeric.h"
#include "space/central_upwind_kernel.h"

/* A tile's first cell is w[HALO], and face 0 is on its left. So every loop stores aligned. */
enum { HALO = 2 };

typedef struct CentralUpwind {
    Scheme scheme;
    const Model *model;
    const CentralUpwindKernel *kernel;
    double theta;
} CentralUpwind;

typedef struct Sweep {
    TILE_ALIGNED TileRow w[MAX_VARIABLES], low[MAX_VARIABLES], high[MAX_VARIABLES],
        flux[MAX_VARIABLES];
    const CentralUpwind *self;
    const Mesh *mesh;
    double t;
    const double *state;
    const Edge *edges;
    long first; /* cell of the present tile */
    int count;
} Sweep;

/* Beyond an end lies the line from the last cell through the end's value (appendix B). */
static void fill_ghost(Sweep *sweep, long cell)
{
    const Model *model = sweep->self->model;
    const long cells = sweep->mesh->cells, nearest = cell < 0 ? 0 : cells - 1;
    TileRow *w = sweep->w;
    double ghost[MAX_VARIABLES] = {0};
    if (!sweep->edges)
        cell_primitives(model, sweep->mesh, sweep->state, (cell + cells) % cells, ghost);
    for (int k = 0; k < model->variables; k++) {
        if (sweep->edges)
            ghost[k] = 2 * sweep->edges[cell > 0].w[k] - w[k][HALO + nearest - sweep->first];
        w[k][HALO + cell - sweep->first] = ghost[k];
    }
}

static bool load_tile(Sweep *sweep)
{
    const Model *model = sweep->self->model;
    const long cells = sweep->mesh->cells;
    const long low = sweep->first - HALO, high = sweep->first + sweep->count + HALO;
    const long from = low < 0 ? 0 : low, to = high > cells ? cells : high;
    const double health =
        model->kernel->primitives(model, sweep->state + from, cells, 1 / sweep->mesh->length,
                                  (int)(from - low), (int)(to - from), sweep->w);
    for (long cell = low; cell < from; cell++) fill_ghost(sweep, cell);
    for (long cell = to; cell < high; cell++) fill_ghost(sweep, cell);
    return isfinite(health) && health >= 0;
}

/* An end's flux comes straight from its values. Returns the fastest wave at the other faces. */
static double tile_fluxes(Sweep *sweep)
{
    const CentralUpwind *self = sweep->self;
    const Mesh *mesh = sweep->mesh;
    const bool at_left = sweep->edges && sweep->first == 0;
    const bool at_right = sweep->edges && sweep->first + sweep->count == mesh->cells;
    for (int k = 0; k < self->model->variables; k++) {
        self->kernel->reconstruct(sweep->w[k], self->theta, sweep->count + 2, sweep->low[k],
                                  sweep->high[k]);
        if (at_left) sweep->flux[k][0] = sweep->edges[0].flux[k];
        if (at_right) sweep->flux[k][sweep->count] = sweep->edges[1].flux[k];
    }
    const Faces faces = {
        .low = (const TileRow *)sweep->low,
        .high = (const TileRow *)sweep->high,
        .first = at_left,
        .count = sweep->count + 1 - at_left - at_right,
        .offset = (double)sweep->first - (double)mesh->cells / 2,
        .middle = (mesh->x[0] + mesh->x[1]) / 2,
        .width = mesh_width(mesh),
        .t = sweep->t,
        .middle_speed = (mesh->speed[0] + mesh->speed[1]) / 2,
        .speed_per_cell = (mesh->speed[1] - mesh->speed[0]) / (double)mesh->cells,
    };
    return self->model->kernel->fluxes(self->model, &faces, sweep->flux);
}

/* By the midpoint rule. */
static void add_sources(Sweep *sweep, double *rate, double *total)
{
    const Model *model = sweep->self->model;
    const Mesh *mesh = sweep->mesh;
    for (int i = 0; i < sweep->count; i++) {
        const long cell = sweep->first + i;
        double w[MAX_VARIABLES], source[MAX_VARIABLES];
        for (int k = 0; k < model->variables; k++) w[k] = sweep->w[k][HALO + i];
        model->source(model, w, (Place){mesh_centre(mesh, cell), sweep->t}, source);
        for (int k = 0; k < model->variables; k++) {
            rate[k * mesh->cells + cell] += mesh->length * source[k];
            total[k] += mesh_width(mesh) * source[k];
        }
    }
}

/* Still water ahead of a wave, or a dry bed: equal fluxes at every face, so nothing changes. */
static bool tile_is_steady(const Sweep *sweep)
{
    const Model *model = sweep->self->model;
    const Mesh *mesh = sweep->mesh;
    const long low = sweep->first - HALO, high = sweep->first + sweep->count + HALO;
    bool steady = model->homogeneous && mesh->speed[0] == 0 && mesh->speed[1] == 0 && low >= 0 &&
                  high <= mesh->cells;
    for (int k = 0; steady && k < model->variables; k++) {
        const double *cells = sweep->state + k * mesh->cells + low;
        steady = memcmp(cells, cells + 1, (size_t)(high - low - 1) * sizeof *cells) == 0;
    }
    return steady;
}

/* Returns the fastest wave, or NaN. */
static double tile_rate(Sweep *sweep, double *rate, double *source)
{
    const CentralUpwind *self = sweep->self;
    const long cells = sweep->mesh->cells;
    const int count = sweep->count;
    const bool steady = tile_is_steady(sweep);
    if (steady) sweep->count = 1; /* enough for the wave speed */
    if (!load_tile(sweep)) return NAN;
    const double fastest = tile_fluxes(sweep);
    for (int k = 0; k < self->model->variables; k++) {
        double *out = rate + k * cells + sweep->first;
        if (steady)
            self->kernel->clear(count, out);
        else
            self->kernel->difference(sweep->flux[k], (double)cells, count, out);
    }
    if (self->model->source) add_sources(sweep, rate, source);
    return fastest;
}

static BulkReport bulk_rate(Scheme *scheme, const Mesh *mesh, double t, const double *state,
                            const Edge *edges, double *rate)
{
    Sweep sweep; /* no initialiser, which would clear the rows */
    sweep.self = (const CentralUpwind *)scheme;
    sweep.mesh = mesh;
    sweep.t = t;
    sweep.state = state;
    sweep.edges = edges;
    BulkReport report = {0};
    for (sweep.first = 0; sweep.first < mesh->cells; sweep.first += TILE_CELLS) {
        const long remaining = mesh->cells - sweep.first;
        sweep.count = remaining < TILE_CELLS ? (int)remaining : TILE_CELLS;
        const double fastest = tile_rate(&sweep, rate, report.source);
        if (!isfinite(fastest)) return (BulkReport){.fastest = NAN};
        report.fastest = larger(report.fastest, fastest);
    }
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
