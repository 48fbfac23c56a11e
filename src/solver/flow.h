/* The bulk and its two ends as one semi-discrete system. */
#ifndef BRINK_SOLVER_FLOW_H
#define BRINK_SOLVER_FLOW_H

#include "boundary/end.h"
#include "solver/setup.h"
#include "solver/tally.h"
#include "space/scheme.h"

/* Where things lie in the state, after the cells. The totals of inflow and source are advanced
 * with the cells, so that the balance closes to round-off under any method. */
typedef struct Layout {
    long shift; /* of the left and right ends from where they started */
    long inflow[2], source;
    long end[2]; /* their unknowns */
    long size;
} Layout;

typedef struct Flow {
    Setup *setup;
    const Model *model;
    Scheme *scheme;
    End *ends[2]; /* NULL if periodic */
    Layout layout;
    N_Vector state;
    Evolution evolution;
    double initial_total[MAX_VARIABLES];
    double end_residual[2];
    Tally residual;
    double crossing; /* of the latest stage */
} Flow;

/* Builds the system and its consistent state at t = 0. The setup must outlive it. */
Status flow_create(Arena *arena, SUNContext context, Setup *setup, Flow **flow, Error *error);

Mesh flow_mesh(const Flow *flow, const double *y);

/* The integral of conserved variable k over the domain. */
double flow_total(const Flow *flow, const double *y, int k);

#endif
