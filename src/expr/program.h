/* Expressions compiled together into one straight list of instructions. */
#ifndef BRINK_EXPR_PROGRAM_H
#define BRINK_EXPR_PROGRAM_H

#include "expr/graph.h"

typedef struct Program Program;

/* NULL when out of memory. The program does not refer to the graph afterwards. */
Program *program_compile(Arena *arena, const Graph *graph, const Expr *outputs, int count);

/* Reads only the inputs that the expressions use, and allocates nothing. */
void program_run(Program *program, const double *inputs, double *outputs);

#endif
