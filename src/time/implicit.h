/* A whole evolution as one differential-algebraic system under IDA's BDF, with KLU. */
#ifndef BRINK_TIME_IMPLICIT_H
#define BRINK_TIME_IMPLICIT_H

#include "core/vector.h"
#include "time/evolution.h"

typedef struct Implicit Implicit;

/* Works on `state` in place. NULL when out of memory. */
Implicit *implicit_create(Arena *arena, const Evolution *system, double tolerance,
                          double longest_step, N_Vector state);

/* Takes up the state, which must be consistent, as that of time t, and finds its rates. */
Status implicit_restart(Implicit *self, double t, Error *error);

/* One step from *t, of IDA's choosing, that does not pass `target`. */
Status implicit_step(Implicit *self, double target, double *t, Error *error);

/* Sets the state to that of a time within the last step. A restart must follow. */
Status implicit_recall(Implicit *self, double t, Error *error);

void implicit_counts(const Implicit *self, long *rejected, long *evaluations, long *iterations);

#endif
