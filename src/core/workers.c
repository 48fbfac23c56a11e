#include "core/workers.h"

#ifdef __x86_64__
#include <pmmintrin.h>
#endif

int workers_for(long work, long enough, int threads)
{
    return work < 2 * enough ? 1 : work / enough < threads ? (int)(work / enough) : threads;
}

/* The tail of a wave or a drying film passes through subnormal numbers, which cost some processors
 * a hundred times a normal one. The mode is put back, so that the host program never sees it. */
static void run_flushed(void (*share)(void *context, int worker), void *context, int worker)
{
#ifdef __x86_64__
    const unsigned mode = _mm_getcsr();
    _mm_setcsr(mode | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
    share(context, worker);
    _mm_setcsr(mode);
#else
    share(context, worker);
#endif
}

void workers_run(int workers, void (*share)(void *context, int worker), void *context)
{
    if (workers == 1) { /* even a team of one takes OpenMP a microsecond */
        run_flushed(share, context, 0);
        return;
    }
#pragma omp parallel for num_threads(workers) schedule(static, 1)
    for (int worker = 0; worker < workers; worker++) run_flushed(share, context, worker);
}
