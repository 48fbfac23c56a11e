/* The named Runge-Kutta methods. */
#ifndef BRINK_TIME_METHODS_H
#define BRINK_TIME_METHODS_H

#include "dae/step.h"

extern const char *const method_names[];

const Tableau *method_tableau(int index);

#endif
