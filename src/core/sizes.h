/* The bounds that let every small system live on the stack. */
#ifndef BRINK_CORE_SIZES_H
#define BRINK_CORE_SIZES_H

enum {
    MAX_VARIABLES = 12, /* of a balance law */
    MAX_UNKNOWNS = 24,  /* of an end: variables, states and its speed */
    MAX_PROFILES = 3,   /* of a model: data that vary along the domain */
    MAX_MODES = 16,     /* of an end */
    MAX_STAGES = 16     /* of a Runge-Kutta method */
};

enum { CACHE_LINE = 64 }; /* bytes */

#endif
