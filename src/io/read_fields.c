/* The keys `initial` and `exact`, and the columns of the output. */
#include "io/reader.h"

#include "core/text.h"

#include <string.h>

static Status compile(Reader *reader, Scope *scope, const char *const *texts, int count,
                      Origin origin, Program **program)
{
    Expr outputs[MAX_COLUMNS] = {EXPR_ZERO};
    for (int i = 0; i < count; i++)
        TRY(parse_expression(scope, texts[i], origin, &outputs[i], reader->error));
    *program = program_compile(reader->arena, reader->graph, outputs, count);
    return *program ? BRINK_OK : NO_MEMORY(reader->error);
}

/* The variables are definitions like any others, so one may be given in terms of another. */
static Status open_field_scope(Reader *reader, const Node *section, Expr ground, Scope *scope)
{
    const Model *model = reader->setup->model;
    TRY(open_scope(reader, scope));
    for (int i = 0; i < section->count; i++) {
        const Node *item = section->items[i];
        TRY(require_text(reader, item, item->key));
        TRY(scope_define(scope, item->key, item->text, item->origin, reader->error));
    }
    if (!model) return BRINK_OK;
    if (!model->ground || !node_find(section, model->ground))
        TRY(bind_ground(reader, scope, ground));
    for (const Alternative *other = model->alternatives; other->given; other++) {
        const Node *given = node_find(section, other->given);
        if (given && !node_find(section, other->replaced.name))
            TRY(scope_define(scope, other->replaced.name, other->replaced.text, given->origin,
                             reader->error));
    }
    for (const Formula *formula = model->derived; formula->name; formula++)
        if (!node_find(section, formula->name))
            TRY(scope_define(scope, formula->name, formula->text, NOWHERE, reader->error));
    return BRINK_OK;
}

/* In the initial data and the columns, the bed is the cell's own. So a level is exactly level. */
static Expr cell_ground(const Reader *reader)
{
    return expr_input(reader->graph, INPUT_VALUE + reader->setup->model->variables);
}

/* The one key that gives a primitive variable, directly or through an alternative. */
static Status find_initial(Reader *reader, const Node *section, const char *name, Node **node)
{
    *node = node_find(section, name);
    for (const Alternative *other = reader->setup->model->alternatives; other->given; other++) {
        Node *given =
            strcmp(other->replaced.name, name) == 0 ? node_find(section, other->given) : NULL;
        if (given && *node)
            return BAD_INPUT(reader->error, given->origin, "give the initial %s or %s, not both",
                             name, other->given);
        if (given) *node = given;
    }
    return *node ? BRINK_OK : require(reader, section, name, "<expression of x>", node);
}

static Status read_initial(Reader *reader)
{
    Setup *setup = reader->setup;
    const Model *model = setup->model;
    const int n = model->variables;
    const char *keys[MAX_COLUMNS + 1] = {NULL}, *texts[MAX_COLUMNS] = {NULL};
    int key_count = 0;
    for (; key_count < n; key_count++) keys[key_count] = model->primitives[key_count];
    for (const Alternative *other = model->alternatives; other->given; other++)
        keys[key_count++] = other->given;

    Node *section = NULL, *node = NULL;
    Scope scope;
    TRY(read_section(reader, reader->root, "initial", keys, &section));
    for (int i = 0; i < n; i++) {
        TRY(find_initial(reader, section, model->primitives[i], &node));
        setup->initial_origin[i] = node->origin;
        texts[i] = model->primitives[i];
        texts[n + i] = model->conserved[i].text;
    }
    TRY(open_field_scope(reader, section, cell_ground(reader), &scope));
    return compile(reader, &scope, texts, 2 * n, section->origin, &setup->initial);
}

Status read_starting_values(Reader *reader, const Node *section, double *values)
{
    Scope scope;
    Program *program = NULL;
    const double inputs[INPUT_COUNT] = {0};
    TRY(open_field_scope(reader, section, reader->profiles[0], &scope));
    TRY(compile(reader, &scope, reader->setup->column_names, section->count, section->origin,
                &program));
    program_run(program, inputs, values);
    for (int i = 0; i < section->count; i++)
        if (!isfinite(values[i]))
            return BAD_INPUT(reader->error, section->items[i]->origin,
                             "the initial %s has no finite value; correct it",
                             section->items[i]->key);
    return BRINK_OK;
}

Status read_exact(Reader *reader)
{
    Setup *setup = reader->setup;
    const char *texts[MAX_COLUMNS] = {NULL};
    Node *section = NULL;
    Scope scope;
    TRY(read_section(reader, reader->root, "exact", setup->column_names, &section));
    setup->exact_count = section->count;
    for (int i = 0; i < section->count; i++) {
        texts[i] = section->items[i]->key;
        setup->exact_column[i] = words_find(setup->column_names, texts[i]);
    }
    TRY(open_field_scope(reader, section, reader->profiles[0], &scope));
    return compile(reader, &scope, texts, section->count, section->origin, &setup->exact);
}

Status read_fields(Reader *reader)
{
    Setup *setup = reader->setup;
    Scope scope;
    setup->column_names = setup->model->columns;
    while (setup->column_names[setup->column_count]) setup->column_count++;
    TRY(open_model_scope(reader, &scope));
    if (setup->model->ground) scope_find(&scope, setup->model->ground)->expr = cell_ground(reader);
    if (setup->model->deposits)
        TRY(scope_bind(&scope, "deposit",
                       expr_input(reader->graph, INPUT_VALUE + setup->model->variables + 1),
                       NOWHERE, reader->error));
    TRY(compile(reader, &scope, setup->column_names, setup->column_count, NOWHERE,
                &setup->columns));
    TRY(read_initial(reader));
    return read_exact(reader);
}
