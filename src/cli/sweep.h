#ifndef BRINK_CLI_SWEEP_H
#define BRINK_CLI_SWEEP_H

#include "arguments.h"

/* brink sweep. Returns the exit status. */
int sweep(const Arguments *arguments, brink_problem *problem);

#endif
