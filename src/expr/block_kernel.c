/* Unlike the other kernels, this one is compiled to respect NaN. */
#include "expr/block_kernel.h"

#define EACH(op)                                                     \
    case op:                                                         \
        _Pragma("omp simd") for (int i = 0; i < count; i++) out[i] = \
            operation_apply(op, a[i], b[i], c[i]);                   \
        break

/* With the operation a constant, its loop is vectorised. The others call the C library. */
static void apply(Op op, const double *a, const double *b, const double *c, int count, double *out)
{
    switch (op) { /* NOLINTBEGIN(bugprone-branch-clone): the check cannot see into a simd loop */
        EACH(OP_CHAIN);
        EACH(OP_ADD);
        EACH(OP_SUBTRACT);
        EACH(OP_MULTIPLY);
        EACH(OP_DIVIDE);
        EACH(OP_NEGATE);
        EACH(OP_LESS);
        EACH(OP_LESS_EQUAL);
        EACH(OP_IF);
        EACH(OP_MIN);
        EACH(OP_MAX);
        EACH(OP_ABS);
        EACH(OP_SQRT);
    default: /* NOLINTEND(bugprone-branch-clone) */
        for (int i = 0; i < count; i++) out[i] = operation_apply(op, a[i], b[i], c[i]);
    }
}

const BlockKernel KERNEL(block_kernel) = {apply};
