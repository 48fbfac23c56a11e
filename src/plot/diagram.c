/* One field over the x-t plane, between its ends. */
#include "plot/pictures.h"

#include "core/numeric.h"

enum { ACROSS = 600, UP = 360 }; /* pixels */
enum { FEWEST_OUTPUTS = 8 };

/* The last of `count` ascending values, `stride` apart, that is not above x, short of the end; and
 * how far x lies towards the next. */
static int locate(const double *values, long stride, int count, double x, double *share)
{
    int low = 0, high = count - 1;
    while (high - low > 1)
        *(values[(low + high) / 2 * stride] <= x ? &low : &high) = (low + high) / 2;
    const double span = values[high * stride] - values[low * stride];
    *share = span > 0 ? larger(0, smaller(1, (x - values[low * stride]) / span)) : 0;
    return low;
}

static double between(double a, double b, double share)
{
    return a + share * (b - a);
}

static int locate_time(const Frames *frames, double t, double *share)
{
    return locate(frames->values, (long)frames->breadth * frames->width, frames->count, t, share);
}

static double end_at(const Frames *ends, int side, double t)
{
    double share = 0;
    const int frame = locate_time(ends, t, &share);
    return between(frames_at(ends, frame, side, 2), frames_at(ends, frame + 1, side, 2), share);
}

/* At this part of the way from the first cell to the last. */
static double field_at(const Frames *fields, int frame, int column, double part)
{
    const double *first = &fields->values[(long)frame * fields->breadth * fields->width + 1];
    const double x = between(*first, frames_at(fields, frame, fields->breadth - 1, 1), part);
    double share = 0;
    const int row = locate(first, fields->width, fields->breadth, x, &share);
    return between(frames_at(fields, frame, row, column), frames_at(fields, frame, row + 1, column),
                   share);
}

/* Between outputs, the field is interpolated along the moving mesh. With few of them that would
 * invent the picture, so each is then only a band. */
static void add_row(Figure *figure, const Frames *fields, const Frames *ends, int column,
                    const double *x, double t)
{
    const double left = end_at(ends, 0, t), right = end_at(ends, 1, t);
    double share = 0, values[ACROSS];
    const int frame = locate_time(fields, t, &share);
    const double span = frames_at(fields, fields->count - 1, 0, 0) - frames_at(fields, 0, 0, 0);
    const bool shown = fields->count >= FEWEST_OUTPUTS ||
                       fabs(t - frames_at(fields, frame + (share > 0.5), 0, 0)) < 0.03 * span;
    if (fields->count < FEWEST_OUTPUTS) share = round(share);
    for (int i = 0; i < ACROSS; i++) {
        const double part = (between(x[0], x[1], (i + 0.5) / ACROSS) - left) / (right - left);
        values[i] = shown && part >= 0 && part <= 1
                        ? between(field_at(fields, frame, column, part),
                                  field_at(fields, frame + 1, column, part), share)
                        : NAN;
    }
    figure_values(figure, values, ACROSS);
}

Status draw_diagram(Plot *plot, const Frames *fields, const Frames *ends, int column)
{
    if (fields->count < 2 || fields->breadth < 2 || ends->count < 2 || ends->breadth < 2 ||
        ends->width < 3)
        return BRINK_OK;
    const double t[] = {frames_at(fields, 0, 0, 0), frames_at(fields, fields->count - 1, 0, 0)};
    double x[2] = {INFINITY, -INFINITY};
    frames_range(ends, 2, x);
    if (!(x[0] < x[1] && t[0] < t[1])) return BRINK_OK;
    Figure figure;
    TRY(figure_open(&figure, plot, "diagram", 1));
    figure_panel(&figure, "x", "t");
    figure_command(&figure, "set xrange [%.17g:%.17g]; set yrange [%.17g:%.17g]", x[0], x[1], t[0],
                   t[1]);
    figure_command(&figure, "set colorbox; unset grid; unset offsets; set key at screen 0.99,0.005 "
                            "bottom right horizontal");
    figure_command(&figure, "set bmargin 5");
    figure_command_with(&figure, "set cblabel", plot_label(plot, fields->columns[column]), "");
    if (fields->count < 30)
        figure_command(&figure,
                       "set label '%s %d outputs; lower output.every for more' at screen "
                       "0.01,0.025 tc rgb '#666666'",
                       fields->count < FEWEST_OUTPUTS ? "only" : "interpolated between",
                       fields->count);
    figure_curve(
        &figure, NULL,
        "matrix using (%.15g + %.15g * ($1 + 0.5)):(%.15g + %.15g * ($2 + 0.5)):3 with image", x[0],
        (x[1] - x[0]) / ACROSS, t[0], (t[1] - t[0]) / UP);
    for (int row = 0; row < UP; row++)
        add_row(&figure, fields, ends, column, x, between(t[0], t[1], (row + 0.5) / UP));
    for (int side = 0; side < 2; side++) {
        figure_curve(&figure, side ? "right end" : "left end", "with lines lw 3 lc rgb '%s'",
                     side ? "#D55E00" : "#000000");
        for (int frame = 0; frame < ends->count; frame++)
            figure_point(&figure, frames_at(ends, frame, side, 2), frames_at(ends, frame, side, 0));
    }
    return figure_close(&figure);
}
