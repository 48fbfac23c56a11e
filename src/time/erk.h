/* Single steps of a given size by ARKODE's ERKStep, with the system's projection in its hooks. */
#ifndef BRINK_TIME_ERK_H
#define BRINK_TIME_ERK_H

#include "core/vector.h"
#include "time/evolution.h"

typedef struct Erk Erk;

/* Why a step was rejected, if the system itself did not object. */
typedef struct Verdict {
    double courant; /* of a stage that was too fast, or 0 */
    double error;   /* estimated, over the tolerance; given for an accepted step too */
} Verdict;

/* Works on `state` in place. A tolerance of 0 means none. NULL when out of memory. */
Erk *erk_create(Arena *arena, const Evolution *system, const Tableau *tableau, double tolerance,
                N_Vector state);

/* Takes up the state afresh, as that of time t. */
Status erk_restart(Erk *erk, double t, Error *error);

/* The time scales of the present state. */
Pace erk_pace(const Erk *erk);

/* Tries one step. It fails, and restores the state, if the system objects to a stage, one has a
 * Courant number above `courant_limit`, or the error is above the tolerance. */
Status erk_try(Erk *erk, const Step *step, double courant_limit, Verdict *verdict, Error *error);

/* Takes back the step that was just accepted. */
Status erk_undo(Erk *erk, double t, Error *error);

long erk_evaluations(const Erk *erk);

#endif
