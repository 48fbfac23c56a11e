/* The central-upwind scheme's pass over the tiles, as its files share it. */
#ifndef BRINK_SPACE_SWEEP_H
#define BRINK_SPACE_SWEEP_H

#include "space/central_upwind_kernel.h"
#include "space/scheme.h"

/* The cells of one tile, or any number that are asleep; see sleep.c. */
typedef struct Stretch {
    long first;
    int count;
    bool asleep;
    double pace; /* while it is */
    long since;  /* the results that had been kept when it fell asleep, or last grew */
} Stretch;

typedef struct Tiling {
    Stretch *stretches; /* in order, and covering the mesh */
    Stretch *sleepers;  /* room for as many again */
    long count, cells;
    bool short_ends; /* a stretch at an end never sleeps, so it is short if the others may */
    long kept;       /* the results of steps, so far */
} Tiling;

/* What one thread works in. */
typedef struct Desk {
    Tile tile;
    TILE_ALIGNED TileRow cells[MAX_VARIABLES]; /* of a state that is still a sum, with the halo */
    TILE_ALIGNED double quickest;              /* pace of its stretches, or NaN */
    double finished, speed;                    /* on the clock, and beside the other threads */
} Desk;

typedef struct Sweep {
    const Model *model;
    const CentralUpwindKernel *kernel;
    double theta;
    Tiling *tiling;
    Desk *desks;
    Stretch **shares; /* where each thread starts, and then the end */
    double *sources;  /* the integrals over each stretch in turn */

    const Bulk *bulk;
    double *rate;
    bool restful; /* a uniform stretch would stay so */
} Sweep;

/* sweep.c */
void desk_prepare(Desk *desk, const Bulk *bulk, int worker);
/* Returns its pace: the most cells that a wave crosses in unit time, times the length; or NaN. It
 * is `alone` if no other thread has its neighbours. */
double sweep_stretch(const Sweep *sweep, Stretch *stretch, bool alone, Desk *desk);

/* tiling.c */
/* NULL when out of memory. */
Tiling *tiling_create(Arena *arena, long cells, bool may_sleep);
/* Covers the mesh with this many of the sleepers, and with tiles between them. */
void tiling_lay(Tiling *tiling, long sleepers);

/* sleep.c */
enum { LEAST_SLEEPER = 32 }; /* cells */
/* Wakes the cells that something is about to enter. Returns the cells that are awake. */
long sleep_review(const Sweep *sweep);
/* Whether a stretch may fall asleep, once its tile is loaded. */
bool sleep_is_due(const Sweep *sweep, const Stretch *stretch, const Tile *tile);
/* All that a sleeping stretch needs of a sweep. */
void sleep_on(const Sweep *sweep, const Stretch *stretch);

#endif
