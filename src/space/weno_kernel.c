#include "space/weno_kernel.h"

static void accumulate(const double *a, const double *b, int count, double *out)
{
#pragma omp simd
    for (int i = 0; i < count; i++) out[i] += a[i] * b[i];
}

/* A stencil's weight, from its ideal one and the derivatives of its polynomial times `per_size`. */
ALWAYS_INLINE double weight(double ideal, double per_size, double first, double second,
                            double third)
{
    const double p = per_size * first, q = per_size * second, r = per_size * third;
    const double roughness = 7e-8 + p * p + 13.0 / 12 * q * q + 781.0 / 720 * r * r;
    return ideal / (roughness * roughness);
}

/* Jiang and Shu (1996). */
ALWAYS_INLINE double fifth_order(double a, double b, double c, double d, double e, double per_size)
{
    const double w0 = weight(1, per_size, (a - 4 * b + 3 * c) / 2, a - 2 * b + c, 0);
    const double w1 = weight(6, per_size, (d - b) / 2, b - 2 * c + d, 0);
    const double w2 = weight(3, per_size, (3 * c - 4 * d + e) / 2, c - 2 * d + e, 0);
    return c + (w0 * (2 * (a - c) - 7 * (b - c)) + w1 * (2 * (d - c) - (b - c)) +
                w2 * (5 * (d - c) - (e - c))) /
                   (6 * (w0 + w1 + w2));
}

/* Balsara and Shu (2000). The values are differences from the one in the middle. */
ALWAYS_INLINE double seventh_order(double a, double b, double c, double e, double f, double g,
                                   double per_size)
{
    const double sixth = 1.0 / 6;
    const double w0 =
        weight(1, per_size, sixth * (9 * b - 2 * a - 18 * c), 4 * b - a - 5 * c, 3 * (b - c) - a);
    const double w1 = weight(12, per_size, sixth * (b - 6 * c + 2 * e), c + e, 3 * c - b + e);
    const double w2 = weight(18, per_size, sixth * (6 * e - 2 * c - f), c + e, f - c - 3 * e);
    const double w3 =
        weight(4, per_size, sixth * (18 * e - 9 * f + 2 * g), 4 * f - 5 * e - g, 3 * (e - f) + g);
    return (w0 * (13 * b - 3 * a - 23 * c) + w1 * (b - 5 * c + 3 * e) + w2 * (7 * e - c - f) +
            w3 * (13 * e - 5 * f + g)) /
           (12 * (w0 + w1 + w2 + w3));
}

static void reconstruct(const double *const *rows, int order, const double *sizes, int count,
                        double *out)
{
    const double *a = rows[0], *b = rows[1], *c = rows[2], *d = rows[3], *e = rows[4];
    FaceRow per_size;
    for (int i = 0; i < count; i++) per_size[i] = sizes && sizes[i] > 1e-150 ? 1 / sizes[i] : 0;
    if (order == 5) {
#pragma omp simd
        for (int i = 0; i < count; i++)
            out[i] += fifth_order(a[i], b[i], c[i], d[i], e[i], per_size[i]);
        return;
    }
    const double *f = rows[5], *g = rows[6];
#pragma omp simd
    for (int i = 0; i < count; i++)
        out[i] += d[i] + seventh_order(a[i] - d[i], b[i] - d[i], c[i] - d[i], e[i] - d[i],
                                       f[i] - d[i], g[i] - d[i], per_size[i]);
}

const WenoKernel KERNEL(weno_kernel) = {accumulate, reconstruct};
