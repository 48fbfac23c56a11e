/* The Euler equations of an ideal gas, with E = p / (gamma - 1) + rho u^2 / 2:
 *     rho_t + (rho u)_x = 0,   (rho u)_t + (rho u^2 + p)_x = 0,   E_t + (u (E + p))_x = 0. */
#ifndef BRINK_MODELS_EULER_H
#define BRINK_MODELS_EULER_H

#include "models/model.h"

/* NULL when out of memory. */
Model *euler_create(Arena *arena, double gamma, Isa isa);

/* ---- Shared with the kernel ---- */

enum { DENSITY, GAS_VELOCITY, PRESSURE };

typedef struct Euler {
    Model model;
    double gamma;
    double scale[3];
} Euler;

static inline double gamma_of(const Model *model)
{
    return ((const Euler *)model)->gamma;
}

KERNEL_DECLARE(ModelKernel, euler_kernel);
KERNEL_DECLARE(RunKernel, euler_run_kernel);

#endif
