#include "core/isa.h"

#include <stddef.h>

const char *const isa_names[] = {"portable", "avx2", "avx512", NULL};

bool isa_available(Isa isa)
{
#ifdef __x86_64__
    if (isa == ISA_AVX512) return __builtin_cpu_supports("avx512f");
    if (isa == ISA_AVX2) return __builtin_cpu_supports("avx2");
#endif
    return isa == ISA_PORTABLE;
}

Isa isa_best(void)
{
    if (isa_available(ISA_AVX512)) return ISA_AVX512;
    return isa_available(ISA_AVX2) ? ISA_AVX2 : ISA_PORTABLE;
}
