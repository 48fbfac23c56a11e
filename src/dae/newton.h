/* KINSOL, set up once for repeated solves of a small system to round-off. */
#ifndef BRINK_DAE_NEWTON_H
#define BRINK_DAE_NEWTON_H

#include "core/archive.h"
#include "core/sundials.h"
#include "dae/rows.h"

typedef struct Newton Newton;

typedef struct NewtonProblem {
    /* Appends the square system's residuals and Jacobian at v, and gives the unknowns' sizes.
     * False if there is no such system at v. */
    bool (*linearise)(void *context, const double *v, Rows *rows, double *scale);
    void *context;
} NewtonProblem;

Newton *newton_create(Arena *arena, SUNContext context, int unknowns);

/* Improves v in place. On failure v is unchanged, and *culprit is the worst equation, if any. */
bool newton_solve(Newton *newton, NewtonProblem problem, double *v, const Equation **culprit);

/* Exactly one iteration, which need not converge. */
bool newton_iterate_once(Newton *newton, NewtonProblem problem, double *v,
                         const Equation **culprit);

long newton_iterations(const Newton *newton);

void newton_archive(Newton *newton, Archive *archive);

#endif
