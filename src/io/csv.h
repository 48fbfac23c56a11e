/* Writing one CSV file. */
#ifndef BRINK_IO_CSV_H
#define BRINK_IO_CSV_H

#include "core/arena.h"

#include <stdio.h>

typedef struct Csv {
    FILE *file; /* NULL while closed */
    const char *path;
    bool in_row;
} Csv;

/* Makes a directory with its parents, and checks that it can be written to. Bad input if not. */
Status directory_make(Arena *arena, const char *path, Error *error);

Status csv_open(Csv *csv, Arena *arena, const char *directory, const char *name, Error *error);

void csv_text(Csv *csv, const char *text);
void csv_texts(Csv *csv, const char *const *texts); /* up to a NULL */
void csv_number(Csv *csv, double value);            /* in as few digits as read back the same */
void csv_numbers(Csv *csv, const double *values, int count); /* quicker, in 17 digits */
void csv_end_row(Csv *csv);

/* Each reports any failed write since the last. A closed file passes. */
Status csv_flush(Csv *csv, Error *error);
Status csv_close(Csv *csv, Error *error);

/* The status and message for a failed write, from errno. */
Status write_failed(const char *path, Error *error);

#endif
