/* One of the user's equations, residual(inputs) = 0, whether written as text or in C. */
#ifndef BRINK_DAE_EQUATION_H
#define BRINK_DAE_EQUATION_H

#include "expr/graph.h"

typedef struct Inputs {
    double value[INPUT_COUNT];
    double size[INPUT_COUNT]; /* typical magnitudes, for difference quotients */
} Inputs;

typedef struct Equation {
    const char *text;
    Origin origin;
    Expr residual; /* EXPR_ZERO for a callback */
    InputSet inputs;
    bool linear_in_gradients; /* jointly with the rates, in which every equation is linear */
    /* The residual, and the partial derivatives that are known exactly; NaN for the others. */
    double (*evaluate)(const struct Equation *equation, const double *inputs, double *partials);
    void *data;
} Equation;

/* Compiles a residual with its partial derivatives. `text` must outlive the equation. */
Status equation_compile(Arena *arena, Graph *graph, Expr residual, const char *text, Origin origin,
                        Equation *equation, Error *error);

/* The residual and all its partial derivatives. A difference quotient stands in for one that is
 * unknown or infinite, as that of sqrt(h - H) is where the levels meet. */
double equation_evaluate(const Equation *equation, const Inputs *inputs,
                         double partials[INPUT_COUNT]);

/* Bad input if a probe shows that the equation is not as linear as it claims. */
Status equation_check_linear(const Equation *equation, const Inputs *inputs, Error *error);

static inline bool equation_has_rates(const Equation *equation)
{
    return (equation->inputs & ALL_RATES) != 0;
}

#endif
