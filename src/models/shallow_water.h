/* h_t + (h u)_x = 0,  (h u)_t + (h u^2 + g h^2 / 2)_x = 0,  and optionally (h phi)_t + (h u phi)_x
 * = 0. */
#ifndef BRINK_MODELS_SHALLOW_WATER_H
#define BRINK_MODELS_SHALLOW_WATER_H

#include "core/numeric.h"
#include "models/model.h"

typedef struct ShallowWaterOptions {
    double g;
    bool tracer;
} ShallowWaterOptions;

Model *shallow_water_create(Arena *arena, ShallowWaterOptions options, Isa isa);

/* ---- Shared with the kernel ---- */

enum { DEPTH, VELOCITY, TRACER };

typedef struct ShallowWater {
    Model model;
    double g;
    double dry; /* below this depth the velocity is q / dry, which fades with the water */
    double scale[3];
} ShallowWater;

/* A depth may fall this far below zero, as a fraction of `dry`, by rounding alone. */
#define DEPTH_ROUNDING 1e-4

ALWAYS_INLINE double concentration(double amount, double volume)
{
    return (volume > 0 ? amount : 0) / larger(volume, 1e-200);
}

KERNEL_DECLARE(ModelKernel, shallow_water_kernel);

#endif
