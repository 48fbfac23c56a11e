#include "space/points_kernel.h"

static void place(const Mesh *mesh, const double *offsets, double shift, Run *run)
{
    const double cells = (double)mesh->cells, left = mesh->x[0], length = mesh->length;
    const double middle_speed = (mesh->speed[0] + mesh->speed[1]) / 2,
                 speed_per_cell = (mesh->speed[1] - mesh->speed[0]) / cells;
    const int count = run->count;
#pragma omp simd
    for (int i = 0; i < count; i++) {
        run->x[i] =
            left + length * ((offsets[i] + shift + cells / 2) / cells); /* exact at the ends */
        run->mesh_speed[i] = middle_speed + speed_per_cell * (offsets[i] + shift);
    }
}

static double take(const double *stored, double length, int count, double *q, double *copy)
{
    double largest = 0;
#pragma omp simd reduction(max : largest)
    for (int i = 0; i < count; i++) {
        q[i] = copy[i] = stored[i] / length;
        largest = fmax(largest, fabs(q[i]));
    }
    return largest;
}

const PointsKernel KERNEL(points_kernel) = {place, take};
