/* The text of summary.json. */
#ifndef BRINK_IO_SUMMARY_H
#define BRINK_IO_SUMMARY_H

#include "io/document.h"
#include "solver/solver.h"

/* `failure` is the message of a failed run, or NULL. The caller frees the text, which is NULL when
 * out of memory. */
char *summary_text(const Solver *solver, const Node *settings, const char *failure);

#endif
