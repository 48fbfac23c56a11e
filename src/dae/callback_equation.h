/* A condition written in C, as an equation like any other. */
#ifndef BRINK_DAE_CALLBACK_EQUATION_H
#define BRINK_DAE_CALLBACK_EQUATION_H

#include "dae/equation.h"

/* For a system with these numbers of variables and states. Copies the condition and its name. */
Status callback_equation_wrap(Arena *arena, const brink_condition *condition, int variables,
                              int states, Equation *equation, Error *error);

#endif
