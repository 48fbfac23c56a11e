/* Each of these draws its pictures if the directory has their data. */
#ifndef BRINK_PLOT_PICTURES_H
#define BRINK_PLOT_PICTURES_H

#include "plot/frames.h"

#define EXACT_STYLE "with lines lc rgb '#D00000' lw 1.5 dashtype (14,22)"

Status plot_directory(Plot *plot);

/* profiles.c */
Status draw_profiles(Plot *plot, const Frames *fields, const Frames *exact);
Status draw_animation(Plot *plot, const Frames *fields, const Frames *exact, int column);

/* diagram.c */
Status draw_diagram(Plot *plot, const Frames *fields, const Frames *ends, int column);

/* histories.c. The exact values may be NULL. */
Status draw_histories(Plot *plot, const char *name, const Frames *frames, const Frames *exact);

/* studies.c */
Status draw_studies(Plot *plot);

#endif
