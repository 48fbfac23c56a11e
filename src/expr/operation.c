#include "expr/operation.h"

#include <stddef.h>

const Operation operations[OP_COUNT] = {
    [OP_ROOT] = {"root", 3, NULL},    [OP_CHAIN] = {NULL, 2, NULL},
    [OP_ADD] = {NULL, 2, NULL},       [OP_SUBTRACT] = {NULL, 2, NULL},
    [OP_MULTIPLY] = {NULL, 2, NULL},  [OP_DIVIDE] = {NULL, 2, NULL},
    [OP_POWER] = {NULL, 2, NULL},     [OP_NEGATE] = {NULL, 1, NULL},
    [OP_LESS] = {NULL, 2, NULL},      [OP_LESS_EQUAL] = {NULL, 2, NULL},
    [OP_EQUAL] = {NULL, 2, NULL},     [OP_AND] = {NULL, 2, NULL},
    [OP_OR] = {NULL, 2, NULL},        [OP_NOT] = {NULL, 1, NULL},
    [OP_IF] = {"if", 3, NULL},        [OP_MIN] = {"min", 2, NULL},
    [OP_MAX] = {"max", 2, NULL},      [OP_ABS] = {"abs", 1, fabs},
    [OP_SIGN] = {"sign", 1, NULL},    [OP_FLOOR] = {"floor", 1, floor},
    [OP_MOD] = {"mod", 2, NULL},      [OP_SQRT] = {"sqrt", 1, sqrt},
    [OP_CBRT] = {"cbrt", 1, cbrt},    [OP_EXP] = {"exp", 1, exp},
    [OP_LOG] = {"log", 1, log},       [OP_LOG10] = {"log10", 1, log10},
    [OP_ERF] = {"erf", 1, erf},       [OP_SIN] = {"sin", 1, sin},
    [OP_COS] = {"cos", 1, cos},       [OP_TAN] = {"tan", 1, tan},
    [OP_ASIN] = {"asin", 1, asin},    [OP_ACOS] = {"acos", 1, acos},
    [OP_ATAN] = {"atan", 1, atan},    [OP_ATAN2] = {"atan2", 2, NULL},
    [OP_SINH] = {"sinh", 1, sinh},    [OP_COSH] = {"cosh", 1, cosh},
    [OP_TANH] = {"tanh", 1, tanh},    [OP_ASINH] = {"asinh", 1, asinh},
    [OP_ACOSH] = {"acosh", 1, acosh}, [OP_ATANH] = {"atanh", 1, atanh},
    [OP_TABLE] = {NULL, 1, NULL},
};

/* The operations that branch on their arguments. `and` and `or` ignore what they skip. */
static double decide(Op op, double a, double b)
{
    if (isnan(a)) return a;
    if (op == OP_NOT) return a == 0;
    if (op == OP_SIGN) return (a > 0) - (a < 0);
    if (op == OP_AND && a == 0) return 0;
    if (op == OP_OR && a != 0) return 1;
    if (isnan(b)) return b;
    return op == OP_EQUAL ? a == b : b != 0; /* or the second half of `and` or `or` */
}

double operation_call(Op op, double a, double b)
{
    switch (op) {
    case OP_MOD: return a - b * floor(a / b);
    case OP_ATAN2: return atan2(a, b);
    default: return operations[op].function ? operations[op].function(a) : decide(op, a, b);
    }
}
