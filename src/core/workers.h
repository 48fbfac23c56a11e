/* Sharing a pass over the cells among threads. */
#ifndef BRINK_CORE_WORKERS_H
#define BRINK_CORE_WORKERS_H

/* As many of the threads as would each have `enough` of the work, and at least one. */
int workers_for(long work, long enough, int threads);

/* Calls `share` for each worker at once, with subnormal numbers flushed to zero. */
void workers_run(int workers, void (*share)(void *context, int worker), void *context);

#endif
