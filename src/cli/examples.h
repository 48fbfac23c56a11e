#ifndef BRINK_CLI_EXAMPLES_H
#define BRINK_CLI_EXAMPLES_H

#include "arguments.h"

#include <stddef.h>

/* The files of problems/, which the build puts into the command. The list ends with a NULL name. */
typedef struct Example {
    const char *name, *title; /* a file that only goes with a problem has no title */
    const unsigned char *bytes;
    size_t size;
} Example;

extern const Example example_files[];

/* brink examples. Returns the exit status. */
int examples(const Arguments *arguments);

#endif
