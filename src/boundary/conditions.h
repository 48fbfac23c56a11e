/* An end as the user describes it. Its unknowns are the model's primitive variables, then the
 * states, then the end's speed if it moves. */
#ifndef BRINK_BOUNDARY_CONDITIONS_H
#define BRINK_BOUNDARY_CONDITIONS_H

#include "dae/dae.h"
#include "expr/program.h"

#include <string.h>

typedef struct EndState {
    const char *name;
    double start;
} EndState;

typedef struct Switch {
    int to;
    Origin origin;
} Switch;

/* The inputs that hold W and its first three time derivatives, in a condition's own. */
enum { TRACE_ORDER = 3 };
#define TRACE_SLOTS                                                         \
    {                                                                       \
        INPUT_VALUE, INPUT_RATE, INPUT_RATE + MAX_VARIABLES, INPUT_GRADIENT \
    }
_Static_assert(2 * MAX_VARIABLES <= MAX_UNKNOWNS,
               "the rates' inputs have room for two derivatives");

/* One mode. */
typedef struct Conditions {
    const char *name; /* for the mode column */
    Origin origin;
    Equation equations[MAX_UNKNOWNS];
    int count;
    bool rest_open; /* the incoming waves that the equations leave are non-reflecting */
    /* An equation in x and t alone, or NULL. Its time derivative is equations[position_row]. */
    const Equation *position;
    int position_row;

    Switch switches[MAX_MODES];
    int switch_count;
    Program *tests; /* for each switch, whether it is due and its margin */
    Program *start; /* of a named end: its first few variables on entering the mode */
    int start_count;
    Program *derivatives; /* if stages are foretold: the equations' second, then their third */
} Conditions;

typedef struct EndSetup {
    Conditions *modes;
    int mode_count;
    bool named;      /* its modes cover every flow, and depend only on the flow inside */
    bool prescribed; /* in some mode */
    EndState states[MAX_UNKNOWNS];
    int state_count;
    bool moving;
    bool speed_given;
    double speed;
    Coordinates coordinates;
} EndSetup;

/* The position of a state among the end's states, or -1. */
static inline int end_state_index(const EndSetup *end, const char *name)
{
    for (int k = 0; k < end->state_count; k++)
        if (strcmp(end->states[k].name, name) == 0) return k;
    return -1;
}

/* How an end is tied to the bulk (Skevington 2021, section 3). */
typedef struct Coupling {
    int extrapolation; /* its order: 0 (3.12) or 1 (3.14) */
    double forcing;    /* the paper's dimensionless D */
    bool force_all;    /* (5.31b) in place of (5.31a) */
    bool traced;       /* the scheme gives the state and its rate at the end; see trace.c */
    bool nodal;        /* it does so by having a node there */
    bool orthogonal;   /* and conserves an energy, which the conditions must not add to */
    bool implicit;     /* then no forcing is too strong for the step */
} Coupling;

/* The largest forcing that is sure to be stable: C (8 D + 2) <= 2, from (3.20) and (5.31). */
static inline double stable_forcing(double courant)
{
    return (1 / courant - 1) / 4;
}

/* A third of that, and no more than the paper's 1/2. */
static inline double default_forcing(double courant)
{
    const double third = stable_forcing(courant) / 3;
    return third > 0.5 ? 0.5 : third > 0 ? third : 0;
}

#endif
