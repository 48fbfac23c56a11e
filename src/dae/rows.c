#include "dae/rows.h"

#include "core/numeric.h"

void rows_clear(Rows *rows, int unknowns)
{
    rows->matrix.rows = 0;
    rows->matrix.columns = unknowns;
}

double *rows_add(Rows *rows, double value, const Equation *source)
{
    const int row = rows->matrix.rows;
    rows->value[row] = value;
    rows->drift[row] = 0;
    rows->source[row] = source;
    return matrix_add_row(&rows->matrix);
}

void rows_hold_others(Rows *rows, const bool *free)
{
    for (int j = 0; j < rows->matrix.columns; j++)
        if (!free[j]) rows_add(rows, 0, NULL)[j] = 1;
}

double rows_size(const Rows *rows, int row, const double *scale)
{
    double size = fabs(rows->value[row]);
    for (int j = 0; j < rows->matrix.columns; j++) size += fabs(rows->matrix.at[row][j]) * scale[j];
    return size + 1e-150; /* the tail of a front decays into numbers too small to divide by */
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

int rows_find_undefined(const Rows *rows)
{
    for (int i = 0; i < rows->matrix.rows; i++)
        if (!isfinite(rows->value[i]) || !all_finite(rows->matrix.at[i], rows->matrix.columns))
            return i;
    return -1;
}
