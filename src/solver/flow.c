#include "solver/flow_private.h"

#include "core/numeric.h"
#include "solver/initial.h"
#include "space/central_upwind.h"

Mesh flow_mesh(const Flow *flow, const double *y)
{
    const double *start = flow->setup->x, *shift = y + flow->layout.shift;
    Mesh mesh = {.cells = flow->setup->cells,
                 .x = {start[0] + shift[0], start[1] + shift[1]},
                 .length = (start[1] - start[0]) + (shift[1] - shift[0])};
    FOR_EACH_END (side, flow)
        mesh.speed[side] = end_speed(flow->ends[side], y + flow->layout.end[side]);
    return mesh;
}

/* Kahan's compensated sum. */
double flow_total(const Flow *flow, const double *y, int k)
{
    const long cells = flow->setup->cells;
    double sum = 0, lost = 0;
    for (long j = 0; j < cells; j++) {
        const double term = y[k * cells + j] - lost, next = sum + term;
        lost = (next - sum) - term;
        sum = next;
    }
    return sum / (double)cells;
}

static long last_cell(const Mesh *mesh, brink_side side)
{
    return side == BRINK_LEFT ? 0 : mesh->cells - 1;
}

void flow_show_surroundings(const Flow *flow, const Mesh *mesh, double t, const double *y)
{
    FOR_EACH_END (side, flow) {
        Surroundings *around = end_surroundings(flow->ends[side]);
        const long last = last_cell(mesh, side);
        around->place = (Place){mesh->x[side], t};
        around->length = mesh->length;
        around->gap = mesh_width(mesh) / 2;
        around->reach = 0.5;
        cell_primitives(flow->model, mesh, y, last, around->last);
        cell_primitives(flow->model, mesh, y, side == BRINK_LEFT ? 1 : last - 1,
                        around->next_to_last);
    }
}

/* The last cell's primitive rates, by a difference along its conserved ones. */
static void show_rates(const Flow *flow, const Mesh *mesh, brink_side side, const double *y,
                       const double *rate)
{
    Surroundings *around = end_surroundings(flow->ends[side]);
    const double growth = mesh->speed[1] - mesh->speed[0], dt = 0x1p-20 * flow->crossing;
    double q[MAX_VARIABLES], later[MAX_VARIABLES];
    for (int k = 0; k < flow->model->variables; k++) {
        const long i = k * mesh->cells + last_cell(mesh, side);
        q[k] = (y[i] + dt * rate[i]) / (mesh->length + dt * growth);
    }
    flow->model->to_primitive(flow->model, q, later);
    for (int k = 0; k < flow->model->variables; k++)
        around->last_rate[k] = (later[k] - around->last[k]) / dt;
    around->stretching = growth / mesh->length;
}

/* ---- The evolution ---- */

static Status project(void *context, const Step *step, int stage, double *y, Error *error)
{
    const Flow *flow = context;
    const Mesh mesh = flow_mesh(flow, y);
    TRY(flow_check_length(flow, &mesh, error));
    flow_show_surroundings(flow, &mesh, step_time(step, stage), y);
    FOR_EACH_END (side, flow) {
        double *v = y + flow->layout.end[side];
        const Status status = dae_project(end_dae(flow->ends[side]), step, stage, v, error);
        TRY(flow_at_end(&mesh, side, status, error));
    }
    return BRINK_OK;
}

static Status find_edges(const Flow *flow, const Step *step, int stage, const double *y, Mesh *mesh,
                         Edge *edges, Error *error)
{
    const Model *model = flow->model;
    FOR_EACH_END (side, flow) {
        End *end = flow->ends[side];
        double face[MAX_UNKNOWNS];
        const Status status = end_face(end, step, stage, y + flow->layout.end[side], face, error);
        TRY(flow_at_end(mesh, side, status, error));
        mesh->speed[side] = end_speed(end, face);
        copy_values(edges[side].w, face, model->variables);
        model->flux(model, face, end_surroundings(end)->place, mesh->speed[side], edges[side].flux);
    }
    return BRINK_OK;
}

Status flow_bulk_rate(Flow *flow, const Step *step, int stage, const double *y, Mesh *mesh,
                      double *out, Error *error)
{
    const Layout *layout = &flow->layout;
    const double t = step_time(step, stage);
    Edge edges[2] = {0};
    flow_show_surroundings(flow, mesh, t, y);
    TRY(find_edges(flow, step, stage, y, mesh, edges, error));
    const BulkReport bulk =
        flow->scheme->rate(flow->scheme, mesh, t, y, flow->setup->periodic ? NULL : edges, out);
    if (isnan(bulk.fastest)) return flow_find_bad_cell(flow, mesh, t, y, error);
    copy_values(out + layout->shift, mesh->speed, 2);
    for (int k = 0; k < flow->model->variables; k++) {
        out[layout->inflow[BRINK_LEFT] + k] = edges[BRINK_LEFT].flux[k];
        out[layout->inflow[BRINK_RIGHT] + k] = -edges[BRINK_RIGHT].flux[k];
        out[layout->source + k] = bulk.source[k];
    }
    flow->crossing = mesh_width(mesh) / bulk.fastest;
    return BRINK_OK;
}

static Status rate(void *context, const Step *step, int stage, const double *y, double *out,
                   Pace *pace, Error *error)
{
    Flow *flow = context;
    Mesh mesh = flow_mesh(flow, y);
    TRY(flow_bulk_rate(flow, step, stage, y, &mesh, out, error));
    FOR_EACH_END (side, flow) {
        End *end = flow->ends[side];
        const long at = flow->layout.end[side];
        if (end_lags(end)) show_rates(flow, &mesh, side, y, out);
        const Status status =
            dae_rate(end_dae(end), stage, step_time(step, stage), y + at, out + at, error);
        TRY(flow_at_end(&mesh, side, status, error));
        flow->crossing = smaller(flow->crossing, mesh_width(&mesh) / end_fastest(end));
        if (stage == 0)
            pace->relaxation = smaller(pace->relaxation, 1 / end_stiffness(end, y + at));
    }
    pace->crossing = flow->crossing;
    return BRINK_OK;
}

static void record_residuals(Flow *flow, const double *y)
{
    FOR_EACH_END (side, flow)
        flow->end_residual[side] = end_residual(flow->ends[side], y + flow->layout.end[side]);
    tally_add(&flow->residual,
              larger(flow->end_residual[BRINK_LEFT], flow->end_residual[BRINK_RIGHT]));
}

static Status review(void *context, const Step *step, const double *y, Error *error)
{
    Flow *flow = context;
    Setup *setup = flow->setup;
    const Mesh mesh = flow_mesh(flow, y);
    record_residuals(flow, y);
    if (!setup->forcing_given && setup->timing.steps > 0) /* the Courant number drifts */
        setup->coupling.forcing =
            default_forcing(setup->timing.end / (double)setup->timing.steps / flow->crossing);
    FOR_EACH_END (side, flow) {
        const Status status =
            end_review(flow->ends[side], step->dt, y + flow->layout.end[side], error);
        TRY(flow_at_end(&mesh, side, status, error));
    }
    return BRINK_OK;
}

/* ---- Creation ---- */

static Layout lay_out(const Flow *flow)
{
    const long n = flow->model->variables, shift = n * flow->setup->cells;
    Layout layout = {.shift = shift,
                     .inflow = {shift + 2, shift + 2 + n},
                     .source = shift + 2 + 2 * n,
                     .size = shift + 2 + 3 * n};
    FOR_EACH_END (side, flow) {
        layout.end[side] = layout.size;
        layout.size += end_size(flow->ends[side]);
    }
    return layout;
}

static Status start(Flow *flow, Error *error)
{
    double *y = vector_modify(flow->state);
    const Mesh mesh = flow_mesh(flow, y);
    TRY(initial_cells(flow->setup, &mesh, y, error));
    for (int k = 0; k < flow->model->variables; k++)
        flow->initial_total[k] = flow_total(flow, y, k);
    flow_show_surroundings(flow, &mesh, 0, y);
    FOR_EACH_END (side, flow) {
        double w[MAX_VARIABLES];
        TRY(initial_at_end(flow->setup, &mesh, side, w, error));
        TRY(end_start(flow->ends[side], w, y + flow->layout.end[side], error));
    }
    record_residuals(flow, y);
    return BRINK_OK;
}

Status flow_create(Arena *arena, SUNContext context, Setup *setup, Flow **flow, Error *error)
{
    Flow *self = arena_allocate(arena, 1, sizeof *self);
    if (!self) return NO_MEMORY(error);
    *flow = self;
    self->setup = setup;
    self->model = setup->model;
    for (brink_side side = BRINK_LEFT; side <= BRINK_RIGHT && !setup->periodic; side++) {
        self->ends[side] = end_create(arena, context, setup->model, side, &setup->ends[side],
                                      &setup->coupling, setup->projection);
        if (!self->ends[side]) return NO_MEMORY(error);
    }
    self->layout = lay_out(self);
    self->scheme = central_upwind_create(arena, setup->model, setup->theta, setup->isa);
    self->state = vector_create(arena, context, self->layout.size, setup->isa);
    if (!self->scheme || !self->state) return NO_MEMORY(error);
    self->evolution = (Evolution){
        .context = self,
        .project = project,
        .rate = rate,
        .review = review,
        .scales = flow_scales,
        .residual = flow_residual,
        .influence = flow_influence,
        .settle = flow_settle,
        .locate_fastest = flow_locate_fastest,
        .rate_needs_step = setup->ends[0].conditions.position || setup->ends[1].conditions.position,
    };
    return start(self, error);
}
