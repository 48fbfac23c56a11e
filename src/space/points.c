#include "space/points.h"

#include "core/numeric.h"

bool points_create(PointValues *points, Arena *arena, const Model *model, long cells)
{
    const long room = cells + 2L * MAX_GHOSTS;
    double *memory = arena_allocate(arena, 2 * (size_t)(room * model->variables), sizeof *memory);
    points->model = model;
    for (int k = 0; memory && k < model->variables; k++) {
        points->q[k] = memory + 2 * room * k + MAX_GHOSTS;
        points->flux[k] = points->q[k] + room;
    }
    return memory != NULL;
}

static bool load_point(PointValues *points, const Mesh *mesh, long j, const double *q, Place place,
                       Point *point)
{
    if (!law_point(points->model, q, place, mesh_speed_at(mesh, place.x), point)) return false;
    for (int k = 0; k < points->model->variables; k++)
        points->q[k][j] = q[k], points->flux[k][j] = point->flux[k];
    return true;
}

static bool load_ghost(PointValues *points, const Bulk *bulk, int side, int depth)
{
    const Mesh *mesh = bulk->mesh;
    const long j = side ? mesh->cells + depth : -1 - depth, twin = (j + mesh->cells) % mesh->cells;
    for (int k = 0; !bulk->ghosts && k < points->model->variables; k++) {
        points->q[k][j] = points->q[k][twin];
        points->flux[k][j] = points->flux[k][twin];
    }
    const Place place = {mesh_place(mesh, (double)j + 0.5 - (double)mesh->cells / 2), bulk->t};
    return !bulk->ghosts ||
           load_point(points, mesh, j, bulk->ghosts[side].q[depth], place, &(Point){0});
}

static void add_source(PointValues *points, const Bulk *bulk, long j, const double *q,
                       const Point *point, double *rate, double *total)
{
    const Mesh *mesh = bulk->mesh;
    const Place place = {mesh_centre(mesh, j), bulk->t};
    double source[MAX_VARIABLES];
    law_source(points->model, point->w, place, source);
    for (int k = 0; k < points->model->variables; k++) {
        rate[k * mesh->cells + j] = mesh->length * source[k];
        total[k] += mesh_width(mesh, j) * source[k];
    }
    if (points->model->source)
        points->response = larger(points->response, law_response(points->model, q, place));
}

BulkReport points_load(PointValues *points, const Bulk *bulk, int ghosts, double *rate)
{
    const Model *model = points->model;
    const Mesh *mesh = bulk->mesh;
    BulkReport report = {.crossing = NAN};
    points->fastest = points->response = 0;
    for (long j = 0; j < mesh->cells; j++) {
        const Place place = {mesh_centre(mesh, j), bulk->t};
        double q[MAX_VARIABLES] = {0};
        Point point;
        for (int k = 0; k < model->variables; k++)
            q[k] = bulk->state[k * mesh->cells + j] / mesh->length;
        if (!load_point(points, mesh, j, q, place, &point)) return report;
        const double speed = law_speed(model, point.w, place, mesh_speed_at(mesh, place.x));
        if (!isfinite(speed)) return report;
        points->fastest = larger(points->fastest, speed);
        add_source(points, bulk, j, q, &point, rate, report.source);
        if (j == 0) model->conserved_scales(model, point.w, place, points->scale);
        for (int k = 0; k < model->variables; k++)
            points->scale[k] = larger(points->scale[k], fabs(q[k]));
    }
    for (int i = 0; i < 2 * ghosts; i++)
        if (!load_ghost(points, bulk, i % 2, i / 2)) return report;
    const double spacing = mesh_centre(mesh, 1) - mesh_centre(mesh, 0); /* the least */
    report.crossing =
        smaller(spacing / larger(points->fastest, model->least_speed), 0.5 / points->response);
    return report;
}
