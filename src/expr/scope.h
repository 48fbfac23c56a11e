/* What names and primes mean in one part of a problem. */
#ifndef BRINK_EXPR_SCOPE_H
#define BRINK_EXPR_SCOPE_H

#include "expr/graph.h"

enum { MAX_ARGUMENTS = 8, MAX_SYMBOLS = 10000 };

typedef struct Symbol {
    const char *name;
    const char *text; /* a definition, parsed when first used so that order does not matter */
    Origin origin;
    const char *arguments[MAX_ARGUMENTS]; /* if it is a function */
    int argument_count;
    enum { SYMBOL_UNREAD, SYMBOL_READING, SYMBOL_READ } state;
    Expr expr;
    Table *table; /* if that is what the function is */
} Symbol;

typedef struct Scope {
    Arena *arena;
    Graph *graph;
    Symbol *symbols;
    int count;
    Expr in_time[INPUT_COUNT];  /* the direction of a prime */
    Expr in_space[INPUT_COUNT]; /* the direction of the suffix _x */
    bool position_primed;       /* whether x' has been written */
} Scope;

/* Starts with t, x and pi; a prime is then the time derivative at fixed x. */
Status scope_open(Scope *scope, Arena *arena, Graph *graph, Error *error);

Symbol *scope_find(const Scope *scope, const char *name);

/* Frees the name x, in a problem that has no space. */
void scope_drop_position(Scope *scope);

/* Has the definitions read afresh, and with them whether x' has been written. */
void scope_forget(Scope *scope);

/* Gives a name to an expression. */
Status scope_bind(Scope *scope, const char *name, Expr expr, Origin origin, Error *error);

/* Makes a table callable by its name. It may be filled later. */
Status scope_bind_table(Scope *scope, Table *table, Error *error);

/* Names unknown number `index`, which then has a rate and, if asked, a gradient. */
Status scope_bind_unknown(Scope *scope, const char *name, int index, bool has_gradient,
                          Origin origin, Error *error);

/* Gives a name such as `c` or `wave(s)` to a text, which must outlive the scope. */
Status scope_define(Scope *scope, const char *heading, const char *text, Origin origin,
                    Error *error);

#endif
