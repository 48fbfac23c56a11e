/* Words and numbers as people read them. */
#ifndef BRINK_CORE_TEXT_H
#define BRINK_CORE_TEXT_H

#include "core/error.h"

/* The search for what a mistyped word stood for. Start from (Nearest){.word = ...}. */
typedef struct Nearest {
    const char *word;
    const char *best; /* NULL while nothing is close */
    int distance;
} Nearest;

void nearest_consider(Nearest *nearest, const char *candidate);

/* Lists of words end with NULL. Returns the position, or -1. */
int words_find(const char *const *words, const char *word);

/* The same, in any letter case. */
int words_find_loosely(const char *const *words, const char *word);

/* Finish a message about an unknown word with the nearest of `words`, and all of them. */
void words_suggest(Error *error, const char *const *words, const char *word);

/* The bytes of a character that pasting brings, if the text starts with one: a space of another
 * kind, or a mark of no width. */
size_t odd_space_length(const char *text);
size_t invisible_length(const char *text);

typedef struct NumberText {
    char text[32];
} NumberText;

/* The fewest of 15, 16 or 17 digits that read back as the same double. */
NumberText number_text(double value);

/* What strtod would give, or NaN unless the whole text is a number. */
double number_of_text(const char *text);

/* Undoes one rounding that hides a short decimal: 3 * 0.1 becomes 0.3. */
double number_tidy(double value);

static inline const char *plural(long count)
{
    return count == 1 ? "" : "s";
}

#endif
