#include "dae/rows.h"

void rows_hold_others(Rows *rows, const bool *free)
{
    for (int j = 0; j < rows->matrix.columns; j++)
        if (!free[j]) rows_add(rows, 0, NULL)[j] = 1;
}

double rows_worst(const Rows *rows, const double *scale, const Equation **source)
{
    double worst = 0;
    for (int i = 0; i < rows->matrix.rows; i++) {
        double relative = fabs(rows->value[i]) / rows_size(rows, i, scale);
        if (isnan(relative)) relative = INFINITY;
        if (relative <= worst) continue;
        worst = relative;
        if (source && rows->source[i]) *source = rows->source[i];
    }
    return worst;
}
