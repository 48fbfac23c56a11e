/* The moments at which a system changes its equations. */
#ifndef BRINK_DAE_TRIGGER_H
#define BRINK_DAE_TRIGGER_H

#include <stdbool.h>

typedef struct Trigger {
    bool fired;    /* a switch is due */
    bool exact;    /* its time matters to round-off, and not just to a share of a step */
    double margin; /* rises through zero as one becomes due */
} Trigger;

typedef enum Occasion {
    AT_SWITCH, /* a trigger has fired */
    AT_JUMP,   /* the data have jumped */
    IN_TROUBLE /* shorter steps have not helped */
} Occasion;

#endif
