/* A balance law Q_t + F(Q, x, t)_x = S(Q, x, t), behind one table of functions.
 *
 * Cells store the conserved variables Q. Reconstruction and the ends work in the model's primitive
 * variables W, which are the ones that users write.
 */
#ifndef BRINK_MODELS_MODEL_H
#define BRINK_MODELS_MODEL_H

#include "core/arena.h"
#include "core/dense.h"
#include "expr/program.h"
#include "models/run.h"

#include <math.h>

typedef struct Place {
    double x, t;
} Place;

/* A name for an expression in the model's other names. */
typedef struct Formula {
    const char *name, *text;
} Formula;

/* A variable that `initial` and `exact` may give in place of a primitive one. */
typedef struct Alternative {
    const char *given;
    Formula replaced;
} Alternative;

/* Shorthand for an end, in the terms that users have: modes with equations. Its texts also know
 * `constant` (the model's own), `outward` (1 or -1), `scale`, `ground` (the first profile), the
 * model's shared definitions, given_NAME for each option, and held_NAME for each variable: its
 * option if that is given and the flow does not leave, or else itself.
 *
 * After a # an equation is repeated as users would write it, with {NAME} for an option, {g} for the
 * gravity, and {out} or {in} for a sign.
 *
 * The end is in the first mode that fits. `fits` is a test with a margin m: it is stricter for
 * m > 0, to enter, and looser for m < 0, to leave. */
typedef struct NamedMode {
    const char *name, *fits;
    const char *start[2];     /* the state that the mode's Riemann problem leads to, if known */
    const char *equations[4]; /* one that needs an option is dropped if that is not given */
} NamedMode;

typedef struct NamedOption {
    const char *name, *meaning;
    const char *fallback; /* NULL if it has none */
    enum { POSITIVE_VALUE, UNSIGNED_VALUE, SIGNED_VALUE } sign;
} NamedOption;

typedef struct NamedEnd {
    const char *name;
    NamedOption options[4]; /* the first, if it has the end's own name, is required */
    const char *needs;      /* its name for the model's second profile, if it cannot do without */
    const char *remedy;     /* how the user supplies that */
    Formula definitions[13];
    NamedMode modes[9];
    const char *phi_mode; /* a mode that is dropped unless the option phi is given, or NULL */
} NamedEnd;

/* Data that vary along the domain, such as a bed. */
typedef struct Profile {
    const char *name;
    Origin origin;
    Program *program; /* from x and t to the value and its slope; NULL if it is zero */
    Block *block;     /* the value alone, for many places at once */
    bool by_x, by_t;
    double least; /* that makes sense */
} Profile;

/* Also gives the slope, unless that is NULL. */
static inline double profile_value(const Profile *profile, Place place, double *slope)
{
    double inputs[INPUT_COUNT], result[2] = {0, 0};
    inputs[INPUT_T] = place.t;
    inputs[INPUT_X] = place.x;
    if (profile->program) program_run(profile->program, inputs, result);
    if (slope) *slope = result[1];
    return result[0];
}

/* The last three cells, from the end inward, each with its profiles after its variables. */
typedef struct Neighbours {
    Place place;
    double sign;  /* of the outward direction */
    double gap;   /* from the end to the centre of the last cell */
    double reach; /* the gap over the distance between the last two centres */
    double cells[3][MAX_VARIABLES + MAX_PROFILES];
    /* The flow just inside the end, by limited extrapolation; then anything the model adds. */
    double inner[MAX_VARIABLES + 1];
    double initial[MAX_VARIABLES]; /* at the end */
    double seen[2]; /* the model's note of the range that a carried quantity has had here */
    int beyond;     /* the model's note, from the start, of what lies past an open end */
} Neighbours;

/* What an end imposes on the bulk. */
typedef struct Edge {
    double w[MAX_VARIABLES + 1]; /* a value for each of the model's rows */
    double flux[MAX_VARIABLES];  /* relative to the end */
} Edge;

/* The extrapolation of three values, with the smaller of their two slopes. */
static inline double limited_extrapolation(double last, double second, double third, double reach)
{
    const double near = last - second, far = second - third;
    return last + reach * (near * far <= 0 ? 0 : fabs(near) < fabs(far) ? near : far);
}

static const Formula no_formulas[1];
static const Alternative no_alternatives[1];

typedef struct Model Model;

struct Model {
    Origin origin; /* of the equations, if they are the user's */
    int variables;
    int rows;         /* that are reconstructed: the primitive variables, and perhaps one more */
    bool homogeneous; /* no source, and the flux does not depend on x */
    bool unsteady;    /* the flux depends on t */
    bool wayward;     /* the flux is nonlinear, and not known to be convex; see JUMP_SAMPLES */
    bool reentrant;   /* its kernel may run on several threads at once */

    bool radial;   /* x is a radius, so cells and fluxes are weighted by their girth */
    bool deposits; /* `sources` also fills one more field, with what settles from each cell */

    const Formula *conserved; /* one for each variable, named by what its integral is */

    /* Every list ends with a NULL name. */
    const char *const *primitives;
    const char *const *columns; /* of the output: primitive and derived variables */
    const Formula *derived;     /* from the primitive variables */
    const Alternative *alternatives;
    const NamedEnd *const *named_ends;
    const Formula *end_definitions; /* that the named ends share */
    Formula gravity;                /* their g, as it is shown and as it is defined */

    Profile profiles[MAX_PROFILES];
    int profile_count;
    const char *ground; /* the name by which expressions know the first profile, or NULL */

    double least_speed; /* for the step, so that on a dry bed it does not leap over an inflow */
    const ModelKernel *kernel;
    const RunKernel *run_kernel; /* optional */

    void (*to_primitive)(const Model *model, const double *q, double *w);

    /* For schemes that work a point at a time: Q; F - mesh_speed Q; and S, unless it is NULL. */
    void (*to_conserved)(const Model *model, const double *w, double *q);
    void (*flux)(const Model *model, const double *w, Place place, double mesh_speed, double *flux);
    void (*source)(const Model *model, const double *w, Place place, double *source);

    /* The rate of W, given that of Q. */
    void (*primitive_rate)(const Model *model, const double *w, const double *q_rate, double *rate);

    /* Optional: fills near->inner, in place of limited_extrapolation. */
    void (*extrapolate)(const Model *model, Neighbours *near);

    /* Optional: brings an extrapolated state within what the flow can have carried there. */
    void (*restrain)(const Model *model, const Neighbours *near, double *w);

    /* What an end in state w gives the bulk, whose flux is F - mesh_speed Q. */
    void (*edge)(const Model *model, const Neighbours *near, const double *w, double mesh_speed,
                 Edge *edge);

    /* The characteristic speeds in ascending order and, unless `left` is NULL, a row for the left
     * eigenvector of each in primitive variables. */
    void (*waves)(const Model *model, const double *w, Place place, double *speeds, Matrix *left);

    /* Optional: the jump from w to `other` split into waves. It is left (other - w) if small. */
    void (*strengths)(const Model *model, const double *w, const double *other, double *strengths);

    /* Optional: W_t where W_x = 0, which is S - dF/dx in primitive variables (1.2). */
    void (*primitive_source)(const Model *model, const double *w, Place place, double *source);

    /* Optional, for sources that are stiff or must balance. The ends then follow the last cell's
     * rate in place of (3.1). `open_source` drives a non-reflecting wave, and `temper` cuts rates
     * down to what a state can bear within the given time. */
    void (*open_source)(const Model *model, const Neighbours *near, const double *w,
                        double *source);
    void (*temper)(const Model *model, const double *w, double time, double *rate);

    /* What is wrong with a state, and with which variable; NULL if nothing is. */
    const char *(*objection)(const Model *model, const double *w, Place place, int *variable);

    /* Optional, and run once: what is wrong with the model's own functions at w, or NULL. */
    const char *(*audit)(const Model *model, const double *w, Place place);

    /* Optional: whether there is too little matter here for its velocity to mean anything. */
    bool (*is_vacuum)(const Model *model, const double *w);

    /* Optional: moves a state to the edge of the physical range if beyond it, and says so. */
    bool (*confine)(const Model *model, double *w);

    /* Takes in the largest |W| of the initial state, from which all thresholds follow. */
    void (*calibrate)(Model *model, const double *largest, double length);

    /* The magnitudes against which errors in W and in Q count, near w. */
    void (*scales)(const Model *model, const double *w, Place place, double *scale);
    void (*conserved_scales)(const Model *model, const double *w, Place place, double *scale);
};

#endif
