#include "io/summary.h"

#include "solver/report.h"

#include <jansson.h>
#include <math.h>
#include <stdio.h>

enum { SUMMARY_FORMAT = 1 };

/* Every builder here returns NULL when out of memory, and passes a NULL part on. */
static json_t *with(json_t *object, const char *key, json_t *value)
{
    if (json_object_set_new(object, key, value) == 0) return object;
    json_decref(object);
    return NULL;
}

static json_t *followed_by(json_t *array, json_t *value)
{
    if (json_array_append_new(array, value) == 0) return array;
    json_decref(array);
    return NULL;
}

static json_t *number(double value)
{
    return isfinite(value) ? json_real(value + 0.0) : json_null();
}

/* A message can hold a path in any encoding, or a character that was cut short. */
static json_t *text(const char *bytes)
{
    json_t *string = json_string(bytes);
    if (string) return string;
    Error plain;
    (void)snprintf(plain.message, sizeof plain.message, "%s", bytes);
    for (char *c = plain.message; *c; c++)
        if ((unsigned char)*c > 127) *c = '?';
    return json_string(plain.message);
}

static json_t *setting(const Node *node)
{
    if (node->meaning == MEANS_FLAG) return json_boolean(node->number != 0);
    if (node->meaning == MEANS_NUMBER)
        return node->number == floor(node->number) && fabs(node->number) < 1e15
                   ? json_integer((json_int_t)node->number)
                   : number(node->number);
    if (node->kind == NODE_EMPTY) return json_null();
    if (node->kind == NODE_TEXT) return text(node->text);
    json_t *json = node->kind == NODE_MAP ? json_object() : json_array();
    for (int i = 0; i < node->count; i++) {
        const Node *item = node->items[i];
        json = node->kind == NODE_MAP ? with(json, item->key, setting(item))
                                      : followed_by(json, setting(item));
    }
    return json;
}

static json_t *balances(const Solver *solver)
{
    const Model *model = solver->setup->model;
    json_t *json = json_object();
    for (int k = 0; k < model->variables; k++) {
        const Balance balance = report_balance(solver, k);
        json = with(json, model->conserved[k].name,
                    json_pack("{so so so so}", "initial", number(balance.initial), "final",
                              number(balance.final), "inflow", number(balance.inflow), "source",
                              number(balance.source)));
    }
    return json;
}

static json_t *errors(const Solver *solver)
{
    const Setup *setup = solver->setup;
    Norms norms[MAX_COLUMNS];
    json_t *json = json_object();
    report_errors(solver, norms);
    for (int i = 0; i < setup->exact_count; i++)
        json = with(
            json, setup->model->columns[setup->exact_column[i]],
            json_pack("{so so}", "mean", number(norms[i].mean), "max", number(norms[i].largest)));
    return json;
}

static json_t *end(const Solver *solver, brink_side side)
{
    const Setup *setup = solver->setup;
    const EndSample sample = report_end(solver, side);
    json_t *values = json_object();
    for (int i = 0; i < setup->column_count; i++)
        values = with(values, setup->model->columns[i], number(sample.sample.columns[i]));
    for (int k = 0; k < setup->ends[side].state_count; k++)
        values = with(values, setup->ends[side].states[k].name, number(sample.states[k]));
    return json_pack("{so so so so}", "x", number(sample.sample.x), "speed", number(sample.speed),
                     "mode", text(sample.mode), "values", values);
}

static json_t *warnings(const Warnings *all)
{
    json_t *json = json_array();
    for (int i = 0; i < all->count; i++) json = followed_by(json, text(all->messages[i]));
    return json;
}

char *summary_text(const Solver *solver, const Node *settings, const char *failure)
{
    const StepCounts counts = stepper_counts(solver->stepper);
    json_t *json = json_pack("{si ss ss}", "format", SUMMARY_FORMAT, "version", BRINK_VERSION,
                             "status", failure ? "failed" : "ok");
    if (failure) json = with(json, "message", text(failure));
    json = with(json, "t", number(solver_time(solver)));
    json = with(json, "steps", json_integer(counts.accepted));
    json = with(json, "rejected", json_integer(counts.rejected));
    json = with(json, "evaluations", json_integer(counts.evaluations));
    json = with(json, "seconds", number(solver->seconds));
    json = with(json, "residual", number(solver->flow->worst_residual));
    json = with(json, "balance", balances(solver));
    json = with(json, "errors", errors(solver));
    json = with(
        json, "ends",
        json_pack("{so so}", "left", end(solver, BRINK_LEFT), "right", end(solver, BRINK_RIGHT)));
    json = with(json, "warnings", warnings(&solver->setup->warnings));
    json = with(json, "settings", setting(settings));
    char *result = json ? json_dumps(json, JSON_INDENT(2)) : NULL;
    json_decref(json);
    return result;
}
