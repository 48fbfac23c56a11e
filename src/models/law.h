/* A model at one point and in its conserved variables, as schemes for point values need it. */
#ifndef BRINK_MODELS_LAW_H
#define BRINK_MODELS_LAW_H

#include "models/model.h"

typedef struct Point {
    double w[MAX_VARIABLES];
    double flux[MAX_VARIABLES]; /* F - mesh_speed Q */
} Point;

/* False if the state is inadmissible. */
bool law_point(const Model *model, const double *q, Place place, double mesh_speed, Point *point);

/* Zero if the model has none. */
void law_source(const Model *model, const double *w, Place place, double *source);

/* The fastest wave relative to the mesh. */
double law_speed(const Model *model, const double *w, Place place, double mesh_speed);

/* The rate at which the source relaxes or oscillates. */
double law_response(const Model *model, const double *q, Place place);

/* The inverse of the model's primitive_rate. */
bool law_conserved_rate(const Model *model, const double *w, const double *w_rate, double *q_rate);

/* left . dQ is the model's l . dW. */
typedef struct Waves {
    double speeds[MAX_VARIABLES];
    double sizes[MAX_VARIABLES]; /* against which each wave's amplitude counts */
    Matrix left, right;
} Waves;

bool law_waves(const Model *model, const double *w, Place place, const double *scale, Waves *waves);

#endif
