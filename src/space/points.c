#include "space/points.h"

#include "core/numeric.h"

PointValues *points_create(Arena *arena, const Model *model, long cells)
{
    const long room = cells + 2L * MAX_GHOSTS;
    PointValues *points = arena_allocate_aligned(arena, 1, sizeof *points);
    double *memory = arena_allocate(arena, 2 * (size_t)(room * model->variables), sizeof *memory);
    if (!points || !memory) return NULL;
    points->model = model;
    for (int k = 0; k < model->variables; k++) {
        points->q[k] = memory + 2 * room * k + MAX_GHOSTS;
        points->flux[k] = points->q[k] + room;
    }
    return points;
}

void points_place(const Mesh *mesh, const double *offsets, double shift, Run *run)
{
    const double cells = (double)mesh->cells, left = mesh->x[0], length = mesh->length;
    const double middle_speed = (mesh->speed[0] + mesh->speed[1]) / 2, speed_per_cell = (mesh->speed[1] - mesh->speed[0]) / cells;
    for (int i = 0, count = run->count; i < count; i++) {
        run->x[i] = left + length * ((offsets[i] + shift + cells / 2) / cells); /* exact at the ends */
        run->mesh_speed[i] = middle_speed + speed_per_cell * (offsets[i] + shift);
    }
}

static bool load_ghost(PointValues *points, const Bulk *bulk, int side, int depth)
{
    const Mesh *mesh = bulk->mesh;
    const long j = side ? mesh->cells + depth : -1 - depth, twin = (j + mesh->cells) % mesh->cells;
    const Place place = {mesh_place(mesh, (double)j + 0.5 - (double)mesh->cells / 2), bulk->t};
    const double *q = bulk->ghosts ? bulk->ghosts[side].q[depth] : NULL;
    Point point;
    if (q && !law_point(points->model, q, place, mesh_speed_at(mesh, place.x), &point)) return false;
    for (int k = 0; k < points->model->variables; k++) {
        points->q[k][j] = q ? q[k] : points->q[k][twin];
        points->flux[k][j] = q ? point.flux[k] : points->flux[k][twin];
    }
    return true;
}

static void add_sources(PointValues *points, const Mesh *mesh, long first, double *rate, double *total)
{
    const Model *model = points->model;
    const int count = points->run.count;
    RunRow source[MAX_VARIABLES];
    if (model->source) points->response = larger(points->response, law_run_sources(model, &points->run, source));
    for (int k = 0; k < model->variables; k++) {
        double *out = rate + k * mesh->cells + first;
        memset(out, 0, (size_t)count * sizeof *out);
        for (int i = 0; model->source && i < count; i++) {
            out[i] = mesh->length * source[k][i];
            total[k] += mesh_width(mesh, first + i) * source[k][i];
        }
    }
}

static bool load_run(PointValues *points, const Bulk *bulk, long first)
{
    const Mesh *mesh = bulk->mesh;
    const int n = points->model->variables;
    Run *run = &points->run;
    TILE_ALIGNED RunRow flux[MAX_VARIABLES];
    run->t = bulk->t;
    run->count = mesh->cells - first < RUN_POINTS ? (int)(mesh->cells - first) : RUN_POINTS;
    points_place(mesh, (mesh->nodes ? mesh->nodes : mesh->offsets) + first, mesh->nodes ? 0 : 0.5, run);
    for (int k = 0; k < n; k++) {
        const double *stored = bulk->state + k * mesh->cells + first, length = mesh->length;
        double largest = points->scale[k];
#pragma omp simd reduction(max : largest)
        for (int i = 0; i < run->count; i++) {
            run->q[k][i] = stored[i] / length;
            largest = larger(largest, fabs(run->q[k][i]));
        }
        points->scale[k] = largest;
    }
    const double speed = law_run_fluxes(points->model, run, flux);
    points->fastest = larger(points->fastest, speed);
    for (int k = 0; k < n; k++) {
        copy_values(points->q[k] + first, run->q[k], run->count);
        copy_values(points->flux[k] + first, flux[k], run->count);
    }
    return !isnan(speed);
}

BulkReport points_load(PointValues *points, const Bulk *bulk, int ghosts, double *rate)
{
    const Model *model = points->model;
    const Mesh *mesh = bulk->mesh;
    BulkReport report = {.crossing = NAN};
    double w[MAX_VARIABLES + MAX_PROFILES];
    cell_primitives(model, mesh, bulk->state, 0, w);
    model->conserved_scales(model, w, (Place){mesh_centre(mesh, 0), bulk->t}, points->scale);
    points->fastest = points->response = 0;
    for (long first = 0; first < mesh->cells; first += RUN_POINTS) {
        if (!load_run(points, bulk, first)) return report;
        add_sources(points, mesh, first, rate, report.source);
    }
    for (int i = 0; i < 2 * ghosts; i++)
        if (!load_ghost(points, bulk, i % 2, i / 2)) return report;
    const double spacing = mesh_centre(mesh, 1) - mesh_centre(mesh, 0); /* the least */
    report.crossing =
        smaller(spacing / larger(points->fastest, model->least_speed), 0.5 / points->response);
    return report;
}
