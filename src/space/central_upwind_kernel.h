#ifndef BRINK_SPACE_CENTRAL_UPWIND_KERNEL_H
#define BRINK_SPACE_CENTRAL_UPWIND_KERNEL_H

#include "core/isa.h"

typedef struct CentralUpwindKernel {
    /* low[i] and high[i] are the limited values at the two faces of the cell that holds w[i + 1].
     */
    void (*reconstruct)(const double *w, double theta, int count, double *low, double *high);
    /* rate[i] = density[i] (flux[i] - flux[i + 1]); `even` stands for a NULL density. */
    void (*difference)(const double *flux, const double *density, double even, int count,
                       double *rate);
    void (*fill)(double value, int count, double *out);
    double (*largest)(const double *values, int count);
} CentralUpwindKernel;

KERNEL_DECLARE(CentralUpwindKernel, central_upwind_kernel);

#endif
