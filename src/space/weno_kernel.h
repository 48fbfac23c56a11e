#ifndef BRINK_SPACE_WENO_KERNEL_H
#define BRINK_SPACE_WENO_KERNEL_H

#include "core/isa.h"

#include <stdbool.h>

enum { WENO_FACES = 64 };
typedef double FaceRow[WENO_FACES];

typedef struct WenoKernel {
    /* out += a * b */
    void (*accumulate)(const double *a, const double *b, int count, double *out);

    /* Adds to `out` the value at each face, from 5 or 7 rows that run downwind towards and past it.
     * `sizes` are the values' typical magnitudes, or NULL for the ideal weights. */
    void (*reconstruct)(const double *const *rows, int order, const double *sizes, int count,
                        double *out);
} WenoKernel;

KERNEL_DECLARE(WenoKernel, weno_kernel);

#endif
