/* A balance law given by C callbacks. Its primitive variables are its conserved ones. */
#ifndef BRINK_MODELS_CALLBACK_SYSTEM_H
#define BRINK_MODELS_CALLBACK_SYSTEM_H

#include "models/model.h"

/* Copies the system and its names; NULL when out of memory. */
Model *callback_system_create(Arena *arena, const brink_system *user);

/* For a model that is built on one. */
void *callback_system_data(const Model *model);
const double *callback_system_sizes(const Model *model); /* of the variables, once calibrated */

#endif
