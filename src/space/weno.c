#include "space/weno.h"

#include "core/numeric.h"
#include "space/points.h"
#include "space/weno_kernel.h"

/* The waves at a run of faces, entry by entry. */
typedef struct FaceWaves {
    FaceRow left[MAX_VARIABLES][MAX_VARIABLES], right[MAX_VARIABLES][MAX_VARIABLES],
        sizes[MAX_VARIABLES];
} FaceWaves;

typedef struct Weno {
    Scheme scheme;
    const Space *space;
    const WenoKernel *kernel;
    PointValues *points;
    FaceWaves *waves;
} Weno;

/* At the mean of the two states. Face j lies on the left of point j. */
static bool find_waves(const Weno *self, const Bulk *bulk, long first, int count)
{
    const PointValues *points = self->points;
    const int n = points->model->variables;
    for (int i = 0; i < count; i++) {
        double q[MAX_VARIABLES], w[MAX_VARIABLES], scale[MAX_VARIABLES];
        Waves waves;
        for (int k = 0; k < n; k++) {
            q[k] = (points->q[k][first + i - 1] + points->q[k][first + i]) / 2;
            scale[k] = larger(fabs(q[k]), 1e-6 * points->scale[k]); /* a faint region has its own */
        }
        points->model->to_primitive(points->model, q, w);
        if (!law_waves(points->model, w, (Place){mesh_face(bulk->mesh, first + i), bulk->t}, scale,
                       &waves))
            return false;
        for (int m = 0; m < n; m++) {
            self->waves->sizes[m][i] = points->fastest * waves.sizes[m];
            for (int k = 0; k < n; k++)
                self->waves->left[m][k][i] = waves.left.at[m][k],
                self->waves->right[k][m][i] = waves.right.at[k][m];
        }
    }
    return true;
}

/* Adds one wave's share of the part of the flux that runs in this direction, 1 or -1. */
static void add_part(const Weno *self, int m, int direction, double alpha, long first, int count,
                     double *amplitude)
{
    const PointValues *points = self->points;
    const int reach = weno_reach(self->space), order = 2 * reach - 1;
    FaceRow projected[2 * MAX_GHOSTS - 1] = {{0}}, part;
    const double *rows[2 * MAX_GHOSTS - 1];
    for (int s = 0; s < order; s++) {
        const long from = first + (direction > 0 ? s - reach : reach - 1 - s);
        rows[s] = projected[s];
        for (int k = 0; k < points->model->variables; k++) {
            const double *flux = points->flux[k] + from, *q = points->q[k] + from;
            for (int i = 0; i < count; i++) part[i] = (flux[i] + direction * alpha * q[i]) / 2;
            self->kernel->accumulate(self->waves->left[m][k], part, count, projected[s]);
        }
    }
    self->kernel->reconstruct(
        rows, order, self->space->ideal_weights ? NULL : self->waves->sizes[m], count, amplitude);
}

/* Whether the half of point j beside this face stays admissible, at a Courant number of 1/2. */
static bool can_bear(const PointValues *points, long j, double speed, const double *flux,
                     Place place)
{
    const Model *model = points->model;
    double q[MAX_VARIABLES], w[MAX_VARIABLES];
    int variable = 0;
    for (int k = 0; k < model->variables; k++)
        q[k] = points->q[k][j] + (flux[k] - points->flux[k][j]) / speed;
    model->to_primitive(model, q, w);
    return !model->objection(model, w, place, &variable);
}

/* Moves a flux towards that of Lax and Friedrichs until both its points can bear it (Hu, Adams and
 * Shu 2013). A resolved flow is never touched. */
static void keep_positive(const PointValues *points, long face, double alpha, Place place,
                          double *flux)
{
    enum { HALVINGS = 8 };
    for (int i = 0; i <= HALVINGS && alpha != 0; i++) {
        if (can_bear(points, face - 1, -alpha, flux, place) &&
            can_bear(points, face, alpha, flux, place))
            return;
        for (int k = 0; k < points->model->variables; k++) {
            const double *q = points->q[k] + face, *f = points->flux[k] + face;
            const double safe = (f[-1] + f[0] - alpha * (q[0] - q[-1])) / 2;
            flux[k] = i < HALVINGS ? (flux[k] + safe) / 2 : safe;
        }
    }
}

/* The downwind operator is the same with the sign of alpha reversed (2.5). */
static void find_fluxes(const Weno *self, const Bulk *bulk, long first, int count, FaceRow *flux)
{
    const int n = self->points->model->variables;
    const double alpha = bulk->downwind ? -self->points->fastest : self->points->fastest;
    memset(flux, 0, (size_t)n * sizeof *flux);
    for (int m = 0; m < n; m++) {
        FaceRow amplitude = {0};
        add_part(self, m, 1, alpha, first, count, amplitude);
        add_part(self, m, -1, alpha, first, count, amplitude);
        for (int k = 0; k < n; k++)
            self->kernel->accumulate(self->waves->right[k][m], amplitude, count, flux[k]);
    }
    for (int i = 0; i < count; i++) {
        double face[MAX_VARIABLES] = {0};
        for (int k = 0; k < n; k++) face[k] = flux[k][i];
        keep_positive(self->points, first + i, alpha,
                      (Place){mesh_face(bulk->mesh, first + i), bulk->t}, face);
        for (int k = 0; k < n; k++) flux[k][i] = face[k];
    }
}

static BulkReport bulk_rate(const Scheme *scheme, const Bulk *bulk, double *rate)
{
    const Weno *self = (const Weno *)scheme;
    const long cells = bulk->mesh->cells;
    BulkReport report = points_load(self->points, bulk, weno_reach(self->space), rate);
    for (long first = 0; first < cells && !isnan(report.crossing); first += WENO_FACES - 1) {
        const int count = cells + 1 - first < WENO_FACES ? (int)(cells + 1 - first) : WENO_FACES;
        FaceRow flux[MAX_VARIABLES];
        if (!find_waves(self, bulk, first, count)) return (BulkReport){.crossing = NAN};
        find_fluxes(self, bulk, first, count, flux);
        for (int k = 0; k < self->points->model->variables; k++) {
            for (int i = 0; i + 1 < count; i++)
                rate[k * cells + first + i] += (double)cells * (flux[k][i] - flux[k][i + 1]);
            if (first == 0) report.end_flux[0][k] = flux[k][0];
            report.end_flux[1][k] = flux[k][count - 1];
        }
    }
    return report;
}

Scheme *weno_create(Arena *arena, const Model *model, const Space *space, long cells, Isa isa)
{
    Weno *self = arena_allocate(arena, 1, sizeof *self);
    if (!self) return NULL;
    *self = (Weno){.scheme = {bulk_rate},
                   .space = space,
                   .kernel = KERNEL_SELECT(weno_kernel, isa),
                   .points = arena_allocate(arena, 1, sizeof *self->points),
                   .waves = arena_allocate(arena, 1, sizeof *self->waves)};
    return self->points && self->waves && points_create(self->points, arena, model, cells)
               ? &self->scheme
               : NULL;
}
