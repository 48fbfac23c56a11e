#ifndef BRINK_CORE_VECTOR_KERNEL_H
#define BRINK_CORE_VECTOR_KERNEL_H

#include "core/isa.h"

enum { MOST_TERMS = 3 };

/* Terms are added in order, and z may be one of them. */
typedef struct VectorKernel {
    /* z = sum of c[k] x[k], over 1 to MOST_TERMS terms. */
    void (*combine)(long length, int terms, const double *c, const double *const *x, double *z);
    /* z = that sum + y, over fewer than MOST_TERMS. */
    void (*advance)(long length, int terms, const double *c, const double *const *x,
                    const double *y, double *z);
} VectorKernel;

KERNEL_DECLARE(VectorKernel, vector_kernel);

#endif
