#include "core/vector_kernel.h"

ALWAYS_INLINE void combine_fixed(long length, int terms, const double *c, const double *const *x,
                                 double *z)
{
    const int second = terms > 1 ? 1 : 0, third = terms > 2 ? 2 : 0;
    const double c0 = c[0], c1 = c[second], c2 = c[third];
    const double *x0 = x[0], *x1 = x[second], *x2 = x[third];
#pragma omp simd
    for (long i = 0; i < length; i++) {
        double sum = c0 * x0[i];
        if (terms > 1) sum += c1 * x1[i];
        if (terms > 2) sum += c2 * x2[i];
        z[i] = sum;
    }
}

static void combine(long length, int terms, const double *c, const double *const *x, double *z)
{
    switch (terms) {
    case 1: combine_fixed(length, 1, c, x, z); break;
    case 2: combine_fixed(length, 2, c, x, z); break;
    default: combine_fixed(length, 3, c, x, z);
    }
}

const VectorKernel KERNEL(vector_kernel) = {combine};
