/* Running the command, and reading its files, in a scratch directory that is the working one. */
#ifndef BRINK_TESTS_SCRATCH_H
#define BRINK_TESTS_SCRATCH_H

#include "support.h"

#define PROBLEM(name) (SOURCE_ROOT "/problems/" name ".yaml")

/* A checked fixture. */
void scratch_enter(void);
void scratch_leave(void);

/* Both leave the output in the files "stdout" and "stderr". */
int spawn_brink(const char *const *arguments); /* gives the process */
int wait_for(int process);                     /* gives the exit status */
#define brink(...) wait_for(spawn_brink(WITH(__VA_ARGS__)))

void write_file(const char *path, const char *text);
bool exists(const char *path);

/* A file's text, which lasts until the next call. */
const char *contents(const char *path);

int count_lines(const char *path);

/* Of a CSV file with no quoted commas. Row 0 is the header, and -1 the last. */
const char *csv_row(const char *path, int row);
double csv_value(const char *path, int row, const char *column);

#endif
