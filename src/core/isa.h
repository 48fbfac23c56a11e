/* Instruction sets. Each *_kernel.c file is compiled once for each, and one is picked at run time.
 * No variant fuses multiplies with adds, so all of them give the same bits. */
#ifndef BRINK_CORE_ISA_H
#define BRINK_CORE_ISA_H

#include <stdbool.h>

typedef enum Isa { ISA_PORTABLE, ISA_AVX2, ISA_AVX512 } Isa;

/* What a solver may use of the machine. */
typedef struct Hardware {
    Isa isa;
    int threads;
} Hardware;

extern const char *const isa_names[];

bool isa_available(Isa isa);
Isa isa_best(void);

/* In a kernel file, the name of this compilation's variant. */
#define KERNEL(name) KERNEL_EXPAND(name, KERNEL_ISA)
#define KERNEL_EXPAND(name, isa) KERNEL_PASTE(name, isa)
#define KERNEL_PASTE(name, isa) name##_##isa

#define KERNEL_DECLARE(Type, name) extern const Type name##_portable, name##_avx2, name##_avx512

#ifdef __x86_64__
#define KERNEL_SELECT(name, isa) \
    ((isa) == ISA_AVX512 ? &name##_avx512 : (isa) == ISA_AVX2 ? &name##_avx2 : &name##_portable)
#else
#define KERNEL_SELECT(name, isa) ((void)(isa), &name##_portable)
#endif

/* For a loop body that is specialised by constant arguments. */
#define ALWAYS_INLINE static inline __attribute__((always_inline))

#endif
