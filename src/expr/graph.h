/* Expressions as nodes of one graph in which equal subexpressions are the same node. That keeps
 * chains of definitions, and their derivatives, as small as their text. */
#ifndef BRINK_EXPR_GRAPH_H
#define BRINK_EXPR_GRAPH_H

#include "core/arena.h"
#include "core/sizes.h"
#include "expr/operation.h"
#include "expr/table.h"

#include <stdint.h>

/* Every expression is a function of this one array of inputs. */
enum {
    INPUT_T,
    INPUT_X,
    INPUT_VALUE,                                    /* + the unknown's index */
    INPUT_RATE = INPUT_VALUE + MAX_UNKNOWNS,        /* + the unknown's index */
    INPUT_GRADIENT = INPUT_RATE + MAX_UNKNOWNS,     /* + the variable's index */
    INPUT_UNKNOWN = INPUT_GRADIENT + MAX_VARIABLES, /* bound by root() */
    INPUT_SCALE, /* the typical size of the model's first variable */
    INPUT_COUNT
};

typedef uint64_t InputSet;
_Static_assert(INPUT_COUNT <= 64, "an InputSet has a bit for each input");

#define INPUT_BIT(input) ((InputSet)1 << (input))
#define INPUT_RANGE(first, count) ((INPUT_BIT(count) - 1) << (first))
#define ALL_VALUES INPUT_RANGE(INPUT_VALUE, MAX_UNKNOWNS)
#define ALL_RATES INPUT_RANGE(INPUT_RATE, MAX_UNKNOWNS)
#define ALL_GRADIENTS INPUT_RANGE(INPUT_GRADIENT, MAX_VARIABLES)

/* The index of a node. Its arguments always have smaller indices. */
typedef int Expr;
enum { EXPR_ZERO, EXPR_ONE };

typedef struct ExprNode {
    Op op;
    Expr argument[3];
    double value; /* of a constant, the index of an input, or the order of a table's derivative */
    Table *table;
    InputSet inputs;
    int depth;
    Expr same_hash; /* the next node in this one's bucket, or -1 */
} ExprNode;

typedef struct Graph Graph;

Graph *graph_create(Arena *arena);
const ExprNode *graph_node(const Graph *graph, Expr expr); /* lasts until the graph grows */

/* Building never fails on the spot: past a limit it yields EXPR_ZERO, and this call says why. */
Status graph_check(const Graph *graph, Origin origin, Error *error);
void graph_set_out_of_memory(Graph *graph);

Expr expr_constant(Graph *graph, double value);
Expr expr_input(Graph *graph, int input);
Expr expr_apply(Graph *graph, Op op, Expr a, Expr b, Expr c); /* folds and simplifies */

/* The derivative of this order of a filled table, which must outlive the graph's programs. */
Expr expr_lookup(Graph *graph, Table *table, int order, Expr a);

static inline Expr expr_unary(Graph *graph, Op op, Expr a)
{
    return expr_apply(graph, op, a, EXPR_ZERO, EXPR_ZERO);
}

static inline Expr expr_binary(Graph *graph, Op op, Expr a, Expr b)
{
    return expr_apply(graph, op, a, b, EXPR_ZERO);
}

static inline InputSet expr_inputs(const Graph *graph, Expr expr)
{
    return graph_node(graph, expr)->inputs;
}

#endif
