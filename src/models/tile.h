/* The vectorised half of a model. It works on tiles of cells small enough to stay in the cache. */
#ifndef BRINK_MODELS_TILE_H
#define BRINK_MODELS_TILE_H

#include "core/isa.h"
#include "core/sizes.h"

enum { TILE_CELLS = 252, TILE_ROOM = 264 /* with two neighbours on each side, and padding */ };

typedef double TileRow[TILE_ROOM];
#define TILE_ALIGNED _Alignas(64)

/* Face i lies between cells i and i + 1. */
typedef struct Faces {
    const TileRow *low, *high; /* each cell's primitive variables at its left and right face */
    int first, count;
    /* Face i is (offset + i) cells from the middle of the domain, which keeps mirror symmetry. */
    double offset, middle, width, t;
    double middle_speed, speed_per_cell; /* of the mesh */
} Faces;

struct Model;

typedef struct ModelKernel {
    /* Fills w[.][first...] from `count` cells, whose fields lie `stride` apart and are multiplied
     * by `factor`. Returns a number that is negative or not finite if a cell is inadmissible. */
    double (*primitives)(const struct Model *model, const double *cells, long stride, double factor,
                         int first, int count, TileRow *w);

    /* The central-upwind fluxes (Kurganov, Noelle and Petrova 2001): for waves between a < 0 and
     * b > 0, [b (F_left - a Q_left) - a (F_right - b Q_right)] / (b - a).
     * Returns the fastest wave relative to the mesh. */
    double (*fluxes)(const struct Model *model, const Faces *faces, TileRow *flux);
} ModelKernel;

ALWAYS_INLINE double left_of(const Faces *faces, int variable, int face)
{
    return faces->high[variable][face];
}

ALWAYS_INLINE double right_of(const Faces *faces, int variable, int face)
{
    return faces->low[variable][face + 1];
}

ALWAYS_INLINE double face_speed(const Faces *faces, int face)
{
    return faces->middle_speed + faces->speed_per_cell * (faces->offset + face);
}

/* The least speed that a fan is given on either side, so that b - a is never zero. */
#define LEAST_WAVE_SPEED 1e-150

#endif
