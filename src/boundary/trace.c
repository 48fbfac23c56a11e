/* An end beside a scheme for point values. Such a scheme knows the state at the end and its rate to
 * high order, so outgoing waves follow that trace and need no forcing. */
#include "boundary/end_private.h"

#include "core/numeric.h"

void append_traced_rows(const End *end, const double *v, Rows *rows)
{
    const double *rate = end->around.trace_rate;
    double sources[MAX_VARIABLES];
    wave_sources(end, v, sources);
    for (int m = 0; m < end->variables; m++) {
        const double *left = end->frame.left.at[m];
        if (end->setup->coordinates.named) { /* these variables follow it, and not waves (Gary 1975, 20) */
            if (end->setup->coordinates.includes[m]) rows_add(rows, rate[m], NULL)[m] = 1;
        } else if (!end->replaced[m]) {
            copy_values(rows_add(rows, is_forced(end, m) ? dot(left, rate, end->variables) : sources[m], NULL), left, end->variables);
        }
    }
}

/* The change of v that changes each outgoing wave by its strength, and each algebraic condition by
 * its entry in `changes` unless that is NULL, and nothing else. */
static bool find_shift(End *end, const double *v, const double *strengths, const double *changes, double *shift)
{
    const Coordinates *coordinates = &end->setup->coordinates;
    Rows rows;
    double scale[MAX_UNKNOWNS], wanted[MAX_UNKNOWNS] = {0};
    const int differential = dae_assemble(end->dae, end->around.near.place.t, v, &rows);
    for (int m = 0, row = 0; m < end->variables; m++)
        if (coordinates->named ? coordinates->includes[m] : !end->replaced[m])
            wanted[row++] = coordinates->named || is_forced(end, m) ? strengths[m] : 0;
    if (changes) copy_values(wanted + differential, changes, end->size - differential);
    end_scales(end, v, scale);
    return matrix_solve(&rows.matrix, scale, wanted, shift);
}

static void split_difference(End *end, const double *v, const double *a, const double *b, double *strengths)
{
    double difference[MAX_VARIABLES];
    frame_update(end, v);
    for (int i = 0; i < end->variables; i++) difference[i] = a[i] - b[i];
    for (int m = 0; m < end->variables; m++)
        strengths[m] = end->setup->coordinates.named ? difference[m] : dot(end->frame.left.at[m], difference, end->variables);
}

/* A shock's strength is only roughly linear, so the move is halved until it is admissible. */
void end_attach(End *end, double *v)
{
    const Neighbours *near = &end->around.near;
    double strengths[MAX_VARIABLES], shift[MAX_UNKNOWNS], moved[MAX_UNKNOWNS];
    split_difference(end, v, near->inner, v, strengths);
    if (!end->setup->coordinates.named) wave_strengths(end, v, near->inner, strengths);
    if (!find_shift(end, v, strengths, NULL, shift)) return;
    for (int halvings = 0, variable = 0; halvings < 10; halvings++) {
        for (int k = 0; k < end->size; k++) moved[k] = v[k] + ldexp(shift[k], -halvings);
        if (end->model->objection(end->model, moved, near->place, &variable)) continue;
        copy_values(v, moved, end->size);
        return;
    }
}

bool end_blend(End *end, const double *v, const double *outgoing, double *wanted)
{
    double strengths[MAX_VARIABLES], shift[MAX_UNKNOWNS];
    split_difference(end, v, outgoing, wanted, strengths);
    if (!find_shift(end, v, strengths, NULL, shift)) return false;
    for (int i = 0; i < end->variables; i++) wanted[i] += shift[i];
    return true;
}

bool end_correct_derivatives(End *end, double t, double derivatives[TRACE_ORDER + 1][MAX_VARIABLES])
{
    static const int slots[TRACE_ORDER + 1] = TRACE_SLOTS;
    const int n = end->variables;
    const double none[MAX_VARIABLES] = {0};
    double inputs[INPUT_COUNT], changes[MAX_VARIABLES], outputs[TRACE_ORDER * MAX_VARIABLES], shift[MAX_UNKNOWNS];
    const int count = end->conditions->count;
    for (int order = 2; order <= TRACE_ORDER && count > 0; order++) {
        load_inputs(end, t, derivatives[0]);
        copy_values(inputs, end->inputs.value, INPUT_COUNT);
        for (int k = 0; k <= TRACE_ORDER; k++) copy_values(inputs + slots[k], derivatives[k], n);
        program_run(end->conditions->derivatives, inputs, outputs);
        for (int e = 0; e < count; e++) changes[e] = -outputs[(order - 2) * count + e];
        const double now = end->around.near.place.t;
        end->around.near.place.t = t;
        const bool found = find_shift(end, derivatives[0], none, changes, shift);
        end->around.near.place.t = now;
        if (!found) return false;
        for (int i = 0; i < n; i++) derivatives[order][i] += shift[i];
    }
    return true;
}

/* l . W' = l . S - speed l . W_x, so two rates differ by the speed times the gradients' difference. */
void end_gradient_changes(const End *end, const double *rate, double *changes)
{
    const Frame *frame = &end->frame;
    for (int m = 0; m < end->variables; m++) {
        const bool imposed = (end->replaced[m] || !is_forced(end, m)) && frame->outward[m] < -frame->still;
        const double excess = dot(frame->left.at[m], rate, end->variables) - dot(frame->left.at[m], end->around.trace_rate, end->variables);
        changes[m] = imposed ? excess / frame->outward[m] : 0;
    }
}
