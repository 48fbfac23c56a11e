#include "models/euler.h"

static double primitives(const Model *model, const double *cells, long stride, const double *ground,
                         int first, int count, Tile *tile)
{
    (void)ground;
    const double factor = 1 / tile->length, pressure_factor = factor * (gamma_of(model) - 1);
    TileRow *w = tile->w;
    double least = 1, sum = 0;
#pragma omp simd reduction(min : least) reduction(+ : sum)
    for (int i = 0; i < count; i++) {
        const double mass = cells[i], momentum = cells[stride + i], u = momentum / mass;
        const double p = pressure_factor * (cells[2 * stride + i] - 0.5 * momentum * u);
        w[DENSITY][first + i] = factor * mass;
        w[GAS_VELOCITY][first + i] = u;
        w[PRESSURE][first + i] = p;
        least = fmin(least, fmin(mass, p));
        sum += p; /* carries any NaN out */
    }
    return least <= 0 ? -1 : fabs(sum);
}

static double fluxes(const Model *model, Tile *tile)
{
    const int first = tile->at_left, last = tile->count - tile->at_right;
    const double gamma = gamma_of(model), per_energy = 1 / (gamma - 1);
    const double middle_speed = tile->middle_speed, speed_per_cell = tile->speed_per_cell,
                 *offsets = tile->offsets;
    TILE_ALIGNED TileRow slowest, fastest;
    double top_speed = 0;
#pragma omp simd reduction(max : top_speed)
    for (int i = first; i <= last; i++) {
        const double rho_left = left_of(tile, DENSITY, i), rho_right = right_of(tile, DENSITY, i);
        const double hotter =
            fmax(left_of(tile, PRESSURE, i) * rho_right, right_of(tile, PRESSURE, i) * rho_left);
        const double c = sqrt(gamma * hotter / (rho_left * rho_right)); /* the greater of the two */
        const double u_left = left_of(tile, GAS_VELOCITY, i),
                     u_right = right_of(tile, GAS_VELOCITY, i);
        const double mesh_speed = middle_speed + speed_per_cell * offsets[i];
        fastest[i] = fmax((fmax(u_left, u_right) - mesh_speed) + c, LEAST_WAVE_SPEED);
        slowest[i] = fmin((fmin(u_left, u_right) - mesh_speed) - c, -LEAST_WAVE_SPEED);
        top_speed = fmax(top_speed, fmax(fastest[i], -slowest[i]));
    }
#pragma omp simd
    for (int i = first; i <= last; i++) {
        const double inverse = 1 / (fastest[i] - slowest[i]),
                     mesh_speed = middle_speed + speed_per_cell * offsets[i];
        const double u_left = left_of(tile, GAS_VELOCITY, i),
                     u_right = right_of(tile, GAS_VELOCITY, i);
        const double p_left = fastest[i] * left_of(tile, PRESSURE, i),
                     p_right = -slowest[i] * right_of(tile, PRESSURE, i);
        const double sweep_left = (u_left - mesh_speed) - slowest[i],
                     sweep_right = (u_right - mesh_speed) - fastest[i];
        const double from_left = fastest[i] * left_of(tile, DENSITY, i) * sweep_left;
        const double from_right = -slowest[i] * right_of(tile, DENSITY, i) * sweep_right;
        tile->flux[DENSITY][i] = inverse * (from_left + from_right);
        tile->flux[GAS_VELOCITY][i] =
            inverse * ((from_left * u_left + from_right * u_right) + (p_left + p_right));
        tile->flux[PRESSURE][i] =
            inverse *
            ((0.5 * from_left * u_left * u_left + p_left * (per_energy * sweep_left + u_left)) +
             (0.5 * from_right * u_right * u_right +
              p_right * (per_energy * sweep_right + u_right)));
    }
    return top_speed;
}

const ModelKernel KERNEL(euler_kernel) = {primitives, fluxes, NULL};
