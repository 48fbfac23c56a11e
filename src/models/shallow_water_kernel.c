#include "models/shallow_water.h"

ALWAYS_INLINE double primitives_of(const ShallowWater *water, bool tracer, const double *cells,
                                   long stride, double factor, int first, int count, TileRow *w)
{
    const double dry = water->dry / factor;
    double shallowest = 0, sum = 0;
#pragma omp simd reduction(min : shallowest) reduction(+ : sum)
    for (int i = 0; i < count; i++) {
        const double stored = cells[i], u = cells[stride + i] / fmax(stored, dry);
        const double phi = tracer ? concentration(cells[2 * stride + i], stored) : 0;
        w[DEPTH][first + i] = factor * fmax(stored, 0);
        w[VELOCITY][first + i] = u;
        if (tracer) w[TRACER][first + i] = phi;
        shallowest = fmin(shallowest, stored);
        sum += stored + u + phi; /* carries any NaN out */
    }
    return shallowest < -DEPTH_ROUNDING * dry ? -1 : fabs(sum);
}

static double primitives(const Model *model, const double *cells, long stride, double factor,
                         int first, int count, TileRow *w)
{
    const ShallowWater *water = (const ShallowWater *)model;
    return model->variables > TRACER
               ? primitives_of(water, true, cells, stride, factor, first, count, w)
               : primitives_of(water, false, cells, stride, factor, first, count, w);
}

ALWAYS_INLINE double fluxes_of(double g, bool tracer, bool moving, const Faces *given,
                               TileRow *flux)
{
    const Faces copy = *given, *faces = &copy; /* which the stores below cannot alias */
    const int first = faces->first, last = first + faces->count;
    TILE_ALIGNED TileRow slowest, fastest;
    double top_speed = 0;

    /* Two loops, since one would wait on a root and then on a division that needs it.
     * The deeper side's celerity bounds both, for one root in place of two. */
#pragma omp simd reduction(max : top_speed)
    for (int i = first; i < last; i++) {
        const double c = sqrt(g * fmax(left_of(faces, DEPTH, i), right_of(faces, DEPTH, i)));
        const double u_left = left_of(faces, VELOCITY, i), u_right = right_of(faces, VELOCITY, i);
        const double mesh_speed = moving ? face_speed(faces, i) : 0;
        fastest[i] = fmax((fmax(u_left, u_right) - mesh_speed) + c, LEAST_WAVE_SPEED);
        slowest[i] = fmin((fmin(u_left, u_right) - mesh_speed) - c, -LEAST_WAVE_SPEED);
        top_speed = fmax(top_speed, fmax(fastest[i], -slowest[i]));
    }
#pragma omp simd
    for (int i = first; i < last; i++) {
        const double inverse = 1 / (fastest[i] - slowest[i]);
        const double h_left = left_of(faces, DEPTH, i), h_right = right_of(faces, DEPTH, i);
        const double u_left = left_of(faces, VELOCITY, i), u_right = right_of(faces, VELOCITY, i);
        const double mesh_speed = moving ? face_speed(faces, i) : 0;
        const double share_left = fastest[i] * h_left, share_right = slowest[i] * h_right;
        const double from_left = share_left * ((u_left - mesh_speed) - slowest[i]);
        const double from_right = share_right * (fastest[i] - (u_right - mesh_speed));
        const double discharge = inverse * (from_left + from_right);
        flux[DEPTH][i] = discharge;
        flux[VELOCITY][i] = inverse * ((from_left * u_left + from_right * u_right) +
                                       g / 2 * (share_left * h_left - share_right * h_right));
        if (tracer) /* rides on the discharge, so it stays sharp in still water */
            flux[TRACER][i] = fmax(discharge, 0) * left_of(faces, TRACER, i) +
                              fmin(discharge, 0) * right_of(faces, TRACER, i);
    }
    return top_speed;
}

static double fluxes(const Model *model, const Faces *faces, TileRow *flux)
{
    const double g = ((const ShallowWater *)model)->g;
    const bool moving = faces->middle_speed != 0 || faces->speed_per_cell != 0;
    if (model->variables > TRACER) return fluxes_of(g, true, true, faces, flux);
    return moving ? fluxes_of(g, false, true, faces, flux)
                  : fluxes_of(g, false, false, faces, flux);
}

const ModelKernel KERNEL(shallow_water_kernel) = {primitives, fluxes};
