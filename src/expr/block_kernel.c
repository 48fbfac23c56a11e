#include "expr/block_kernel.h"

#include <math.h>

#define EACH(formula)                                                       \
    _Pragma("omp simd") for (int i = 0; i < count; i++) out[i] = (formula); \
    return true

/* Only the operations through which the hardware itself carries NaN. */
static bool apply(Op op, const double *a, const double *b, int count, double *out)
{
    switch (op) { /* NOLINTBEGIN(bugprone-branch-clone): the check cannot see into a simd loop */
    case OP_ADD: EACH(a[i] + b[i]);
    case OP_SUBTRACT: EACH(a[i] - b[i]);
    case OP_MULTIPLY: EACH(a[i] * b[i]);
    case OP_CHAIN: EACH((b[i] == 0 ? 0 : a[i]) * b[i]);
    case OP_DIVIDE: EACH(a[i] / b[i]);
    case OP_NEGATE: EACH(-a[i]);
    case OP_ABS: EACH(fabs(a[i]));
    case OP_SQRT: EACH(sqrt(a[i]));
    default: return false; /* NOLINTEND(bugprone-branch-clone) */
    }
}

const BlockKernel KERNEL(block_kernel) = {apply};
