#ifndef BRINK_CORE_CLOCK_H
#define BRINK_CORE_CLOCK_H

#include <time.h>

/* Wall time, from some moment in the past. */
static inline double clock_seconds(void)
{
    struct timespec clock;
    clock_gettime(CLOCK_MONOTONIC, &clock);
    return (double)clock.tv_sec + 1e-9 * (double)clock.tv_nsec;
}

#endif
