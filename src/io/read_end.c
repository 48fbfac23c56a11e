/* The keys `left` and `right`. */
#include "io/reader.h"

#include "core/text.h"
#include "dae/callback_equation.h"
#include "expr/derive.h"

#include <string.h>

static const char *const side_keys[] = {"left", "right"};

typedef struct EndReader {
    Reader *reader;
    brink_side side;
    EndSetup *end;
    Scope scope;
} EndReader;

static Status next_equation(EndReader *self, Origin origin, Equation **equation)
{
    Conditions *conditions = &self->end->conditions;
    if (conditions->count == MAX_UNKNOWNS)
        return BAD_INPUT(self->reader->error, origin,
                         "the %s end has too many conditions; the limit is %d",
                         side_keys[self->side], MAX_UNKNOWNS);
    *equation = &conditions->equations[conditions->count++];
    return BRINK_OK;
}

/* x = f(t) says nothing of the unknowns, so its time derivative takes its place among the rows. */
static Status prescribe_position(EndReader *self, const char *text, Origin origin, Expr *residual)
{
    Reader *reader = self->reader;
    Conditions *conditions = &self->end->conditions;
    if (expr_partial(reader->graph, *residual, INPUT_X) == EXPR_ZERO)
        return BAD_INPUT(reader->error, origin,
                         "\"%.200s\" holds none of the end's unknowns; a condition must use the "
                         "model's variables, a state or the position x",
                         text);
    Equation *position = arena_allocate(reader->arena, 1, sizeof *position);
    if (!position) return NO_MEMORY(reader->error);
    TRY(equation_compile(reader->arena, reader->graph, *residual, text, origin, position,
                         reader->error));
    conditions->position = position;
    conditions->position_row = conditions->count - 1;
    self->end->moving = true;
    *residual = expr_derive(reader->graph, *residual, self->scope.in_time);
    return BRINK_OK;
}

static Status add_equation(EndReader *self, const char *text, Origin origin)
{
    Reader *reader = self->reader;
    Equation *equation = NULL;
    Expr residual = EXPR_ZERO;
    TRY(next_equation(self, origin, &equation));
    TRY(parse_equation(&self->scope, text, origin, &residual, reader->error));
    if (!(expr_inputs(reader->graph, residual) & (ALL_VALUES | ALL_RATES | ALL_GRADIENTS)))
        TRY(prescribe_position(self, text, origin, &residual));
    self->end->moving = self->end->moving || self->scope.position_primed;
    return equation_compile(reader->arena, reader->graph, residual, text, origin, equation,
                            reader->error);
}

static Status add_equations(EndReader *self, const Node *list)
{
    if (list->kind == NODE_TEXT) return add_equation(self, list->text, list->origin);
    for (int i = 0; i < list->count; i++) {
        const Node *item = list->items[i];
        if (list->kind != NODE_LIST || item->kind != NODE_TEXT)
            return BAD_INPUT(self->reader->error, item->origin,
                             "conditions are a list of equations, such as [u = 0], with = and "
                             "no colon");
        TRY(add_equation(self, item->text, item->origin));
    }
    return BRINK_OK;
}

static Status add_callbacks(EndReader *self)
{
    Reader *reader = self->reader;
    for (int i = 0; i < reader->callbacks->condition_count[self->side]; i++) {
        const brink_condition *condition = &reader->callbacks->conditions[self->side][i];
        Equation *equation = NULL;
        TRY(next_equation(self, NOWHERE, &equation));
        TRY(callback_equation_wrap(reader->arena, condition, reader->setup->model->variables,
                                   self->end->state_count, equation, reader->error));
        if (condition->uses & (BRINK_USES_SPEED | BRINK_USES_ACCELERATION))
            self->end->moving = true;
    }
    return BRINK_OK;
}

/* ---- Named ends ---- */

static const char *fill_in(Arena *arena, const char *pattern, const char *value, brink_side side)
{
    const char *text = "";
    while (text && *pattern) {
        const int plain = (int)strcspn(pattern, "@~");
        const char mark = pattern[plain];
        const char *filling = mark == '@' ? value : mark == '~' && side == BRINK_LEFT ? "-" : "";
        text = arena_print(arena, "%s%.*s%s", text, plain, pattern, filling);
        pattern += plain + (mark != '\0');
    }
    return text;
}

static Status check_value(EndReader *self, const NamedEnd *named, const Node *node, bool has_value)
{
    Reader *reader = self->reader;
    if (has_value != (named->value != NULL))
        return named->value
                   ? BAD_INPUT(reader->error, node->origin,
                               "'%s' needs its %s; write {%s: <value>}", named->name, named->value,
                               named->name)
                   : BAD_INPUT(reader->error, node->origin, "'%s' takes no value; write %s: %s",
                               named->name, side_keys[self->side], named->name);
    if (!has_value) return BRINK_OK;
    Expr value = EXPR_ZERO;
    TRY(require_text(reader, node, named->name));
    TRY(parse_expression(&self->scope, node->text, node->origin, &value, reader->error));
    const ExprNode *parsed = graph_node(reader->graph, value);
    if (parsed->op != OP_CONSTANT || parsed->value >= 0) return BRINK_OK;
    return BAD_INPUT(reader->error, node->origin,
                     "the %s of '%s' is %g; give it without a sign on either side", named->value,
                     named->name, parsed->value);
}

static Status add_named(EndReader *self, const NamedEnd *named, const Node *node, bool has_value)
{
    TRY(check_value(self, named, node, has_value));
    self->end->conditions.name = named->name;
    for (const char *const *pattern = named->equations; *pattern; pattern++) {
        const char *text = fill_in(self->reader->arena, *pattern, node->text, self->side);
        if (!text) return NO_MEMORY(self->reader->error);
        TRY(add_equation(self, text, node->origin));
    }
    return BRINK_OK;
}

static const NamedEnd *find_named(const Model *model, const char *name)
{
    for (const NamedEnd *named = model->named_ends; named->name; named++)
        if (strcmp(named->name, name) == 0) return named;
    return NULL;
}

enum { MAX_END_WORDS = 32 };

static void list_words(const Model *model, const char *const *general, const char **words)
{
    for (; *general; general++) *words++ = *general;
    for (const NamedEnd *named = model->named_ends; named->name; named++) *words++ = named->name;
    *words = NULL;
}

static Status read_word(EndReader *self, const Node *node)
{
    const Model *model = self->reader->setup->model;
    const NamedEnd *named = find_named(model, node->text);
    if (named) return add_named(self, named, node, false);
    if (strcmp(node->text, "open") == 0) {
        self->end->conditions.name = "open";
        self->end->conditions.rest_open = true;
        return BRINK_OK;
    }
    const char *words[MAX_END_WORDS];
    list_words(model, WORDS("open", "periodic"), words);
    error_format(self->reader->error, node->origin, "'%.80s' is no equation and no named end",
                 node->text);
    words_suggest(self->reader->error, words, node->text);
    return BRINK_BAD_INPUT;
}

/* ---- The forms that an end can take ---- */

static Status read_states(EndReader *self, Node *node)
{
    Reader *reader = self->reader;
    const int variables = reader->setup->model->variables;
    Node *section = NULL;
    if (!node_find(node, "state")) return BRINK_OK;
    TRY(read_section(reader, node, "state", NULL, &section));
    if (variables + section->count >= MAX_UNKNOWNS)
        return BAD_INPUT(reader->error, section->origin, "an end may have at most %d states",
                         MAX_UNKNOWNS - variables - 1);
    for (int k = 0; k < section->count; k++) {
        Node *item = section->items[k];
        EndState *state = &self->end->states[self->end->state_count++];
        if (words_find(WORDS("side", "speed", "mode", "residual"), item->key) >= 0)
            return BAD_INPUT(reader->error, item->origin,
                             "'%s' is a column of ends.csv already; rename the state", item->key);
        state->name = item->key;
        TRY(scope_bind_unknown(&self->scope, item->key, variables + k, false, item->origin,
                               reader->error));
        TRY(evaluate_number(reader, item, item->key, ANY_NUMBER, &state->start));
    }
    return BRINK_OK;
}

static Status read_map(EndReader *self, Node *node)
{
    Reader *reader = self->reader;
    const Model *model = reader->setup->model;
    for (int i = 0; i < node->count; i++) {
        const NamedEnd *named = find_named(model, node->items[i]->key);
        if (named) TRY(add_named(self, named, node->items[i], true));
    }
    if (node_find(node, "conditions")) TRY(add_equations(self, node_find(node, "conditions")));
    if (node_find(node, "rest")) {
        int choice = 0;
        TRY(read_choice(reader, node, "rest", WORDS("open"), &choice));
        self->end->conditions.rest_open = true;
    }
    self->end->speed_given = node_find(node, "speed") != NULL;
    return self->end->speed_given
               ? read_number(reader, node, "speed", ANY_NUMBER, &self->end->speed)
               : BRINK_OK;
}

/* A prime follows the end, whose speed is the unknown after the states. */
static Status prepare_scope(EndReader *self, Node *node)
{
    Reader *reader = self->reader;
    TRY(open_model_scope(reader, &self->scope));
    if (node->kind == NODE_MAP) {
        const char *keys[MAX_END_WORDS];
        list_words(reader->setup->model,
                   WORDS("conditions", "state", "rest", "speed", "coordinates"), keys);
        TRY(check_keys(reader, node, keys));
        TRY(read_states(self, node));
    }
    const int speed = reader->setup->model->variables + self->end->state_count;
    self->scope.in_time[INPUT_X] = expr_input(reader->graph, INPUT_VALUE + speed);
    self->scope.in_time[INPUT_VALUE + speed] = expr_input(reader->graph, INPUT_RATE + speed);
    return BRINK_OK;
}

static Status check_states_used(EndReader *self, const Node *node)
{
    const Conditions *conditions = &self->end->conditions;
    InputSet used = 0;
    for (int e = 0; e < conditions->count; e++) used |= conditions->equations[e].inputs;
    for (int k = 0; k < self->end->state_count; k++) {
        const int index = self->reader->setup->model->variables + k;
        if (used & (INPUT_BIT(INPUT_VALUE + index) | INPUT_BIT(INPUT_RATE + index))) continue;
        return BAD_INPUT(
            self->reader->error, node_find(node, "state")->items[k]->origin,
            "the state '%s' is in no condition; add an equation for it, or move it to 'parameters'",
            self->end->states[k].name);
    }
    return BRINK_OK;
}

static Status read_end_coordinates(EndReader *self, const Node *node)
{
    const Model *model = self->reader->setup->model;
    const char *names[MAX_UNKNOWNS + 1] = {NULL};
    int count = 0;
    for (; count < model->variables; count++) names[count] = model->primitives[count];
    for (int k = 0; k < self->end->state_count; k++) names[count++] = self->end->states[k].name;
    if (self->end->moving) names[count] = "x'";
    return read_coordinates(self->reader, node, names, &self->end->coordinates);
}

static Status read_end(Reader *reader, brink_side side)
{
    EndReader self = {.reader = reader, .side = side, .end = &reader->setup->ends[side]};
    Node none = {.kind = NODE_LIST}, *node = &none;
    if (node_find(reader->root, side_keys[side]) || reader->callbacks->condition_count[side] == 0)
        TRY(require(reader, reader->root, side_keys[side], "open", &node));
    self.end->conditions.name = "conditions";
    self.end->conditions.origin = node->origin;
    TRY(prepare_scope(&self, node));
    const Node *only = node->kind == NODE_LIST && node->count == 1 ? node->items[0] : node;
    if (only->kind == NODE_TEXT && !strchr(only->text, '='))
        TRY(read_word(&self, only));
    else
        TRY(node->kind == NODE_MAP ? read_map(&self, node) : add_equations(&self, node));
    TRY(add_callbacks(&self));
    TRY(check_states_used(&self, node));
    TRY(read_end_coordinates(&self, node));
    if (!self.end->speed_given || self.end->moving) return BRINK_OK;
    return BAD_INPUT(reader->error, node_find(node, "speed")->origin,
                     "'speed' only starts an end that moves; add an equation for x''");
}

static bool is_periodic(const Node *node)
{
    return node && node->kind == NODE_TEXT && strcmp(node->text, "periodic") == 0;
}

/* A definition may use the states of either end. */
static Status check_definitions(Reader *reader)
{
    Scope scope;
    TRY(open_model_scope(reader, &scope));
    for (int side = 0; side < 2; side++)
        for (int k = 0; k < reader->setup->ends[side].state_count; k++) {
            const char *name = reader->setup->ends[side].states[k].name;
            if (!scope_find(&scope, name))
                TRY(scope_bind_unknown(&scope, name, MAX_UNKNOWNS - 1, false, NOWHERE,
                                       reader->error));
        }
    return parse_definitions(&scope, reader->error);
}

Status read_ends(Reader *reader)
{
    const Node *nodes[] = {node_find(reader->root, "left"), node_find(reader->root, "right")};
    reader->setup->periodic = is_periodic(nodes[0]) || is_periodic(nodes[1]);
    for (brink_side side = BRINK_LEFT; side <= BRINK_RIGHT; side++) {
        if (!reader->setup->periodic)
            TRY(read_end(reader, side));
        else if (!is_periodic(nodes[side]) || reader->callbacks->condition_count[side] > 0)
            return BAD_INPUT(reader->error, (nodes[side] ? nodes[side] : nodes[1 - side])->origin,
                             "a periodic end is joined to the other, so the %s end must be "
                             "'periodic' too, and nothing else",
                             side_keys[side]);
    }
    return check_definitions(reader);
}
