#ifndef BRINK_CORE_VECTOR_KERNEL_H
#define BRINK_CORE_VECTOR_KERNEL_H

#include "core/isa.h"

typedef struct VectorKernel {
    /* z = sum of c[k] x[k] over one to three terms, added in order. z may be one of the x. */
    void (*combine)(long length, int terms, const double *c, const double *const *x, double *z);
} VectorKernel;

KERNEL_DECLARE(VectorKernel, vector_kernel);

#endif
