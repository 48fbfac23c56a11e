#include "dae/dae.h"

#include "core/numeric.h"
#include "dae/newton.h"

const char *const projection_names[] = {"rknr", "rkp1", NULL};

struct Dae {
    DaeSystem system;
    Projection projection;
    Newton *newton;

    /* RKNR keeps its own slopes, since ARKODE forgets what a hook does to a stage. */
    double start[MAX_UNKNOWNS], latest[MAX_UNKNOWNS];
    double slope[MAX_STAGES][MAX_UNKNOWNS];
    Rows differential; /* at `latest` */
};

Dae *dae_create(Arena *arena, SUNContext context, DaeSystem system, Projection projection)
{
    Dae *dae = arena_allocate(arena, 1, sizeof *dae);
    if (!dae) return NULL;
    dae->system = system;
    dae->projection = projection;
    dae->newton = newton_create(arena, context, system.size);
    return dae->newton ? dae : NULL;
}

long dae_iterations(const Dae *dae)
{
    return newton_iterations(dae->newton);
}

/* ---- The system as it stands ---- */

int dae_assemble(const Dae *dae, double t, const double *v, Rows *rows)
{
    const DaeSystem *system = &dae->system;
    rows_clear(rows, system->size);
    system->differential(system->context, t, v, rows);
    const int differential = rows->matrix.rows;
    system->algebraic(system->context, t, v, rows);
    return differential;
}

static double worst_residual(const Dae *dae, double t, const double *v, const Equation **culprit)
{
    const DaeSystem *system = &dae->system;
    Rows rows;
    double scale[MAX_UNKNOWNS];
    rows_clear(&rows, system->size);
    system->algebraic(system->context, t, v, &rows);
    system->scales(system->context, v, scale);
    return rows_worst(&rows, scale, culprit);
}

double dae_residual(const Dae *dae, double t, const double *v)
{
    return worst_residual(dae, t, v, NULL);
}

static Status blame(const Equation *equation, const char *fault, Error *error)
{
    if (!equation) return FAILED(error, "a characteristic equation %s", fault);
    error_format(error, equation->origin, "\"%.200s\" %s", equation->text, fault);
    return BRINK_FAILED;
}

static Status check_defined(const Rows *rows, Error *error)
{
    const int row = rows_find_undefined(rows);
    if (row < 0) return BRINK_OK;
    return blame(rows->source[row],
                 "has no finite value; look for a division by zero, or the root or logarithm of a "
                 "negative number",
                 error);
}

static Status check_rank(const Rows *rows, const double *scale, Error *error)
{
    bool chosen[MAX_UNKNOWNS];
    int row = matrix_choose_columns(&rows->matrix, scale, NULL, 1, chosen);
    if (row < 0) return BRINK_OK;
    while (row + 1 < rows->matrix.rows && !rows->source[row]) row++;
    return blame(rows->source[row],
                 "adds nothing to the other equations, so the system is singular or of higher "
                 "index; each unknown needs its rate in an equation, or else its value in one "
                 "without rates",
                 error);
}

Status dae_check_index(const Dae *dae, double t, const double *v, Error *error)
{
    Rows rows;
    double scale[MAX_UNKNOWNS];
    dae_assemble(dae, t, v, &rows);
    dae->system.scales(dae->system.context, v, scale);
    return check_defined(&rows, error) || check_rank(&rows, scale, error) ? BRINK_BAD_INPUT
                                                                          : BRINK_OK;
}

/* B v' = b and G v' = -dg/dt (4.3). */
static Status tangent_rate(const Dae *dae, double t, const double *v, double *rate, Error *error)
{
    Rows rows;
    double scale[MAX_UNKNOWNS];
    for (int i = dae_assemble(dae, t, v, &rows); i < rows.matrix.rows; i++)
        rows.value[i] = isfinite(rows.value[i]) ? -rows.drift[i] : NAN;
    TRY(check_defined(&rows, error));
    dae->system.scales(dae->system.context, v, scale);
    if (matrix_solve(&rows.matrix, scale, rows.value, rate)) return BRINK_OK;
    TRY(check_rank(&rows, scale, error));
    return FAILED(error, "the rates are not finite");
}

Status dae_rate(Dae *dae, int stage, double t, const double *v, double *rate, Error *error)
{
    const DaeSystem *system = &dae->system;
    if (dae->projection != PROJECTION_RKNR) return tangent_rate(dae, t, v, rate, error);
    if (stage == 0) copy_values(dae->start, v, system->size);
    copy_values(dae->latest, v, system->size);
    memset(rate, 0, (size_t)system->size * sizeof *rate); /* the stage solve supplies the change */
    rows_clear(&dae->differential, system->size);
    system->differential(system->context, t, v, &dae->differential);
    return check_defined(&dae->differential, error);
}

/* ---- Solving g = 0. The methods differ only in the rows that say how v may move. ---- */

typedef struct Solve {
    const Dae *dae;
    double t;
    bool (*steer)(const struct Solve *solve, const double *v, const double *scale, Rows *rows);
    double base[MAX_UNKNOWNS], weight; /* B (v - base) = weight b */
    AppendRows *anchors;
    bool free[MAX_UNKNOWNS];
} Solve;

static bool steer_by_stage(const Solve *solve, const double *v, const double *scale, Rows *rows)
{
    (void)scale;
    const Rows *frozen = &solve->dae->differential;
    const int n = frozen->matrix.columns;
    for (int i = 0; i < frozen->matrix.rows; i++) {
        double value = -solve->weight * frozen->value[i];
        for (int j = 0; j < n; j++) value += frozen->matrix.at[i][j] * (v[j] - solve->base[j]);
        copy_values(rows_add(rows, value, frozen->source[i]), frozen->matrix.at[i], n);
    }
    return true;
}

static bool steer_along_normal(const Solve *solve, const double *v, const double *scale, Rows *rows)
{
    (void)solve, (void)v;
    const int constraints = rows->matrix.rows;
    if (!matrix_add_null_rows(&rows->matrix, scale)) return false;
    for (int i = constraints; i < rows->matrix.rows; i++)
        rows->value[i] = 0, rows->source[i] = NULL;
    return true;
}

static bool steer_free_unknowns(const Solve *solve, const double *v, const double *scale,
                                Rows *rows)
{
    (void)scale;
    if (solve->anchors) solve->anchors(solve->dae->system.context, solve->t, v, rows);
    rows_hold_others(rows, solve->free);
    return true;
}

static bool linearise(void *context, const double *v, Rows *rows, double *scale)
{
    const Solve *solve = context;
    const DaeSystem *system = &solve->dae->system;
    system->scales(system->context, v, scale);
    system->algebraic(system->context, solve->t, v, rows);
    return solve->steer(solve, v, scale, rows);
}

static bool confine(const Dae *dae, double *v)
{
    return dae->system.confine && dae->system.confine(dae->system.context, v);
}

/* A solution out of range is none, unless the edge of the range meets the constraint as well. */
static bool run(Solve *solve, double *v, const Equation **culprit)
{
    const Dae *dae = solve->dae;
    double trial[MAX_UNKNOWNS];
    copy_values(trial, v, dae->system.size);
    if (!newton_solve(dae->newton, (NewtonProblem){linearise, solve}, trial, culprit)) return false;
    if (confine(dae, trial) && worst_residual(dae, solve->t, trial, culprit) > 1e-13) return false;
    copy_values(v, trial, dae->system.size);
    return true;
}

static Status run_or_blame(Solve *solve, double *v, Error *error)
{
    const Equation *culprit = NULL;
    if (run(solve, v, &culprit)) return BRINK_OK;
    Rows rows;
    dae_assemble(solve->dae, solve->t, v, &rows);
    TRY(check_defined(&rows, error));
    for (int i = 0; !culprit && i < rows.matrix.rows; i++) culprit = rows.source[i];
    return blame(culprit, "has no solution near the present state", error);
}

/* RKNR for any Butcher table: the newest slope k satisfies B k = b, and is otherwise whatever puts
 * this stage on the constraint. For the convex Euler methods that is (4.11). */
static Status solve_stage(Dae *dae, const Step *step, int stage, double *v, Error *error)
{
    const int n = dae->system.size, newest = stage - 1;
    const double *a = step->tableau->a[stage];
    Solve solve = {.dae = dae,
                   .t = step_time(step, stage),
                   .steer = steer_by_stage,
                   .weight = step->dt * a[newest]};
    for (int j = 0; j < n; j++) {
        double change = 0;
        for (int s = 0; s < newest; s++) change += step->dt * a[s] * dae->slope[s][j];
        solve.base[j] = dae->start[j] + change;
    }
    copy_values(v, dae->latest, n);
    TRY(run_or_blame(&solve, v, error));
    for (int j = 0; j < n; j++) dae->slope[newest][j] = (v[j] - solve.base[j]) / solve.weight;
    return BRINK_OK;
}

Status dae_project(Dae *dae, const Step *step, int stage, double *v, Error *error)
{
    if (dae->projection == PROJECTION_RKNR) return solve_stage(dae, step, stage, v, error);
    confine(dae, v);
    if (stage < step->tableau->stages) return BRINK_OK;
    Solve solve = {.dae = dae, .t = step->t_next, .steer = steer_along_normal};
    return run_or_blame(&solve, v, error);
}

bool dae_make_consistent(Dae *dae, double t, double *v, AppendRows *anchors, const int *order,
                         const Equation **culprit)
{
    const DaeSystem *system = &dae->system;
    Solve solve = {.dae = dae, .t = t, .steer = steer_free_unknowns, .anchors = anchors};
    Rows rows;
    double scale[MAX_UNKNOWNS];
    rows_clear(&rows, system->size);
    if (anchors) anchors(system->context, t, v, &rows);
    system->algebraic(system->context, t, v, &rows);
    system->scales(system->context, v, scale);
    int row = rows_find_undefined(&rows);
    if (row < 0) row = matrix_choose_columns(&rows.matrix, scale, order, 1e-6, solve.free);
    if (row < 0) return run(&solve, v, culprit);
    if (rows.source[row]) *culprit = rows.source[row];
    return rows_worst(&rows, scale, NULL) == 0;
}
