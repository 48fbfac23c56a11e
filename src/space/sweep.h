/* The central-upwind scheme's pass over the cells, as its files share it. */
#ifndef BRINK_SPACE_SWEEP_H
#define BRINK_SPACE_SWEEP_H

#include "space/central_upwind_kernel.h"
#include "space/scheme.h"

typedef struct Stretch {
    long first, end;
} Stretch;

/* What one thread works in. */
typedef struct Desk {
    Tile tile;
    TILE_ALIGNED TileRow cells[MAX_VARIABLES]; /* of a state that is still a sum, with the halo */
    Stretch share;
    double join[2][MAX_VARIABLES]; /* the first and last fluxes of a periodic domain */
} Desk;

typedef struct Sweep {
    const Model *model;
    const CentralUpwindKernel *kernel;
    double theta;
    int tile_cells;
    Desk *desks;
    double *sources; /* the integrals over each tile in turn */
    struct Sleep *sleep;

    const Bulk *bulk;
    double *rate;
} Sweep;

void desk_prepare(Desk *desk, const Bulk *bulk, int worker);

/* Finds the rates of these cells of the desk's share. Returns their pace: the most cells that a
 * wave crosses in unit time, times the length; or NaN. */
double sweep_stretch(const Sweep *sweep, Stretch stretch, Desk *desk);

#endif
