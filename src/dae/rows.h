/* Rows of the system B v' = b, g = 0 (Skevington 2021, 4.1), each knowing its equation. */
#ifndef BRINK_DAE_ROWS_H
#define BRINK_DAE_ROWS_H

#include "core/dense.h"
#include "dae/equation.h"

typedef struct Rows {
    Matrix matrix;                        /* B, or G = dg/dv */
    double value[MAX_UNKNOWNS];           /* b, or g */
    double drift[MAX_UNKNOWNS];           /* dg/dt at fixed v */
    const Equation *source[MAX_UNKNOWNS]; /* NULL for a row that the user did not write */
} Rows;

void rows_clear(Rows *rows, int unknowns);

/* Appends a row, and returns its coefficients, all zero. */
double *rows_add(Rows *rows, double value, const Equation *source);

/* Appends a row of zero value for each unknown that is not `free`, which a solve then keeps. */
void rows_hold_others(Rows *rows, const bool *free);

/* What a row's value is measured against: the sum of its terms for unknowns of these sizes. */
double rows_size(const Rows *rows, int row, const double *scale);

/* The largest value relative to its row's size, infinite if one is not finite, and whose it is. */
double rows_worst(const Rows *rows, const double *scale, const Equation **source);

/* The first row with a number that is not finite, or -1. */
int rows_find_undefined(const Rows *rows);

#endif
