/* What a Butcher table is worth. */
#ifndef BRINK_TIME_BUTCHER_H
#define BRINK_TIME_BUTCHER_H

#include "core/error.h"
#include "dae/step.h"

#include <stdbool.h>
#include <stdio.h> /* which ARKODE's header needs first */

#include <arkode/arkode_butcher.h>

/* The table with these weights for b. The caller frees it; NULL when out of memory. */
ARKodeButcherTable tableau_to_arkode(const Tableau *tableau, const double *weights);

/* Refuses a table that is implicit or inconsistent, with every reason, and else finds its orders.
 */
Status tableau_examine(Tableau *tableau, bool embedded, Origin origin, Error *error);

/* The multiple of Euler's step up to which the method keeps Euler's bounds; 0 if it never does. */
double tableau_ssp_coefficient(const Tableau *tableau);

#endif
