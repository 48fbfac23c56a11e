/* Subnormal numbers, which the tail of a wave or of a drying film passes through, cost some
 * processors a hundred times a normal one. The kernels run with them flushed to zero. The mode
 * belongs to a thread, and is put back so that the host program never sees it. */
#ifndef BRINK_CORE_UNDERFLOW_H
#define BRINK_CORE_UNDERFLOW_H

#ifdef __x86_64__
#include <pmmintrin.h>

static inline unsigned underflow_flush(void)
{
    const unsigned mode = _mm_getcsr();
    _mm_setcsr(mode | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
    return mode;
}

static inline void underflow_restore(unsigned mode)
{
    _mm_setcsr(mode);
}
#else
static inline unsigned underflow_flush(void)
{
    return 0;
}

static inline void underflow_restore(unsigned mode)
{
    (void)mode;
}
#endif

#endif
