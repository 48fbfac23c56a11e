/* A Runge-Kutta stage's state, start + sum of weights[s] rates[s], before it is formed. Whoever
 * reads it next can then form it a piece at a time, while each piece is in the cache. */
#ifndef BRINK_CORE_SUM_H
#define BRINK_CORE_SUM_H

#include "core/sizes.h"
#include "core/vector_kernel.h"

typedef struct Sum {
    int count;
    double weights[MAX_STAGES];
    double *rates[MAX_STAGES];
    const double *start;
    double *result;
    long *mark; /* the former's own note on the result's storage; see vector_patch */
    const VectorKernel *kernel;
} Sum;

/* The start comes last, so that it takes its increments in one rounding. */
static inline double sum_entry(const Sum *sum, long index)
{
    double change = 0;
    for (int s = 0; s < sum->count; s++)
        if (sum->weights[s] != 0) change += sum->weights[s] * sum->rates[s][index];
    return change + sum->start[index];
}

/* The same for `length` entries from `first`, into out[0...]. */
void sum_form(const Sum *sum, long first, long length, double *out);

#endif
