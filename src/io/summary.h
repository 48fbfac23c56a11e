/* summary.json. */
#ifndef BRINK_IO_SUMMARY_H
#define BRINK_IO_SUMMARY_H

#include "io/document.h"
#include "solver/solver.h"

#include <jansson.h>

#define SUMMARY_NAME "summary.json"

/* `failure` is the run's message, or NULL. The first three give NULL when out of memory. */
json_t *summary_settings(const Node *node);
json_t *summary_create(const Solver *solver, const Node *settings, const char *failure);
char *summary_text(const Solver *solver, const Node *settings, const char *failure);
Status summary_write(const char *directory, const json_t *summary, Error *error);

/* NULL if the directory has none that can be read. */
json_t *summary_load(const char *directory);

#endif
