/* Threads that share the passes over the cells. A pass may last ten microseconds, and to start an
 * OpenMP region can take three. So one region spans many steps, and its helpers wait at posts. */
#ifndef BRINK_CORE_TEAM_H
#define BRINK_CORE_TEAM_H

#include "core/arena.h"

typedef struct Team Team;

/* A part of a pass, between two fractions of it. Each starts exactly where the last ends. */
typedef struct Share {
    int worker;
    double from, to;
} Share;

static inline long part_of(long count, double fraction)
{
    return (long)(fraction * (double)count + 0.5);
}

/* Does a share, with subnormal numbers flushed to zero. Returns a speed or the like, or NaN. */
typedef double Task(void *context, Share share);

/* As many of the threads as would each have `enough` of the work, and at least one. */
int workers_for(long work, long enough, int threads);

/* Comes before any parallel region, so that the host may still fork. */
void threads_prepare(void);

/* NULL when out of memory. */
Team *team_create(Arena *arena, int size);

int team_size(const Team *team);

/* Calls `lead` on this thread, while the others stand by. The team may be NULL. */
void team_attend(Team *team, void (*lead)(void *context), void *context);

/* Returns the greatest of the shares' results, or NaN if any is. The caller does each share that no
 * helper has taken up, so a busy or absent helper costs little. A helper fetches `bytes` of the
 * context at once, which is far quicker than following pointers to what the caller has changed. */
double team_run(Team *team, int workers, Task *task, void *context, size_t bytes);

#endif
