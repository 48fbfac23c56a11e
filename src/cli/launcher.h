/* Which part of a sweep is this process's, by what its launcher has put in the environment. */
#ifndef BRINK_CLI_LAUNCHER_H
#define BRINK_CLI_LAUNCHER_H

#include <stdbool.h>

typedef struct Launcher {
    int part, parts;
    bool has_ranks; /* as under mpirun, which gives each a core, and ends all if one fails */
} Launcher;

/* Prints what is wrong, if anything is. */
bool launcher_find(Launcher *launcher);

#endif
