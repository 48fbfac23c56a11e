/* Scalar helpers that compile to single instructions, where fmin and fmax would be calls. */
#ifndef BRINK_CORE_NUMERIC_H
#define BRINK_CORE_NUMERIC_H

#include <math.h>
#include <stdbool.h>
#include <string.h>

static inline double larger(double a, double b)
{
    return a > b ? a : b;
}

static inline double smaller(double a, double b)
{
    return a < b ? a : b;
}

static inline void copy_values(double *to, const double *from, int count)
{
    memcpy(to, from, (size_t)count * sizeof *to);
}

static inline double dot(const double *a, const double *b, int count)
{
    double sum = 0;
    for (int i = 0; i < count; i++) sum += a[i] * b[i];
    return sum;
}

static inline bool all_finite(const double *values, int count)
{
    for (int i = 0; i < count; i++)
        if (!isfinite(values[i])) return false;
    return true;
}

/* The extent across the flow: 1, or the circumference if x is a radius. */
static inline double girth(bool radial, double x)
{
    return radial ? 2 * M_PI * x : 1;
}

#endif
