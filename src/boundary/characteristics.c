/* The rows that come from the balance law itself. */
#include "boundary/end_private.h"

#include "core/numeric.h"

void frame_update(End *end, const double *v)
{
    const Model *model = end->model;
    const Surroundings *around = &end->around;
    const Place centre = {around->place.x - end->sign * around->gap, around->place.t};
    const double speed = end_speed(end, v);
    Frame *frame = &end->frame;
    double source[MAX_VARIABLES] = {0};
    model->waves(model, v, around->place, frame->outward, &frame->left);
    model->waves(model, around->last, centre, frame->cell_outward, NULL);
    if (model->primitive_source) model->primitive_source(model, v, around->place, source);
    frame->fastest = 0;
    for (int m = 0; m < end->variables; m++) {
        frame->outward[m] = end->sign * (frame->outward[m] - speed);
        frame->cell_outward[m] = end->sign * (frame->cell_outward[m] - speed);
        frame->source[m] = dot(frame->left.at[m], source, end->variables);
        frame->fastest =
            larger(frame->fastest, larger(fabs(frame->outward[m]), fabs(frame->cell_outward[m])));
    }
    frame->still = 1e-8 * frame->fastest;
}

void wave_strengths(const End *end, const double *w, const double *other, double *strengths)
{
    if (end->model->strengths) {
        end->model->strengths(end->model, w, other, strengths);
        return;
    }
    double jump[MAX_VARIABLES];
    for (int i = 0; i < end->variables; i++) jump[i] = other[i] - w[i];
    for (int m = 0; m < end->variables; m++)
        strengths[m] = dot(end->frame.left.at[m], jump, end->variables);
}

/* (3.14), or (3.12) if that is asked for or the line through the last two cells is unphysical. */
void extrapolate(const End *end, double *w)
{
    const Model *model = end->model;
    const Surroundings *around = &end->around;
    const bool vacuum = model->is_vacuum && (model->is_vacuum(model, around->last) ||
                                             model->is_vacuum(model, around->next_to_last));
    int variable = 0;
    for (int i = 0; i < end->variables; i++)
        w[i] = around->last[i] + around->reach * (around->last[i] - around->next_to_last[i]);
    if (end->coupling->extrapolation == 0 || vacuum ||
        model->objection(model, w, around->place, &variable))
        copy_values(w, around->last, end->variables);
}

/* l . W' = -speed l . W_x + l . S + D l . (extrapolated - W), which is (3.1). An incoming wave
 * has no gradient term, and so reflects nothing (3.8). */
void append_characteristic_rows(const End *end, const double *v, Rows *rows)
{
    const Frame *frame = &end->frame;
    const Coupling *coupling = end->coupling;
    const double per_gap = 1 / end->around.gap;
    const double forcing = 4 * coupling->forcing * frame->fastest * per_gap; /* (5.31) */
    double extrapolated[MAX_VARIABLES], to_extrapolated[MAX_VARIABLES], to_cell[MAX_VARIABLES];
    extrapolate(end, extrapolated);
    wave_strengths(end, v, extrapolated, to_extrapolated);
    wave_strengths(end, v, end->around.last, to_cell);
    for (int m = 0; m < end->variables; m++) {
        if (end->replaced[m]) continue;
        double rate = frame->source[m];
        if (coupling->extrapolation > 0)
            rate += larger(frame->outward[m], 0) * per_gap * to_cell[m];
        if (coupling->force_all ||
            larger(frame->outward[m], frame->cell_outward[m]) > -frame->still)
            rate += forcing * to_extrapolated[m];
        copy_values(rows_add(rows, rate, NULL), frame->left.at[m], end->variables);
    }
}
