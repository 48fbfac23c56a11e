#include "time/stepper.h"

#include "core/numeric.h"
#include "time/erk.h"

static const double stage_allowance = 1.1;  /* by which later stages may exceed `cfl` */
static const double relaxation_share = 0.5; /* of the ends' own time scale, per step */
static const double fixed_courant_limit = 1, fixed_relaxation_limit = 2;

/* A step this much smaller than usual cannot be rescued by a smaller one. */
static const double hopeless = 1e-10;

/* The step has collapsed once this many in a row are this much smaller than usual, and at that
 * pace the run would not end. */
enum { COLLAPSED_STEPS = 1000 };
static const double collapsed = 1e-4, endless_steps = 1e7;

struct Stepper {
    const Evolution *system;
    const Timing *timing;
    N_Vector state;
    Erk *erk;
    double t;
    double usual; /* the step that the waves have allowed on average */
    long tiny_steps;
    Error objection; /* of the system, to the latest rejected try of this step; or empty */
    StepCounts counts;
};

static double fixed_step(const Stepper *stepper)
{
    return stepper->timing->end / (double)stepper->timing->steps;
}

double stepper_time(const Stepper *stepper)
{
    return stepper->t;
}

StepCounts stepper_counts(const Stepper *stepper)
{
    StepCounts counts = stepper->counts;
    counts.evaluations = erk_evaluations(stepper->erk);
    return counts;
}

double stepper_courant(const Stepper *stepper)
{
    if (stepper->timing->steps == 0) return stepper->timing->cfl;
    return fixed_step(stepper) / erk_pace(stepper->erk).crossing;
}

static Status check_fixed_step(const Stepper *stepper, Error *error)
{
    const Pace pace = erk_pace(stepper->erk);
    const double dt = fixed_step(stepper);
    if (dt <= fixed_courant_limit * pace.crossing && dt <= fixed_relaxation_limit * pace.relaxation)
        return BRINK_OK;
    const double safe = smaller(pace.crossing / 2, relaxation_share * pace.relaxation);
    error_format(error, stepper->timing->origin,
                 "%ld steps are too few to be stable: a step of %.3g is longer than %s; use about "
                 "%.0f, or leave out time.steps",
                 stepper->timing->steps, dt,
                 dt > pace.crossing ? "a wave takes to cross a cell" : "an end takes to respond",
                 ceil(stepper->timing->end / safe));
    return BRINK_FAILED;
}

Status stepper_create(Arena *arena, const Evolution *system, const Timing *timing, N_Vector state,
                      Stepper **stepper, Error *error)
{
    Stepper *self = arena_allocate(arena, 1, sizeof *self);
    Erk *erk = erk_create(arena, system, &timing->tableau, state);
    if (!self || !erk) return NO_MEMORY(error);
    *self = (Stepper){.system = system, .timing = timing, .state = state, .erk = erk};
    *stepper = self;
    Status status = erk_restart(erk, 0, error);
    if (status == BRINK_OK && timing->steps > 0) status = check_fixed_step(self, error);
    return status == BRINK_FAILED ? BRINK_BAD_INPUT : status;
}

Status stepper_refresh(Stepper *stepper, Error *error)
{
    return erk_restart(stepper->erk, stepper->t, error);
}

static Step step_to(const Stepper *stepper, double t_next)
{
    return (Step){&stepper->timing->tableau, stepper->t, t_next, t_next - stepper->t};
}

/* The next time of the even grid; an output between two of them splits that step. */
static Status take_fixed_step(Stepper *stepper, double target, Step *step, Error *error)
{
    const Timing *timing = stepper->timing;
    const double dt = fixed_step(stepper), slack = 1e-6;
    const double next = timing->end * (floor(stepper->t / dt + slack) + 1) / (double)timing->steps;
    double courant = 0;
    TRY(check_fixed_step(stepper, error));
    *step = step_to(stepper, next > target - slack * dt ? target : next);
    const Status status = erk_try(stepper->erk, step, fixed_courant_limit, &courant, error);
    if (courant > 0) error_append(error, "; raise time.steps, or leave it out");
    return status;
}

/* Two equal steps finish an interval, in place of a whole one and a sliver. */
static Step step_towards(const Stepper *stepper, double target, double dt)
{
    const double remaining = target - stepper->t;
    if (remaining <= dt) return step_to(stepper, target);
    return step_to(stepper, stepper->t + smaller(dt, remaining / 2));
}

static Status collapse(const Stepper *stepper, double dt, Error *error)
{
    const Pace pace = erk_pace(stepper->erk);
    error_format(error, NOWHERE, "the time step has collapsed from %.3g to %.3g: ", stepper->usual,
                 dt);
    if (*stepper->objection.message)
        error_append(error, "%s", stepper->objection.message);
    else if (relaxation_share * pace.relaxation < stepper->timing->cfl * pace.crossing)
        error_append(error,
                     "an end's own equations respond within %.3g, which is too stiff for an "
                     "explicit method; drop the small term that multiplies a rate",
                     pace.relaxation);
    else
        stepper->system->locate_fastest(stepper->system->context, stepper->t,
                                        vector_read(stepper->state), error);
    return BRINK_FAILED;
}

static Status watch_progress(Stepper *stepper, double allowed, double taken, Error *error)
{
    const double end = stepper->timing->end;
    const bool tiny =
        taken < collapsed * stepper->usual && end - stepper->t > endless_steps * taken;
    stepper->tiny_steps = tiny ? stepper->tiny_steps + 1 : 0;
    if (stepper->tiny_steps > COLLAPSED_STEPS) return collapse(stepper, taken, error);
    if (stepper->t > 0) /* weighted by time, so that a collapse does not drag it down */
        stepper->usual += (allowed - stepper->usual) * taken / (stepper->t + taken);
    return BRINK_OK;
}

static Status take_controlled_step(Stepper *stepper, double target, Step *step, Error *error)
{
    const Timing *timing = stepper->timing;
    const Pace pace = erk_pace(stepper->erk);
    const double allowed = smaller(timing->cfl * pace.crossing, timing->end);
    if (stepper->t == 0) stepper->usual = allowed;
    stepper->objection.message[0] = '\0';
    for (double dt = smaller(allowed, relaxation_share * pace.relaxation);;) {
        *step = step_towards(stepper, target, dt);
        if (step->dt == 0) return collapse(stepper, dt, error);
        double courant = 0;
        const Status status =
            erk_try(stepper->erk, step, stage_allowance * timing->cfl, &courant, error);
        if (status == BRINK_OK) return watch_progress(stepper, allowed, step->dt, error);
        if (status != BRINK_FAILED) return status;
        stepper->counts.rejected++;
        if (courant == 0) stepper->objection = *error;
        dt = step->dt * (courant > 0 ? larger(timing->cfl / courant, 0.1) : 0.5);
        if (dt < hopeless * allowed || stepper->t + dt == stepper->t)
            return courant > 0 ? collapse(stepper, dt, error) : status;
    }
}

Status stepper_step(Stepper *stepper, double target, Error *error)
{
    Step step;
    TRY(stepper->timing->steps > 0 ? take_fixed_step(stepper, target, &step, error)
                                   : take_controlled_step(stepper, target, &step, error));
    stepper->t = step.t_next;
    stepper->counts.accepted++;
    return stepper->system->review(stepper->system->context, &step, vector_read(stepper->state),
                                   error);
}
