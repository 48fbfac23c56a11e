/* A balance law Q_t + F(Q, x, t)_x = S(Q, x, t), behind one table of functions.
 *
 * Cells store the conserved variables Q. Reconstruction and the ends work in the model's primitive
 * variables W, which are the ones that users write.
 */
#ifndef BRINK_MODELS_MODEL_H
#define BRINK_MODELS_MODEL_H

#include "core/arena.h"
#include "core/dense.h"
#include "models/tile.h"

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

/* Shorthand for an end. In its equations @ is the user's value, and ~ is a minus on the left. */
typedef struct NamedEnd {
    const char *name;
    const char *value; /* what the value is, which must be positive; NULL if there is none */
    const char *equations[3];
} NamedEnd;

typedef struct Model Model;

struct Model {
    const char *name;
    int variables;
    bool homogeneous; /* no source, and the flux does not depend on x */

    const Formula *conserved; /* one for each variable, named by what its integral is */

    /* Every list ends with a NULL name. */
    const char *const *primitives;
    const char *const *columns; /* of the output: primitive and derived variables */
    const Formula *derived;     /* from the primitive variables */
    const Alternative *alternatives;
    const NamedEnd *named_ends;

    const ModelKernel *kernel;

    void (*to_primitive)(const Model *model, const double *q, double *w);

    /* F - mesh_speed Q. */
    void (*flux)(const Model *model, const double *w, Place place, double mesh_speed, double *flux);

    /* The characteristic speeds in ascending order and, unless `left` is NULL, a row for the left
     * eigenvector of each in primitive variables. */
    void (*waves)(const Model *model, const double *w, Place place, double *speeds, Matrix *left);

    /* Optional: the jump from w to `other` split into waves. It is left (other - w) if small. */
    void (*strengths)(const Model *model, const double *w, const double *other, double *strengths);

    /* Optional: S. */
    void (*source)(const Model *model, const double *w, Place place, double *source);

    /* Optional: W_t where W_x = 0, which is S - dF/dx in primitive variables (1.2). */
    void (*primitive_source)(const Model *model, const double *w, Place place, double *source);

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
