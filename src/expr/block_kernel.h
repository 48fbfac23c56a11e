#ifndef BRINK_EXPR_BLOCK_KERNEL_H
#define BRINK_EXPR_BLOCK_KERNEL_H

#include "core/isa.h"
#include "expr/operation.h"

typedef struct BlockKernel {
    /* out = a op b, where out may be either. False if the operation has no vector form. */
    bool (*apply)(Op op, const double *a, const double *b, int count, double *out);
} BlockKernel;

KERNEL_DECLARE(BlockKernel, block_kernel);

#endif
