#include "models/law.h"

#include "core/numeric.h"

static Place take_point(const Model *model, const Run *run, int i, double *q)
{
    for (int k = 0; k < model->variables; k++) q[k] = run->q[k][i];
    return (Place){run->x[i], run->t};
}

static double fluxes_by_point(const Model *model, const Run *run, RunRow *flux)
{
    double fastest = 0;
    for (int i = 0; i < run->count; i++) {
        double q[MAX_VARIABLES];
        Point point;
        const Place place = take_point(model, run, i, q);
        if (!law_point(model, q, place, run->mesh_speed[i], &point)) return NAN;
        for (int k = 0; k < model->variables; k++) flux[k][i] = point.flux[k];
        const double speed = law_speed(model, point.w, place, run->mesh_speed[i]);
        if (!isfinite(speed)) return NAN;
        fastest = larger(fastest, speed);
    }
    return fastest;
}

double law_run_fluxes(const Model *model, const Run *run, RunRow *flux)
{
    double fastest = model->run_kernel ? model->run_kernel->fluxes(model, run, flux) : NAN;
    if (isfinite(fastest) && fastest >= 0) return fastest;
    run_take_turn(run);
    fastest = fluxes_by_point(model, run, flux);
    run_end_turn(run);
    return fastest;
}

/* The root of the sum of |dS_i/dQ_j dS_j/dQ_i|, which is free of the units. */
static double response_at(const Model *model, const double *q, Place place, const double *source)
{
    const int n = model->variables;
    double w[MAX_VARIABLES], moved[MAX_VARIABLES], slopes[MAX_VARIABLES][MAX_VARIABLES], sum = 0;
    for (int j = 0; j < n; j++) {
        const double step = 0x1p-20 * (q[j] != 0 ? q[j] : 1);
        copy_values(moved, q, n);
        moved[j] += step;
        model->to_primitive(model, moved, w);
        law_source(model, w, place, slopes[j]);
        for (int i = 0; i < n; i++) {
            const double change = slopes[j][i] - source[i];
            slopes[j][i] = fabs(change) > 1e-12 * fabs(source[i]) ? change / step : 0;
        }
        for (int i = 0; i <= j; i++) sum += fabs(slopes[j][i] * slopes[i][j]);
    }
    return sqrt(sum);
}

double law_run_sources(const Model *model, const Run *run, RunRow *source)
{
    if (model->run_kernel && model->run_kernel->sources)
        return model->run_kernel->sources(model, run, source);
    double response = 0;
    run_take_turn(run);
    for (int i = 0; i < run->count; i++) {
        double q[MAX_VARIABLES], w[MAX_VARIABLES], s[MAX_VARIABLES];
        const Place place = take_point(model, run, i, q);
        model->to_primitive(model, q, w);
        law_source(model, w, place, s);
        for (int k = 0; k < model->variables; k++) source[k][i] = s[k];
        response = larger(response, response_at(model, q, place, s));
    }
    run_end_turn(run);
    return response;
}

static bool waves_by_point(const Model *model, const Run *run, const double *scale, RunWaves *out)
{
    const int n = model->variables;
    for (int i = 0; i < run->count; i++) {
        double q[MAX_VARIABLES], w[MAX_VARIABLES];
        Waves waves;
        const Place place = take_point(model, run, i, q);
        model->to_primitive(model, q, w);
        if (!law_waves(model, w, place, scale, &waves)) return false;
        for (int m = 0; m < n; m++)
            for (int k = 0; k < n; k++)
                out->left[m][k][i] = waves.left.at[m][k],
                out->right[k][m][i] = waves.right.at[k][m];
    }
    return true;
}

bool law_run_waves(const Model *model, const Run *run, const double *scale, RunWaves *waves)
{
    bool found = model->run_kernel && model->run_kernel->waves(model, run, waves);
    if (found) return true;
    run_take_turn(run);
    found = waves_by_point(model, run, scale, waves);
    run_end_turn(run);
    return found;
}
