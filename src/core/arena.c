#include "core/arena.h"

#include "core/sizes.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* One allocation each, so that the sanitizers still see overruns. */
typedef struct Block {
    struct Block *older;
    void (*finish)(void *object);
    max_align_t object[];
} Block;

void *arena_allocate_owner(Arena *arena, size_t size, void (*finish)(void *object))
{
    Block *block = calloc(1, sizeof *block + size);
    if (!block) return NULL;
    block->older = arena->newest;
    block->finish = finish;
    arena->newest = block;
    return block->object;
}

void *arena_allocate(Arena *arena, size_t count, size_t size)
{
    if (size > 0 && count > SIZE_MAX / 2 / size) return NULL;
    return arena_allocate_owner(arena, count * size, NULL);
}

void *arena_allocate_aligned(Arena *arena, size_t count, size_t size)
{
    if (size > 0 && count > SIZE_MAX / 2 / size) return NULL;
    char *memory = arena_allocate_owner(arena, count * size + CACHE_LINE, NULL);
    return memory ? memory + (CACHE_LINE - (uintptr_t)memory % CACHE_LINE) : NULL;
}

char *arena_print(Arena *arena, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    char *text = length < 0 ? NULL : arena_allocate(arena, (size_t)length + 1, 1);
    if (!text) return NULL;
    va_start(arguments, format);
    (void)vsnprintf(text, (size_t)length + 1, format, arguments);
    va_end(arguments);
    return text;
}

void *arena_grow(Arena *arena, void *items, int count, size_t size)
{
    const bool full = (count & (count - 1)) == 0; /* capacities are powers of two */
    if (!full) return items;
    void *larger = arena_allocate(arena, count > 0 ? 2 * (size_t)count : 1, size);
    if (larger && count > 0) memcpy(larger, items, (size_t)count * size);
    return larger;
}

void arena_release(Arena *arena)
{
    while (arena->newest) {
        Block *block = arena->newest;
        arena->newest = block->older;
        if (block->finish) block->finish(block->object);
        free(block);
    }
}
