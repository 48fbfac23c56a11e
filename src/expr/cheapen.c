#include "expr/cheapen.h"

#include <math.h>
#include <stdlib.h>

/* Equal nodes are shared, so all divisions by b, and by its square, cost one. */
static Expr reciprocal(Graph *graph, Expr b)
{
    const ExprNode node = *graph_node(graph, b);
    const bool square = node.op == OP_MULTIPLY && node.argument[0] == node.argument[1];
    const Expr inverse = expr_binary(graph, OP_DIVIDE, EXPR_ONE, square ? node.argument[0] : b);
    return square ? expr_binary(graph, OP_MULTIPLY, inverse, inverse) : inverse;
}

/* a^(halves / 2) */
static Expr half_power(Graph *graph, Expr a, int halves)
{
    Expr result = halves % 2 ? expr_unary(graph, OP_SQRT, a) : EXPR_ONE;
    for (int i = 0; i < abs(halves) / 2; i++) result = expr_binary(graph, OP_MULTIPLY, result, a);
    return halves < 0 ? reciprocal(graph, result) : result;
}

static Expr cheapen(Graph *graph, Expr expr, Expr *done)
{
    const ExprNode node = *graph_node(graph, expr);
    if (node.op == OP_CONSTANT || node.op == OP_INPUT || node.op == OP_ROOT || node.op == OP_TABLE)
        return expr;
    if (done[expr]) return done[expr];
    const Expr a = cheapen(graph, node.argument[0], done),
               b = cheapen(graph, node.argument[1], done),
               c = cheapen(graph, node.argument[2], done);
    const double halves =
        graph_node(graph, b)->op == OP_CONSTANT ? 2 * graph_node(graph, b)->value : NAN;
    if (node.op == OP_DIVIDE)
        done[expr] = expr_binary(graph, OP_MULTIPLY, a, reciprocal(graph, b));
    else if (node.op == OP_POWER && fabs(halves) <= 8 && halves == floor(halves))
        done[expr] = half_power(graph, a, (int)halves);
    else
        done[expr] = expr_apply(graph, node.op, a, b, c);
    return done[expr];
}

bool expr_cheapen(Graph *graph, Expr *exprs, int count)
{
    Expr last = EXPR_ZERO;
    for (int i = 0; i < count; i++)
        if (exprs[i] > last) last = exprs[i];
    Expr *done = calloc((size_t)last + 1, sizeof *done);
    if (!done) return false;
    for (int i = 0; i < count; i++) exprs[i] = cheapen(graph, exprs[i], done);
    free(done);
    return true;
}
