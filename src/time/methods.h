/* The named Runge-Kutta methods. */
#ifndef BRINK_TIME_METHODS_H
#define BRINK_TIME_METHODS_H

#include "core/error.h"
#include "dae/step.h"

/* Also finds ARKODE's own tables, as ARKODE_CASH_KARP_6_4_5 or cash-karp-6-4-5. */
Status method_find(const char *name, Origin origin, Tableau *tableau, Error *error);

#endif
