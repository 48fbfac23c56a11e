#include "dae/callback_equation.h"

#include <math.h>

typedef struct Wrapper {
    brink_condition user;
    int speed_index;
    double undeclared[MAX_UNKNOWNS]; /* NaN, so that using one is an error and not a wrong answer */
} Wrapper;

static double evaluate(const Equation *equation, const double *inputs, double *partials)
{
    const Wrapper *wrapper = equation->data;
    const unsigned uses = wrapper->user.uses;
    const int speed = wrapper->speed_index;
    const brink_end_values at = {
        .t = inputs[INPUT_T],
        .x = inputs[INPUT_X],
        .speed = uses & BRINK_USES_SPEED ? inputs[INPUT_VALUE + speed] : NAN,
        .acceleration = uses & BRINK_USES_ACCELERATION ? inputs[INPUT_RATE + speed] : NAN,
        .value = inputs + INPUT_VALUE,
        .rate = uses & BRINK_USES_RATES ? inputs + INPUT_RATE : wrapper->undeclared,
        .gradient = uses & BRINK_USES_GRADIENTS ? inputs + INPUT_GRADIENT : wrapper->undeclared,
    };
    for (int i = 0; i < INPUT_COUNT; i++)
        if (equation->inputs & INPUT_BIT(i)) partials[i] = NAN;
    return wrapper->user.residual(&at, wrapper->user.data);
}

Status callback_equation_wrap(Arena *arena, const brink_condition *condition, int variables,
                              int states, Equation *equation, Error *error)
{
    Wrapper *wrapper = arena_allocate(arena, 1, sizeof *wrapper);
    const char *name = arena_print(arena, "%s", condition->name);
    if (!wrapper || !name) return NO_MEMORY(error);
    const int speed = variables + states;
    wrapper->user = *condition;
    wrapper->speed_index = speed;
    for (int i = 0; i < MAX_UNKNOWNS; i++) wrapper->undeclared[i] = NAN;

    InputSet inputs = INPUT_BIT(INPUT_T) | INPUT_BIT(INPUT_X) | INPUT_RANGE(INPUT_VALUE, speed);
    if (condition->uses & BRINK_USES_SPEED) inputs |= INPUT_BIT(INPUT_VALUE + speed);
    if (condition->uses & BRINK_USES_ACCELERATION) inputs |= INPUT_BIT(INPUT_RATE + speed);
    if (condition->uses & BRINK_USES_RATES) inputs |= INPUT_RANGE(INPUT_RATE, speed);
    if (condition->uses & BRINK_USES_GRADIENTS) inputs |= INPUT_RANGE(INPUT_GRADIENT, variables);
    *equation = (Equation){.text = name,
                           .inputs = inputs,
                           .linear_in_gradients = true,
                           .evaluate = evaluate,
                           .data = wrapper};
    return BRINK_OK;
}
