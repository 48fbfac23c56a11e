/* The sparse matrix dF/dy + c dF/dy' of an evolution, by differences. Columns that share no row get
 * one colour and are perturbed together, so its cost is a fixed number of residuals. */
#ifndef BRINK_TIME_JACOBIAN_H
#define BRINK_TIME_JACOBIAN_H

#include "core/vector.h"
#include "time/evolution.h"

#include <sundials/sundials_linearsolver.h>

typedef struct Jacobian Jacobian;

/* Where it is wanted. */
typedef struct Linearisation {
    double t, c;
    const double *y, *rate, *residual, *scale;
} Linearisation;

/* NULL when out of memory. */
Jacobian *jacobian_create(Arena *arena, const Evolution *system, N_Vector like);

/* A matrix of the right shape, which lives as long as the arena. */
SUNMatrix jacobian_matrix(const Jacobian *jacobian);

/* The matrix's columns are multiplied by the scales, which this solver allows for. */
SUNLinearSolver jacobian_solver(const Jacobian *jacobian);

int jacobian_colours(const Jacobian *jacobian);
Status jacobian_fill(Jacobian *self, const Linearisation *at, SUNMatrix matrix, Error *error);

#endif
