/* Which waves the conditions govern, and whether those are the ones that enter. */
#include "boundary/end_private.h"

#include "core/numeric.h"
#include "core/text.h"

/* A wave may run the wrong way for this many cells, as it does while a shock passes the end. */
static const double tolerated_misfit = 2;

static bool enters(const Frame *frame, int m)
{
    return frame->outward[m] < -frame->still;
}

static bool leaves(const Frame *frame, int m)
{
    return frame->outward[m] > frame->still;
}

static int count_waves(const End *end, bool (*test)(const Frame *frame, int m))
{
    int count = 0;
    for (int m = 0; m < end->variables; m++) count += test(&end->frame, m);
    return count;
}

/* The waves, from the one that enters fastest to the one that leaves fastest. */
void sort_by_entry(const End *end, int *order)
{
    for (int k = 0; k < end->variables; k++) order[k] = end->sign > 0 ? k : end->variables - 1 - k;
}

/* How each condition responds to each wave, then to the states and the speed. */
static bool condition_responses(End *end, double t, const double *v, Matrix *response,
                                double *scale)
{
    const int n = end->variables;
    Matrix right;
    end_scales(end, v, scale);
    if (!matrix_invert(&end->frame.left, scale, &right)) return false;
    load_inputs(end, t, v);
    response->rows = end->conditions->count;
    response->columns = end->size;
    for (int e = 0; e < response->rows; e++) {
        const Equation *equation = &end->conditions->equations[e];
        double partials[INPUT_COUNT], row[MAX_UNKNOWNS];
        equation_evaluate(equation, &end->inputs, partials);
        unknown_partials(end, e, partials, row);
        if (is_differential(end, e)) copy_values(row, partials + INPUT_RATE, end->size);
        copy_values(response->at[e], row, end->size);
        for (int m = 0; m < n; m++) {
            const double per_speed = end->by_waves[e] && fabs(end->frame.outward[m]) > 0
                                         ? -end->sign / end->frame.outward[m]
                                         : end->by_waves[e] / end->frame.fastest;
            response->at[e][m] = 0;
            for (int i = 0; i < n; i++)
                response->at[e][m] +=
                    (row[i] + per_speed * partials[INPUT_GRADIENT + i]) * right.at[i][m];
        }
        if (!all_finite(response->at[e], end->size)) return false;
    }
    double strength[MAX_VARIABLES] = {0};
    for (int m = 0; m < n; m++)
        for (int i = 0; i < n; i++)
            strength[m] += fabs(end->frame.left.at[m][i]) * (scale[i] > 0 ? scale[i] : 1);
    copy_values(scale, strength, n);
    return true;
}

/* The conditions take over the most incoming waves on which they have a grip. */
void choose_replaced(End *end, double t, const double *v)
{
    const int n = end->variables, others = end->size - n;
    unsigned long key = 1;
    for (int m = 0; m < n; m++) key = 3 * key + 1 + leaves(&end->frame, m) - enters(&end->frame, m);
    if (key == end->choice_key) return;
    end->choice_key = key;

    int order[MAX_UNKNOWNS];
    for (int k = 0; k < others; k++) order[k] = n + k;
    sort_by_entry(end, order + others);
    Matrix response;
    double scale[MAX_UNKNOWNS];
    bool chosen[MAX_UNKNOWNS] = {false};
    bool gripped = condition_responses(end, t, v, &response, scale) &&
                   matrix_choose_columns(&response, scale, order, 1e-6, chosen) < 0;
    for (int k = n; k < end->size; k++) gripped = gripped && chosen[k];
    for (int k = 0; k < n; k++) {
        const int m = order[others + k];
        end->replaced[m] = gripped ? chosen[m] : k < end_wave_conditions(end);
    }
    if (!gripped) end->choice_key = 0;
}

Regime end_regime(const End *end, const double *v)
{
    End copy = *end; /* so that looking does not change the run */
    frame_update(&copy, v);
    choose_replaced(&copy, end->around.near.place.t, v);
    const Frame *frame = &copy.frame;
    Regime regime = {.conditions = end->conditions};
    for (int m = 0; m < end->variables; m++) {
        regime.waves[m].speed = end->sign * frame->outward[m] + end_speed(end, v);
        regime.waves[m].direction = enters(frame, m)   ? "enters"
                                    : leaves(frame, m) ? "leaves"
                                                       : "stands";
        regime.waves[m].role = copy.replaced[m]   ? "set by the conditions"
                               : enters(frame, m) ? "non-reflecting"
                                                  : "set by the flow inside";
    }
    return regime;
}

static void describe_waves(const End *end, Error *error)
{
    int order[MAX_VARIABLES];
    sort_by_entry(end, order);
    error_append(error, " Inward wave speeds there:");
    for (int k = 0; k < end->variables; k++)
        error_append(error, "%s %.4g", k ? "," : "", -end->frame.outward[order[k]] + 0.0);
    error_append(error, ".");
}

/* The flow inside could take the conditions, but the state that they ask for cannot. */
static bool is_choked(const End *end)
{
    int staying = 0;
    for (int m = 0; m < end->variables; m++)
        staying += end->frame.cell_outward[m] <= end->frame.still;
    return staying >= end_wave_conditions(end);
}

static Status wrong_count(const End *end, int waves, Error *error)
{
    const Conditions *conditions = end->conditions;
    const int states = end->setup->state_count, needed = waves + end->size - end->variables;
    const bool few = conditions->count < needed;
    error_format(error, conditions->origin,
                 "the %s end has too %s conditions: %d given and %d needed (%d for entering waves",
                 end_name(end), few ? "few" : "many", conditions->count, needed, waves);
    if (states > 0) error_append(error, ", %d for its state%s", states, plural(states));
    error_append(error, "%s).", end->setup->moving ? ", 1 for its motion" : "");
    describe_waves(end, error);
    if (!few && is_choked(end))
        error_append(error,
                     " Meeting \"%.200s\" drives the flow out faster than its waves, so that it "
                     "cannot be held; ask for less.",
                     conditions->equations[conditions->count - 1].text);
    else if (!few)
        error_append(error, " Remove %d, such as \"%.200s\".", conditions->count - needed,
                     conditions->equations[conditions->count - 1].text);
    else if (end_wave_conditions(end) < 0)
        error_append(error, " Add an equation for each state and for the motion.");
    else
        error_append(error, " Add %d, or put 'rest: open' beside 'conditions'.",
                     needed - conditions->count);
    return BRINK_BAD_INPUT;
}

/* A static wave may have a condition or not. */
int most_conditions(const End *end)
{
    return end->variables - count_waves(end, leaves);
}

Status check_count(const End *end, Error *error)
{
    const int given = end_wave_conditions(end);
    const int least = end->conditions->rest_open ? 0 : count_waves(end, enters);
    const int most = most_conditions(end);
    if (given < least) return wrong_count(end, least, error);
    return given > most ? wrong_count(end, most, error) : BRINK_OK;
}

/* How fast wave m runs against what its row assumes. */
static double misfit_speed(const End *end, int m)
{
    const Frame *frame = &end->frame;
    if (end->replaced[m]) return leaves(frame, m) ? frame->outward[m] : 0;
    return enters(frame, m) && !end->conditions->rest_open ? -frame->outward[m] : 0;
}

Status check_regime(const End *end, Error *error)
{
    TRY(check_count(end, error));
    for (int m = 0; m < end->variables; m++) {
        if (misfit_speed(end, m) == 0) continue;
        error_format(error, end->conditions->origin,
                     "the conditions of the %s end leave an entering wave undetermined, and fix "
                     "only what the flow itself carries there; restate them.",
                     end_name(end));
        describe_waves(end, error);
        return BRINK_BAD_INPUT;
    }
    return BRINK_OK;
}

/* Past its stability bound the forcing drives the end away from the extrapolated value, further at
 * every step. The limiter can hold that at a finite size, so it would not always blow up. */
static Status check_attachment(End *end, double dt, const double *v, Error *error)
{
    const double courant = dt * end->frame.fastest / (2 * end->around.near.gap);
    if (end->coupling->implicit || end->coupling->traced ||
        end->coupling->forcing <= stable_forcing(courant))
        return BRINK_OK;
    double extrapolated[MAX_VARIABLES], strengths[MAX_VARIABLES], scale[MAX_UNKNOWNS];
    extrapolate(end, extrapolated);
    wave_strengths(end, v, extrapolated, strengths);
    end_scales(end, v, scale);
    double detachment = 0;
    for (int m = 0; m < end->variables; m++) {
        double size = 0;
        for (int i = 0; i < end->variables; i++) size += fabs(end->frame.left.at[m][i]) * scale[i];
        if (!end->replaced[m] && !enters(&end->frame, m) && size > 0)
            detachment = larger(detachment, fabs(strengths[m]) / size);
    }
    end->growth = detachment > end->detachment && detachment > 1e-8 ? end->growth + 1 : 0;
    end->detachment = detachment;
    if (end->growth < 8 || detachment < 1e-3) return BRINK_OK;
    return FAILED(error,
                  "the characteristic equations are unstable: a forcing of %g is beyond the bound "
                  "of %.3g at a Courant number of %.3g; lower scheme.forcing or the step",
                  end->coupling->forcing, stable_forcing(courant), courant);
}

Status end_review(End *end, double dt, const double *v, Error *error)
{
    end->steps_in_mode++;
    for (int m = 0; m < end->variables && !end->setup->named; m++) {
        const double speed = misfit_speed(end, m);
        end->misfit[m] = speed > 0 ? end->misfit[m] + speed * dt / (2 * end->around.near.gap) : 0;
        if (end->misfit[m] <= tolerated_misfit) continue;
        (void)check_regime(end, error);
        error_prepend(error, NOWHERE, "the flow has changed regime: ");
        return BRINK_FAILED;
    }
    return check_attachment(end, dt, v, error);
}
