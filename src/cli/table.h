#ifndef BRINK_CLI_TABLE_H
#define BRINK_CLI_TABLE_H

#include <jansson.h>
#include <stdbool.h>

/* Prints a study's table and its notes. `errors` are shown briefly, and grouped by the first
 * column. */
void table_print(const json_t *study, bool errors);

#endif
