/* The vectorised half of a model. It works on tiles of cells small enough to stay in the cache. */
#ifndef BRINK_MODELS_TILE_H
#define BRINK_MODELS_TILE_H

#include "core/isa.h"
#include "core/sizes.h"
#include "expr/block.h"

enum { TILE_CELLS = 252 }; /* a row also has room for two neighbours on each side, and padding */

typedef BlockRow TileRow;
#define TILE_ALIGNED _Alignas(64)

enum { HALO = 2 }; /* cells beyond each side of a tile */

/* Face i lies on the left of the tile's cell i, which is w[.][HALO + i] and low[.][1 + i]. So
 * every loop stores aligned. */
typedef struct Tile {
    TILE_ALIGNED TileRow w[MAX_VARIABLES], low[MAX_VARIABLES], high[MAX_VARIABLES],
        flux[MAX_VARIABLES];
    int count;
    bool at_left, at_right; /* whether that face is an end, whose flux is already there */

    const double *offsets; /* of the faces from the middle of the domain, in mean cell widths */
    const double *density; /* of each cell: the domain's length over its width */
    const double *profiles[MAX_PROFILES];
    double middle, width, length, t;     /* `width` is the mean */
    double middle_speed, speed_per_cell; /* of the mesh */
    double patience; /* stiff sources are damped so as to be stable for a step of this length */
} Tile;

ALWAYS_INLINE double left_of(const Tile *tile, int row, int face)
{
    return tile->high[row][face];
}

ALWAYS_INLINE double right_of(const Tile *tile, int row, int face)
{
    return tile->low[row][face + 1];
}

ALWAYS_INLINE double tile_face(const Tile *tile, int face)
{
    return tile->middle + tile->width * tile->offsets[face];
}

ALWAYS_INLINE double tile_centre(const Tile *tile, int cell)
{
    return tile->middle + tile->width * (tile->offsets[cell] + tile->offsets[cell + 1]) / 2;
}

struct Model;

typedef struct ModelKernel {
    /* Fills w[.][first...] from `count` cells, whose fields lie `stride` apart and hold length
     * times Q. Returns a number that is negative or not finite if a cell is inadmissible. */
    double (*primitives)(const struct Model *model, const double *cells, long stride,
                         const double *ground, int first, int count, Tile *tile);

    /* The central-upwind fluxes (Kurganov, Noelle and Petrova 2001): for waves between a < 0 and
     * b > 0, [b (F_left - a Q_left) - a (F_right - b Q_right)] / (b - a).
     * Returns the fastest wave relative to the mesh. */
    double (*fluxes)(const struct Model *model, Tile *tile);

    /* Adds length times S to the cells' rates, and its integral to `totals`. A homogeneous model
     * needs none. */
    void (*sources)(const struct Model *model, const Tile *tile, double *rates, long stride,
                    double *totals);
} ModelKernel;

/* The least speed that a fan is given on either side, so that b - a is never zero. */
#define LEAST_WAVE_SPEED 1e-150

#endif
