#include "models/law.h"

#include "core/numeric.h"

bool law_point(const Model *model, const double *q, Place place, double mesh_speed, Point *point)
{
    int variable = 0;
    model->to_primitive(model, q, point->w);
    if (model->objection(model, point->w, place, &variable)) return false;
    if (model->is_vacuum && model->is_vacuum(model, point->w)) return false;
    model->flux(model, point->w, place, mesh_speed, point->flux);
    return all_finite(point->flux, model->variables);
}

void law_source(const Model *model, const double *w, Place place, double *source)
{
    memset(source, 0, (size_t)model->variables * sizeof *source);
    if (model->source) model->source(model, w, place, source);
}

double law_speed(const Model *model, const double *w, Place place, double mesh_speed)
{
    double speeds[MAX_VARIABLES];
    model->waves(model, w, place, speeds, NULL);
    return larger(mesh_speed - speeds[0], speeds[model->variables - 1] - mesh_speed);
}

Fan law_fan_within(const Model *model, const double *left, const double *right, Place place,
                   double mesh_speed)
{
    const int n = model->variables;
    Fan fan = {0, 0};
    for (int sample = 0; sample < JUMP_SAMPLES; sample++) {
        double q[MAX_VARIABLES], w[MAX_VARIABLES], speeds[MAX_VARIABLES];
        for (int k = 0; k < n; k++) q[k] = within_jump(left[k], right[k], sample);
        model->to_primitive(model, q, w);
        model->waves(model, w, place, speeds, NULL);
        if (!all_finite(speeds, n)) continue;
        fan.slowest = smaller(fan.slowest, speeds[0] - mesh_speed);
        fan.fastest = larger(fan.fastest, speeds[n - 1] - mesh_speed);
    }
    return fan;
}

static void primitive_jacobian(const Model *model, const double *w, Matrix *jacobian)
{
    const int n = jacobian->rows = jacobian->columns = model->variables;
    for (int j = 0; j < n; j++) {
        double unit[MAX_VARIABLES] = {0}, column[MAX_VARIABLES];
        unit[j] = 1;
        model->primitive_rate(model, w, unit, column);
        for (int i = 0; i < n; i++) jacobian->at[i][j] = column[i];
    }
}

bool law_conserved_rate(const Model *model, const double *w, const double *w_rate, double *q_rate)
{
    Matrix jacobian;
    primitive_jacobian(model, w, &jacobian);
    return matrix_solve(&jacobian, NULL, w_rate, q_rate);
}

bool law_waves(const Model *model, const double *w, Place place, const double *scale, Waves *waves)
{
    Matrix left, jacobian;
    model->waves(model, w, place, waves->speeds, &left);
    primitive_jacobian(model, w, &jacobian);
    const int n = waves->left.rows = waves->left.columns = jacobian.rows;
    for (int m = 0; m < n; m++) {
        waves->sizes[m] = 0;
        for (int j = 0; j < n; j++) {
            waves->left.at[m][j] = 0;
            for (int i = 0; i < n; i++) waves->left.at[m][j] += left.at[m][i] * jacobian.at[i][j];
            waves->sizes[m] += fabs(waves->left.at[m][j]) * scale[j];
        }
    }
    return all_finite(waves->speeds, n) && matrix_invert(&waves->left, scale, &waves->right);
}
