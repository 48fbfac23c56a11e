/* Automatic differentiation. A derivative is another expression, so it can be differentiated too.
 */
#ifndef BRINK_EXPR_DERIVE_H
#define BRINK_EXPR_DERIVE_H

#include "expr/graph.h"

/* The derivative along a direction in which input i changes at the rate direction[i]. */
Expr expr_derive(Graph *graph, Expr expr, const Expr direction[INPUT_COUNT]);
Expr expr_partial(Graph *graph, Expr expr, int input);

Expr expr_substitute(Graph *graph, Expr expr, int input, Expr value);

/* For a test, a continuous measure that is positive where it holds and negative where it fails. */
Expr expr_margin(Graph *graph, Expr test);

/* Whether the expression has the form a . inputs + b, with a and b free of those inputs. */
bool expr_is_linear(Graph *graph, Expr expr, InputSet inputs);

#endif
