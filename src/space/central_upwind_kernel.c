#include "space/central_upwind_kernel.h"

#include <math.h>

/* minmod(theta a, (a + b) / 2, theta b), with both differences turned so that a is positive. That
 * trades comparisons for changes of sign, which more of a core's units can do. */
static void reconstruct(const double *w, double theta, int count, double *low, double *high)
{
    const double half_theta = theta / 2, central_weight = theta > 0 ? 1 / (2 * theta) : 0;
#pragma omp simd
    for (int i = 0; i < count; i++) {
        const double centre = w[i + 1], behind = centre - w[i], ahead = w[i + 2] - centre;
        const double first = fabs(behind), second = ahead * copysign(1, behind);
        const double least = fmin(fmin(first, second), central_weight * (first + second));
        const double rise = copysign(half_theta, behind) * fmax(least, 0);
        low[i] = centre - rise;
        high[i] = centre + rise;
    }
}

static void difference(const double *flux, const double *density, double even, int count,
                       double *rate)
{
    if (density) {
#pragma omp simd
        for (int i = 0; i < count; i++) rate[i] = density[i] * (flux[i] - flux[i + 1]);
    } else {
#pragma omp simd
        for (int i = 0; i < count; i++) rate[i] = even * (flux[i] - flux[i + 1]);
    }
}

static double largest(const double *values, int count)
{
    double top = 0;
#pragma omp simd reduction(max : top)
    for (int i = 0; i < count; i++) top = fmax(top, values[i]);
    return top;
}

static void fill(double value, int count, double *out)
{
#pragma omp simd
    for (int i = 0; i < count; i++) out[i] = value;
}

const CentralUpwindKernel KERNEL(central_upwind_kernel) = {reconstruct, difference, fill, largest};
