#include "expr/scope.h"

#include "core/text.h"
#include "expr/lexer.h"

#include <math.h>
#include <string.h>

Symbol *scope_find(const Scope *scope, const char *name)
{
    for (int i = 0; i < scope->count; i++)
        if (strcmp(scope->symbols[i].name, name) == 0) return &scope->symbols[i];
    return NULL;
}

static Status check_free(const Scope *scope, const Symbol *symbol, Error *error)
{
    static const char *const keywords[] = {"and", "or", "not", "if", NULL};
    const Symbol *earlier = scope_find(scope, symbol->name);
    if (earlier && earlier->origin.file && symbol->origin.file)
        return BAD_INPUT(error, symbol->origin,
                         "the name '%s' is also given on line %d; rename one of them", symbol->name,
                         earlier->origin.line);
    bool taken = earlier || words_find(keywords, symbol->name) >= 0;
    for (int op = 0; op < OP_COUNT && symbol->argument_count > 0; op++)
        taken = taken || (operations[op].name && strcmp(operations[op].name, symbol->name) == 0);
    if (!taken) return BRINK_OK;
    return BAD_INPUT(error, earlier && earlier->origin.file ? earlier->origin : symbol->origin,
                     "the name '%s' already has a meaning; choose another", symbol->name);
}

static Status add(Scope *scope, Symbol symbol, Error *error)
{
    if (!symbol.name) return NO_MEMORY(error);
    if (scope->count == MAX_SYMBOLS)
        return BAD_INPUT(error, symbol.origin, "a problem may define at most %d names",
                         MAX_SYMBOLS);
    TRY(check_free(scope, &symbol, error));
    Symbol *symbols = arena_grow(scope->arena, scope->symbols, scope->count, sizeof symbol);
    if (!symbols) return NO_MEMORY(error);
    scope->symbols = symbols;
    symbols[scope->count++] = symbol;
    return BRINK_OK;
}

static Status bad_name(const char *name, Origin origin, Error *error)
{
    return BAD_INPUT(error, origin,
                     "'%.80s' cannot be a name; use letters, digits and _, starting with a letter",
                     name);
}

Status scope_bind(Scope *scope, const char *name, Expr expr, Origin origin, Error *error)
{
    if (!lexer_is_name(name)) return bad_name(name, origin, error);
    return add(scope, (Symbol){.name = name, .origin = origin, .state = SYMBOL_READ, .expr = expr},
               error);
}

Status scope_bind_table(Scope *scope, Table *table, Error *error)
{
    if (!lexer_is_name(table->name)) return bad_name(table->name, table->origin, error);
    const Symbol symbol = {
        .name = table->name, .origin = table->origin, .argument_count = 1, .table = table};
    return add(scope, symbol, error);
}

Status scope_bind_unknown(Scope *scope, const char *name, int index, bool has_gradient,
                          Origin origin, Error *error)
{
    Graph *graph = scope->graph;
    scope->in_time[INPUT_VALUE + index] = expr_input(graph, INPUT_RATE + index);
    if (has_gradient)
        scope->in_space[INPUT_VALUE + index] = expr_input(graph, INPUT_GRADIENT + index);
    return scope_bind(scope, name, expr_input(graph, INPUT_VALUE + index), origin, error);
}

Status scope_open(Scope *scope, Arena *arena, Graph *graph, Error *error)
{
    *scope = (Scope){.arena = arena, .graph = graph};
    scope->in_time[INPUT_T] = scope->in_space[INPUT_X] = EXPR_ONE;
    TRY(scope_bind(scope, "t", expr_input(graph, INPUT_T), NOWHERE, error));
    TRY(scope_bind(scope, "x", expr_input(graph, INPUT_X), NOWHERE, error));
    TRY(scope_bind(scope, "pi", expr_constant(graph, M_PI), NOWHERE, error));
    return scope_bind(scope, "π", expr_constant(graph, M_PI), NOWHERE, error);
}

void scope_forget(Scope *scope)
{
    scope->position_primed = false;
    for (int i = 0; i < scope->count; i++)
        if (scope->symbols[i].text) scope->symbols[i].state = SYMBOL_UNREAD;
}

void scope_drop_position(Scope *scope)
{
    Symbol *position = scope_find(scope, "x");
    *position = scope->symbols[--scope->count];
    scope->in_space[INPUT_X] = EXPR_ZERO;
}

Status scope_define(Scope *scope, const char *heading, const char *text, Origin origin,
                    Error *error)
{
    Token token = lexer_next(heading);
    if (token.kind != TOKEN_NAME) return bad_name(heading, origin, error);
    Symbol symbol = {
        .name = arena_print(scope->arena, "%s", token.text), .text = text, .origin = origin};
    token = lexer_next(token.end);
    for (const char *lead = "("; strcmp(token.text, lead) == 0; lead = ",") {
        token = lexer_next(token.end);
        if (token.kind != TOKEN_NAME || symbol.argument_count == MAX_ARGUMENTS)
            return BAD_INPUT(error, origin,
                             "in '%.80s', list up to %d names as arguments, as in f(a, b)", heading,
                             MAX_ARGUMENTS);
        const char *argument = arena_print(scope->arena, "%s", token.text);
        if (!argument) return NO_MEMORY(error);
        symbol.arguments[symbol.argument_count++] = argument;
        token = lexer_next(token.end);
    }
    if (symbol.argument_count > 0) {
        if (strcmp(token.text, ")") != 0) return bad_name(heading, origin, error);
        token = lexer_next(token.end);
    }
    return token.kind == TOKEN_END ? add(scope, symbol, error) : bad_name(heading, origin, error);
}
