#include "models/shallow_water.h"

#include <stdint.h>

/* ---- Primitive variables ---- */

ALWAYS_INLINE double primitives_of(const ShallowWater *water, bool tracer, const double *cells,
                                   long stride, int first, int count, Tile *tile)
{
    const double factor = 1 / tile->length, dry = water->dry * tile->length;
    TileRow *w = tile->w;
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

static double primitives(const Model *model, const double *cells, long stride, const double *bed,
                         int first, int count, Tile *tile)
{
    const ShallowWater *water = water_of(model);
    double health = has_tracer(model)
                        ? primitives_of(water, true, cells, stride, first, count, tile)
                        : primitives_of(water, false, cells, stride, first, count, tile);
    if (!has_profile(model, BED) || health < 0) return health;
    const double *h = tile->w[DEPTH] + first;
    double *level = tile->w[model->variables] + first;
#pragma omp simd reduction(+ : health)
    for (int i = 0; i < count; i++) {
        level[i] = h[i] + bed[i];
        health += fabs(level[i]);
    }
    return health;
}

/* ---- The bed, by hydrostatic reconstruction (Audusse et al. 2004) ---- */

/* A limiter with theta > 1 can leave a small ledge between two cells of a slope. A thinner film
 * would be trapped behind it and accelerate for ever, so there the level's slope is the lesser. */
static void avoid_ledges(Tile *tile, int level)
{
    const double *eta = tile->w[level], *h = tile->w[DEPTH];
    double *low = tile->low[level], *high = tile->high[level];
    const int first = tile->at_left, last = tile->count + 1 - tile->at_right;
#pragma omp simd
    for (int i = first; i <= last; i++) {
        const double centre = eta[i + 1],
                     lesser = fmin(fabs(centre - eta[i]), fabs(eta[i + 2] - centre));
        const double most = 0.5 * lesser + 0.1 * h[i + 1];
        const double rise = fmax(fmin(high[i] - centre, most), -most);
        low[i] = centre - rise;
        high[i] = centre + rise;
    }
}

/* Only the water above the higher of a face's two beds can cross it, or press on it. */
static void level_faces(Tile *tile, int level, double g)
{
    double *h_left = tile->high[DEPTH], *h_right = tile->low[DEPTH] + 1;
    const double *eta_left = tile->high[level], *eta_right = tile->low[level] + 1;
    const int last = tile->count;
    const double left_end = h_left[0], right_end = h_right[last];
#pragma omp simd
    for (int i = 0; i <= last; i++) {
        const double step = (eta_right[i] - eta_left[i]) - (h_right[i] - h_left[i]);
        h_left[i] = fmax(h_left[i] - fmax(step, 0), 0);
        h_right[i] = fmax(h_right[i] + fmin(step, 0), 0);
    }
    if (tile->at_left)
        tile->flux[VELOCITY][0] += g / 2 * (h_left[0] * h_left[0] - left_end * left_end);
    if (tile->at_right)
        tile->flux[VELOCITY][last] +=
            g / 2 * (h_right[last] * h_right[last] - right_end * right_end);
}

/* ---- Fluxes ---- */

ALWAYS_INLINE double fluxes_of(double g, bool tracer, bool moving, Tile *tile)
{
    const int first = tile->at_left, last = tile->count - tile->at_right;
    const double middle_speed = tile->middle_speed, speed_per_cell = tile->speed_per_cell;
    const double *offsets = tile->offsets;
    TILE_ALIGNED TileRow slowest, fastest;
    double top_speed = 0;

    /* Two loops, since one would wait on a root and then on a division that needs it.
     * The deeper side's celerity bounds both, for one root in place of two. */
#pragma omp simd reduction(max : top_speed)
    for (int i = first; i <= last; i++) {
        const double c = sqrt(g * fmax(fmax(left_of(tile, DEPTH, i), right_of(tile, DEPTH, i)), 0));
        const double u_left = left_of(tile, VELOCITY, i), u_right = right_of(tile, VELOCITY, i);
        const double mesh_speed = moving ? middle_speed + speed_per_cell * offsets[i] : 0;
        fastest[i] = fmax((fmax(u_left, u_right) - mesh_speed) + c, LEAST_WAVE_SPEED);
        slowest[i] = fmin((fmin(u_left, u_right) - mesh_speed) - c, -LEAST_WAVE_SPEED);
        top_speed = fmax(top_speed, fmax(fastest[i], -slowest[i]));
    }
#pragma omp simd
    for (int i = first; i <= last; i++) {
        const double inverse = 1 / (fastest[i] - slowest[i]);
        const double h_left = left_of(tile, DEPTH, i), h_right = right_of(tile, DEPTH, i);
        const double u_left = left_of(tile, VELOCITY, i), u_right = right_of(tile, VELOCITY, i);
        const double mesh_speed = moving ? middle_speed + speed_per_cell * offsets[i] : 0;
        const double share_left = fastest[i] * h_left, share_right = slowest[i] * h_right;
        const double from_left = share_left * ((u_left - mesh_speed) - slowest[i]);
        const double from_right = share_right * (fastest[i] - (u_right - mesh_speed));
        const double discharge = inverse * (from_left + from_right);
        tile->flux[DEPTH][i] = discharge;
        tile->flux[VELOCITY][i] = inverse * ((from_left * u_left + from_right * u_right) +
                                             g / 2 * (share_left * h_left - share_right * h_right));
        if (tracer) /* rides on the discharge, so it stays sharp in still water */
            tile->flux[TRACER][i] = fmax(discharge, 0) * left_of(tile, TRACER, i) +
                                    fmin(discharge, 0) * right_of(tile, TRACER, i);
    }
    return top_speed;
}

static double fluxes(const Model *model, Tile *tile)
{
    const double g = water_of(model)->g;
    if (has_profile(model, BED)) {
        avoid_ledges(tile, model->variables);
        level_faces(tile, model->variables, g);
    }
    if (has_tracer(model)) return fluxes_of(g, true, true, tile);
    const bool moving = tile->middle_speed != 0 || tile->speed_per_cell != 0;
    return moving ? fluxes_of(g, false, true, tile) : fluxes_of(g, false, false, tile);
}

/* ---- Sources ---- */

/* The pressure on the cell's faces, which the fluxes hold, gives way to the weight of its sloping
 * surface. So still water feels exactly nothing. */
static double add_bed_force(const Model *model, const Tile *tile, double *rate)
{
    const double g = water_of(model)->g, *density = tile->density, *h = tile->w[DEPTH] + HALO;
    const double *h_low = tile->low[DEPTH] + 1, *h_high = tile->high[DEPTH] + 1;
    const double *eta_low = tile->low[model->variables] + 1,
                 *eta_high = tile->high[model->variables] + 1;
    const int count = tile->count;
    double total = 0;
#pragma omp simd reduction(+ : total)
    for (int i = 0; i < count; i++) {
        const double force = g * (0.5 * (h_high[i] + h_low[i]) * (h_high[i] - h_low[i]) -
                                  h[i] * (eta_high[i] - eta_low[i]));
        rate[i] += density[i] * force;
        total += force;
    }
    return total;
}

/* x^(-1/3) for x within the range of a float. Dividing the bits by three gives it to 4%, and
 * Newton's method needs no division from there. */
ALWAYS_INLINE double inverse_cube_root(double x)
{
    union {
        float value;
        uint32_t bits;
    } guess = {(float)x};
    guess.bits = 0x54A2FA8CU - guess.bits / 3;
    double y = guess.value;
    const double third = x * (1.0 / 3);
    for (int i = 0; i < 4; i++) y *= 4.0 / 3 - (third * y) * (y * y);
    return y;
}

/* The drag is k q |q|, and k grows without bound as h falls. Where the discharge would settle
 * within a step, its whole rate is slowed to that step. Steady states stay exact, and resolved
 * friction is untouched, so that it keeps second order. */
ALWAYS_INLINE double add_friction(const ShallowWater *water, bool chezy, const Tile *tile,
                                  double *rate)
{
    const double *h = tile->w[DEPTH] + HALO, *u = tile->w[VELOCITY] + HALO;
    const double *roughness = tile->profiles[ROUGHNESS], *offsets = tile->offsets;
    const double g = water->g, dry = water->dry, length = tile->length, per_length = 1 / length;
    const double per_scale = 1 / water->scale[DEPTH], unit = cbrt(per_scale);
    const double slack = 4 * tile->patience * tile->patience;
    const int count = tile->count;
    TILE_ALIGNED TileRow k;
    double total = 0;
#pragma omp simd
    for (int i = 0; i < count; i++) {
        const double depth = fmax(h[i], dry), root = unit * inverse_cube_root(per_scale * depth);
        const double cube = root * root * root, manning = roughness[i] * cube;
        k[i] = chezy ? g / ((roughness[i] * depth) * (roughness[i] * depth))
                     : g * manning * manning * root;
    }
#pragma omp simd reduction(+ : total)
    for (int i = 0; i < count; i++) {
        const double q = fmax(h[i], dry) * u[i], drag = k[i] * q * fabs(q),
                     push = per_length * rate[i];
        const double stiffness = slack * k[i] * fmax(fabs(drag), fabs(push));
        const double change = (push - drag) / sqrt(fmax(stiffness, 1)) - push;
        rate[i] += length * change;
        total += (offsets[i + 1] - offsets[i]) * change;
    }
    return tile->width * total;
}

/* Negative rain takes no more than is there. */
static double add_rain(const Tile *tile, double *rate)
{
    const double *h = tile->w[DEPTH] + HALO, *rain = tile->profiles[RAIN], *offsets = tile->offsets;
    const double length = tile->length, drain = -0.25 / fmax(tile->patience, 1e-100);
    const int count = tile->count;
    double total = 0;
#pragma omp simd reduction(+ : total)
    for (int i = 0; i < count; i++) {
        const double change = fmax(rain[i], drain * h[i]);
        rate[i] += length * change;
        total += (offsets[i + 1] - offsets[i]) * change;
    }
    return tile->width * total;
}

static void sources(const Model *model, const Tile *tile, double *rates, long stride,
                    double *totals)
{
    const ShallowWater *water = water_of(model);
    if (has_profile(model, BED)) totals[VELOCITY] += add_bed_force(model, tile, rates + stride);
    if (has_profile(model, ROUGHNESS))
        totals[VELOCITY] += water->chezy ? add_friction(water, true, tile, rates + stride)
                                         : add_friction(water, false, tile, rates + stride);
    if (has_profile(model, RAIN)) totals[DEPTH] += add_rain(tile, rates);
}

const ModelKernel KERNEL(shallow_water_kernel) = {primitives, fluxes, sources};
