/* libFuzzer's entry, for the target that BRINK_FUZZ names. */
#include "targets.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static const FuzzTarget *target;

/* NOLINTBEGIN(readability-identifier-naming, readability-non-const-parameter): libFuzzer's own */
int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    (void)argc, (void)argv;
    const char *name = getenv("BRINK_FUZZ");
    for (int i = 0; name && i < FUZZ_TARGETS; i++)
        if (strcmp(name, fuzz_targets[i].name) == 0) target = &fuzz_targets[i];
    if (!target) abort();
    if (target == &fuzz_targets[FUZZ_CHECKPOINT]) fuzz_seed_checkpoint();
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    target->accepts((const char *)bytes, size);
    return 0;
}
/* NOLINTEND(readability-identifier-naming, readability-non-const-parameter) */
