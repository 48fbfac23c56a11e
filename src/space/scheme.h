/* A discretisation of the bulk. The state holds length * Q, a whole array for each variable: the
 * transformation T = l I of Skevington (2021, 5.4), which adds no source terms. */
#ifndef BRINK_SPACE_SCHEME_H
#define BRINK_SPACE_SCHEME_H

#include "models/model.h"
#include "space/mesh.h"

/* What an end imposes on the bulk. */
typedef struct Edge {
    double w[MAX_VARIABLES];
    double flux[MAX_VARIABLES]; /* relative to the end */
} Edge;

typedef struct BulkReport {
    double fastest;               /* wave, relative to the mesh; NaN if a cell is inadmissible */
    double source[MAX_VARIABLES]; /* integrated over the domain */
} BulkReport;

typedef struct Scheme {
    /* `edges` holds the left and the right one, or is NULL if the domain is periodic. */
    BulkReport (*rate)(struct Scheme *scheme, const Mesh *mesh, double t, const double *state,
                       const Edge *edges, double *rate);
} Scheme;

static inline void cell_primitives(const Model *model, const Mesh *mesh, const double *state,
                                   long cell, double *w)
{
    double q[MAX_VARIABLES];
    for (int k = 0; k < model->variables; k++) q[k] = state[k * mesh->cells + cell] / mesh->length;
    model->to_primitive(model, q, w);
}

#endif
