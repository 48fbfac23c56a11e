#include "core/sundials.h"

static void free_context(void *object)
{
    SUNContext *context = object;
    if (*context) SUNContext_Free(context);
}

SUNContext sundials_context(Arena *arena)
{
    SUNContext *context = arena_allocate_owner(arena, sizeof(SUNContext), free_context);
    if (!context || SUNContext_Create(SUNDIALS_NO_COMM, context) != 0) return NULL;
    SUNDIALS_SILENCE_CONTEXT(*context);
    return *context;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the signature is SUNDIALS's */
void sundials_ignore(int code, const char *module, const char *function, char *message, void *data)
{
    (void)code, (void)module, (void)function, (void)message, (void)data;
}
