/* What the parser's two halves share: parse.c knows the grammar, and resolve.c the names. */
#ifndef BRINK_EXPR_PARSER_H
#define BRINK_EXPR_PARSER_H

#include "expr/lexer.h"
#include "expr/scope.h"

/* A function's argument, or the unknown of a root. */
typedef struct Local {
    const char *name;
    Expr expr;
    const struct Local *outer;
} Local;

/* The state of one parse, shared with those of the definitions that it uses. */
typedef struct Attempt {
    Scope *scope;
    Error *error;
    Status status; /* after the first fault, the parse unwinds through end tokens */
    int depth;
    long tokens;
    bool in_root;
} Attempt;

typedef struct Parser {
    Attempt *attempt;
    const char *text;
    Origin origin;
    const Local *locals;
    Token token;
} Parser;

/* Records the first fault, quoting the text. Returns a placeholder. */
Expr parser_fail(Parser *parser, const char *format, ...) PRINTF_LIKE(2);

/* Parses a symbol's text with these values for its arguments. */
Expr parser_expand(Parser *parser, Symbol *symbol, const Expr *arguments);

Expr resolve_name(Parser *parser, const char *name);
Expr resolve_call(Parser *parser, const char *name, const Expr *arguments, int count);
Expr resolve_subscript(Parser *parser, Expr f, char variable); /* 'x' or 't' */
Expr resolve_prime(Parser *parser, Expr expr);

#endif
