/* A condition written in C, as an equation like any other. */
#ifndef BRINK_BOUNDARY_CALLBACK_CONDITION_H
#define BRINK_BOUNDARY_CALLBACK_CONDITION_H

#include "dae/equation.h"

/* For an end with these numbers of variables and states. Copies the condition and its name. */
Status callback_condition_wrap(Arena *arena, const brink_condition *condition, int variables,
                               int states, Equation *equation, Error *error);

#endif
