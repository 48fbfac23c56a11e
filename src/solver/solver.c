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
    if (setup->lumped) {
        TRY(lumped_create(arena, context, setup, &solver->lumped, error));
        return stepper_create(arena, &solver->lumped->evolution, &setup->timing,
                              solver->lumped->state, &solver->stepper, error);
    }
    TRY(flow_create(arena, context, setup, &solver->flow, error));
    TRY(stepper_create(arena, &solver->flow->evolution, &setup->timing, solver->flow->state,
                       &solver->stepper, error));
    return setup->timing.implicit ? BRINK_OK : settle_forcing(solver, arena, error);
}

static Status step_to(Solver *solver, double target, Watcher watcher, Error *error)
{
    while (solver->status == BRINK_OK && solver_time(solver) < target) {
        solver->status = stepper_step(solver->stepper, target, &solver->failure);
        if (solver->status != BRINK_OK)
            error_prepend(&solver->failure, NOWHERE,
                          "the run failed at t = %.6g: ", solver_time(solver));
        else if (watcher.stepped)
            TRY(watcher.stepped(watcher.context, error));
    }
    if (solver->status != BRINK_OK) *error = solver->failure;
    return solver->status;
}

Status solver_advance(Solver *solver, double target, Watcher watcher, Error *error)
{
    const double started = now();
    const Status status = step_to(solver, target, watcher, error);
    solver->seconds += now() - started;
    return status;
}
