#include "core/text.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_WORD = 40 };

static int least(int a, int b)
{
    return a < b ? a : b;
}

static bool same_letter(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Insertions, deletions, replacements and swaps of neighbours; letter case is free. */
static int edit_distance(const char *a, int rows, const char *b, int columns)
{
    int d[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};
    for (int i = 0; i <= rows; i++) d[i][0] = i;
    for (int j = 0; j <= columns; j++) d[0][j] = j;
    for (int i = 1; i <= rows; i++)
        for (int j = 1; j <= columns; j++) {
            d[i][j] = least(least(d[i - 1][j], d[i][j - 1]) + 1,
                            d[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1]))
                d[i][j] = least(d[i][j], d[i - 2][j - 2] + 1);
        }
    return d[rows][columns];
}

void nearest_consider(Nearest *nearest, const char *candidate)
{
    const int typed = (int)strnlen(nearest->word, LONGEST_WORD);
    const int known = (int)strnlen(candidate, LONGEST_WORD);
    const int distance = edit_distance(nearest->word, typed, candidate, known);
    const int longer = typed > known ? typed : known;
    if (2 * distance > longer || (nearest->best && distance >= nearest->distance)) return;
    nearest->best = candidate;
    nearest->distance = distance;
}

int words_find(const char *const *words, const char *word)
{
    for (int i = 0; words[i]; i++)
        if (strcmp(words[i], word) == 0) return i;
    return -1;
}

int words_find_loosely(const char *const *words, const char *word)
{
    for (int i = 0; words[i]; i++)
        if (strcasecmp(words[i], word) == 0) return i;
    return -1;
}

static size_t leading_length(const char *text, const char *const *characters)
{
    for (; (unsigned char)*text > 127 && *characters; characters++)
        if (strncmp(text, *characters, strlen(*characters)) == 0) return strlen(*characters);
    return 0;
}

size_t odd_space_length(const char *text)
{
    return leading_length(text, (const char *const[]){"\u00A0", "\u2002", "\u2003", "\u2009",
                                                      "\u202F", "\u3000", NULL});
}

size_t invisible_length(const char *text)
{
    return leading_length(text, (const char *const[]){"\u200B", "\u2060", "\u00AD", NULL});
}

void words_suggest(Error *error, const char *const *words, const char *word)
{
    Nearest nearest = {.word = word};
    for (int i = 0; words[i]; i++) nearest_consider(&nearest, words[i]);
    if (nearest.best) error_append(error, "; did you mean '%s'?", nearest.best);
    for (int i = 0; words[i]; i++)
        error_append(error, "%s%s%s", i == 0 ? " (choose from: " : ", ", words[i],
                     words[i + 1] ? "" : ")");
}
