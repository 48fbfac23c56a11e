/* A problem being solved. */
#ifndef BRINK_SOLVER_SOLVER_H
#define BRINK_SOLVER_SOLVER_H

#include "solver/flow.h"

typedef struct Solver {
    Setup *setup;
    Flow *flow;
    Stepper *stepper;
    double seconds; /* spent in solver_advance */
    Status status;  /* once a run has broken down, it stays so */
    Error failure;
} Solver;

/* The setup must outlive the solver. */
Status solver_start(Solver *solver, Arena *arena, Setup *setup, Error *error);

/* Steps exactly onto `target`, reporting each step to the options' callback. */
Status solver_advance(Solver *solver, double target, const brink_run_options *options,
                      Error *error);

static inline double solver_time(const Solver *solver)
{
    return stepper_time(solver->stepper);
}

#endif
