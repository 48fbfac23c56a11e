/* The present state in the user's terms: physical places and the model's columns. */
#ifndef BRINK_SOLVER_REPORT_H
#define BRINK_SOLVER_REPORT_H

#include "solver/solver.h"

typedef struct Sample {
    double x;
    double columns[MAX_COLUMNS];
} Sample;

typedef struct EndSample {
    Sample sample;
    double speed, residual;
    const char *mode;
    double states[MAX_UNKNOWNS];
} EndSample;

/* final = initial + inflow + source. */
typedef struct Balance {
    double initial, final, inflow, source;
} Balance;

typedef struct Norms {
    double mean, largest;
} Norms;

Sample report_cell(const Solver *solver, long cell);
EndSample report_end(const Solver *solver, brink_side side);

/* Interpolates linearly. False if x lies outside the domain. */
bool report_at(const Solver *solver, double x, Sample *sample);

Balance report_balance(const Solver *solver, int variable);

/* For each exact column, its distance from the cells' values at their centres. */
void report_errors(const Solver *solver, Norms *errors);

#endif
