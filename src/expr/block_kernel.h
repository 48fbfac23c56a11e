#ifndef BRINK_EXPR_BLOCK_KERNEL_H
#define BRINK_EXPR_BLOCK_KERNEL_H

#include "core/isa.h"
#include "expr/operation.h"

typedef struct BlockKernel {
    void (*apply)(Op op, const double *a, const double *b, const double *c, int count, double *out);
} BlockKernel;

KERNEL_DECLARE(BlockKernel, block_kernel);

#endif
