#include "core/vector_kernel.h"

#include <string.h>

/* The last term is y, if there is one. */
ALWAYS_INLINE void add_terms(long length, int terms, const double *c, const double *const *x,
                             bool has_y, const double *y, double *z)
{
    const int second = terms > 1 ? 1 : 0, third = terms > 2 ? 2 : 0;
    const double c0 = c[0], c1 = c[second], c2 = c[third];
    const double *x0 = x[0], *x1 = x[second], *x2 = x[third];
#pragma omp simd
    for (long i = 0; i < length; i++) {
        double sum = c0 * x0[i];
        if (terms > 1) sum += c1 * x1[i];
        if (terms > 2) sum += c2 * x2[i];
        z[i] = has_y ? sum + y[i] : sum;
    }
}

static void combine(long length, int terms, const double *c, const double *const *x, double *z)
{
    switch (terms) {
    case 1: add_terms(length, 1, c, x, false, NULL, z); break;
    case 2: add_terms(length, 2, c, x, false, NULL, z); break;
    default: add_terms(length, 3, c, x, false, NULL, z);
    }
}

static void advance(long length, int terms, const double *c, const double *const *x,
                    const double *y, double *z)
{
    switch (terms) {
    case 0: memmove(z, y, (size_t)length * sizeof *z); break;
    case 1: add_terms(length, 1, c, x, true, y, z); break;
    default: add_terms(length, 2, c, x, true, y, z);
    }
}

const VectorKernel KERNEL(vector_kernel) = {combine, advance};
