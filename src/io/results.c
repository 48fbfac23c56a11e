#include "io/results.h"

#include "core/text.h"
#include "io/csv.h"
#include "io/summary.h"
#include "solver/report.h"

#include <errno.h>
#include <stdlib.h>

enum { FIELDS, ENDS, EVENTS, GAUGES, STATES, TABLE_COUNT };

typedef struct Results {
    Arena arena;
    const Solver *solver;
    const brink_run_options *options;
    Csv tables[TABLE_COUNT];
    const char *states[2 * MAX_UNKNOWNS + 1]; /* of both ends; a shared name shares its column */
    const char *summary_path;
} Results;

static void list_states(Results *results)
{
    int count = 0;
    for (int side = 0; side < 2; side++) {
        const EndSetup *end = &results->solver->setup->ends[side];
        for (int k = 0; k < end->state_count; k++)
            if (words_find(results->states, end->states[k].name) < 0)
                results->states[count++] = end->states[k].name;
    }
}

static Status open_tables(Results *results, const char *directory, Error *error)
{
    static const struct {
        const char *name, *leading[7];
    } layouts[TABLE_COUNT] = {
        [FIELDS] = {"fields.csv", {"t", "x"}},
        [ENDS] = {"ends.csv", {"t", "side", "x", "speed", "mode", "residual"}},
        [EVENTS] = {"events.csv", {"t", "side", "from", "to"}},
        [GAUGES] = {"gauges.csv", {"t", "gauge", "x"}},
        [STATES] = {"states.csv", {"t"}},
    };
    list_states(results);
    for (int i = 0; i < TABLE_COUNT; i++) {
        Csv *csv = &results->tables[i];
        if ((i == STATES) != (results->solver->lumped != NULL)) continue;
        TRY(csv_open(csv, &results->arena, directory, layouts[i].name, error));
        csv_texts(csv, layouts[i].leading);
        if (i != EVENTS) csv_texts(csv, results->solver->setup->column_names);
        if (i == ENDS) csv_texts(csv, results->states);
        csv_end_row(csv);
    }
    return BRINK_OK;
}

/* An earlier run's summary goes first, so that it can never vouch for this run's files. */
static Status open_results(Results *results, const char *directory, Error *error)
{
    TRY(directory_make(&results->arena, directory, error));
    const char *path = arena_print(&results->arena, "%s/summary.json", directory);
    if (!path) return NO_MEMORY(error);
    if (remove(path) != 0 && errno != ENOENT) return write_failed(path, error);
    results->summary_path = path;
    return open_tables(results, directory, error);
}

static void write_fields(Results *results, const char *t)
{
    const Setup *setup = results->solver->setup;
    Csv *csv = &results->tables[FIELDS];
    for (long j = 0; j < setup->cells; j++) {
        const Sample cell = report_cell(results->solver, j);
        csv_text(csv, t);
        csv_numbers(csv, &cell.x, 1);
        csv_numbers(csv, cell.columns, setup->column_count);
        csv_end_row(csv);
    }
}

static void write_end(Results *results, const char *t, brink_side side)
{
    const Setup *setup = results->solver->setup;
    const EndSample end = report_end(results->solver, side);
    Csv *csv = &results->tables[ENDS];
    csv_text(csv, t);
    csv_text(csv, side == BRINK_LEFT ? "left" : "right");
    csv_number(csv, end.sample.x);
    csv_number(csv, end.speed);
    csv_text(csv, end.mode);
    csv_number(csv, end.residual);
    for (int i = 0; i < setup->column_count; i++) csv_number(csv, end.sample.columns[i]);
    for (const char *const *name = results->states; *name; name++) {
        const int k = end_state_index(&setup->ends[side], *name);
        csv_text(csv, k < 0 ? "" : number_text(end.states[k]).text);
    }
    csv_end_row(csv);
}

/* A gauge that the domain does not reach has empty values. */
static void write_gauge(Results *results, const char *t, const Gauge *gauge)
{
    Csv *csv = &results->tables[GAUGES];
    Sample sample;
    const bool reached = report_at(results->solver, gauge->x, &sample);
    csv_text(csv, t);
    csv_text(csv, gauge->name);
    csv_number(csv, gauge->x);
    for (int i = 0; i < results->solver->setup->column_count; i++)
        csv_text(csv, reached ? number_text(sample.columns[i]).text : "");
    csv_end_row(csv);
}

static void write_state(Results *results)
{
    Csv *csv = &results->tables[STATES];
    const Sample state = report_cell(results->solver, 0);
    csv_number(csv, solver_time(results->solver));
    csv_numbers(csv, state.columns, results->solver->setup->column_count);
    csv_end_row(csv);
}

static void write_events(Results *results)
{
    const Flow *flow = results->solver->flow;
    Csv *csv = &results->tables[EVENTS];
    for (const Event *event = flow->events; event < flow->events + flow->event_count; event++) {
        csv_number(csv, event->t);
        csv_texts(csv, (const char *const[]){event->side == BRINK_LEFT ? "left" : "right",
                                             event->from, event->to, NULL});
        csv_end_row(csv);
    }
}

static Status stepped(void *context, Error *error)
{
    Results *results = context;
    const brink_run_options *options = results->options;
    const double t = solver_time(results->solver);
    if (results->tables[STATES].file) write_state(results);
    if (results->tables[EVENTS].file) write_events(results);
    if (!options->progress ||
        !options->progress(t, results->solver->setup->timing.end, options->data))
        return BRINK_OK;
    error_format(error, NOWHERE, "the run was interrupted at t = %.6g", t);
    return BRINK_INTERRUPTED;
}

static Status write_stop(Results *results, Stop stop, Error *error)
{
    if (results->solver->lumped) return csv_flush(&results->tables[STATES], error);
    const Setup *setup = results->solver->setup;
    const NumberText t = number_text(stop.t);
    if (stop.fields) write_fields(results, t.text);
    write_end(results, t.text, BRINK_LEFT);
    write_end(results, t.text, BRINK_RIGHT);
    for (int i = 0; i < setup->gauge_count; i++) write_gauge(results, t.text, &setup->gauges[i]);
    for (int i = 0; i < TABLE_COUNT; i++) TRY(csv_flush(&results->tables[i], error));
    return BRINK_OK;
}

static Status run(Results *results, Solver *solver, const brink_run_options *options, Error *error)
{
    const Setup *setup = solver->setup;
    if (options->directory) TRY(open_results(results, options->directory, error));
    if (results->tables[STATES].file) write_state(results);
    for (Stop stop = {solver_time(solver), true};;
         stop = schedule_next(&setup->schedule, stop.t, setup->timing.end)) {
        TRY(solver_advance(solver, stop.t, (Watcher){stepped, results}, error));
        if (solver->steady) stop = (Stop){solver_time(solver), true};
        if (options->directory) TRY(write_stop(results, stop, error));
        if (solver->steady || stop.t == setup->timing.end) return BRINK_OK;
    }
}

static Status write_summary(const Results *results, const Node *settings, const char *failure,
                            Error *error)
{
    char *text = summary_text(results->solver, settings, failure);
    if (!text) return NO_MEMORY(error);
    Csv file = {.file = fopen(results->summary_path, "w"), .path = results->summary_path};
    if (file.file) (void)fprintf(file.file, "%s\n", text);
    const Status status = file.file ? csv_close(&file, error) : write_failed(file.path, error);
    free(text);
    if (status != BRINK_OK) (void)remove(file.path);
    return status;
}

Status results_run(Solver *solver, const Node *settings, const brink_run_options *options,
                   Error *error)
{
    Results results = {.solver = solver, .options = options};
    Error later; /* the first failure is the one to report */
    Status status = run(&results, solver, options, error);
    for (int i = 0; i < TABLE_COUNT; i++) {
        const Status closed = csv_close(&results.tables[i], status ? &later : error);
        if (status == BRINK_OK) status = closed;
    }
    if (results.summary_path) {
        const Status written = write_summary(&results, settings, status ? error->message : NULL,
                                             status ? &later : error);
        if (status == BRINK_OK) status = written;
    }
    arena_release(&results.arena);
    return status;
}
