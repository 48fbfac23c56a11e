#include "solver/solver.h"

#include <time.h>

static double now(void)
{
    struct timespec clock;
    clock_gettime(CLOCK_MONOTONIC, &clock);
    return (double)clock.tv_sec + 1e-9 * (double)clock.tv_nsec;
}

static Status settle_forcing(Solver *solver, Arena *arena, Error *error)
{
    Setup *setup = solver->setup;
    const double courant = stepper_courant(solver->stepper), forcing = setup->coupling.forcing;
    if (!setup->forcing_given) {
        setup->coupling.forcing = default_forcing(courant);
        return stepper_refresh(solver->stepper, error);
    }
    if (setup->periodic || forcing <= stable_forcing(courant)) return BRINK_OK;
    error_format(error, setup->forcing_origin,
                 "a forcing of %g is beyond the stability bound of %.3g at a Courant number of "
                 "%.3g; lower scheme.forcing or the step",
                 forcing, stable_forcing(courant), courant);
    return warn(arena, &setup->warnings, error);
}

Status solver_start(Solver *solver, Arena *arena, Setup *setup, Error *error)
{
    SUNContext context = sundials_context(arena);
    if (!context) return NO_MEMORY(error);
    solver->setup = setup;
    TRY(flow_create(arena, context, setup, &solver->flow, error));
    TRY(stepper_create(arena, &solver->flow->evolution, &setup->timing, solver->flow->state,
                       &solver->stepper, error));
    return settle_forcing(solver, arena, error);
}

static Status step_to(Solver *solver, double target, const brink_run_options *options, Error *error)
{
    while (solver->status == BRINK_OK && solver_time(solver) < target) {
        solver->status = stepper_step(solver->stepper, target, &solver->failure);
        const double t = solver_time(solver);
        if (solver->status != BRINK_OK) {
            error_prepend(&solver->failure, NOWHERE, "the run failed at t = %.6g: ", t);
        } else if (options->progress &&
                   options->progress(t, solver->setup->timing.end, options->data)) {
            error_format(error, NOWHERE, "the run was interrupted at t = %.6g", t);
            return BRINK_INTERRUPTED;
        }
    }
    if (solver->status != BRINK_OK) *error = solver->failure;
    return solver->status;
}

Status solver_advance(Solver *solver, double target, const brink_run_options *options, Error *error)
{
    const double started = now();
    const Status status = step_to(solver, target, options, error);
    solver->seconds += now() - started;
    return status;
}
