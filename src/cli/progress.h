/* The progress bar, and stopping cleanly on a signal. */
#ifndef BRINK_CLI_PROGRESS_H
#define BRINK_CLI_PROGRESS_H

#include <stdbool.h>

typedef struct Progress {
    bool visible, drawn;
    bool counts_cases; /* in place of time */
    double started, last_drawn, first, t;
} Progress;

/* The bar shows only on a terminal. From here on, SIGINT and SIGTERM stop the run. */
Progress progress_begin(bool quiet);

/* The callback of brink_run_options, whose data is the Progress. */
int progress_update(double t, double end, void *data);

void progress_end(const Progress *progress);

#endif
