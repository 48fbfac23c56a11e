/* A table of results in memory, as a frame for each time, thinned to what a picture can show. */
#ifndef BRINK_PLOT_FRAMES_H
#define BRINK_PLOT_FRAMES_H

#include "plot/figure.h"

typedef struct Frames {
    const char *const *columns;
    int width;          /* the columns */
    int count, breadth; /* the frames, and the rows of each; no frames if there is no such file */
    const char **names; /* of a frame's rows: their second column */
    double *values;
} Frames;

/* Keeps the first frame and the last. `most_frames` is even. */
Status frames_load(Plot *plot, const char *file, int most_frames, int most_rows, Frames *frames);

static inline double frames_at(const Frames *frames, int frame, int row, int column)
{
    return frames->values[((long)frame * frames->breadth + row) * frames->width + column];
}

/* -1 if there is none. */
int frames_column(const Frames *frames, const char *name);

/* Widens least and greatest to take in a column's finite values. */
void frames_range(const Frames *frames, int column, double *range);

#endif
