/* The floor under a shallow-water kernel: the two divisions and the root that each cell and stage
 * needs, vectorised, in the cache, with nothing else. Prints the nanoseconds per cell. */
#include <math.h>
#include <stdio.h>
#include <time.h>

enum { CELLS = 256, PASSES = 200000 };

static double h[CELLS], q[CELLS];
double u[CELLS], c[CELLS], inverse[CELLS];

__attribute__((noinline)) static void pass(void)
{
    for (int i = 0; i < CELLS; i++) {
        u[i] = q[i] / h[i];
        c[i] = sqrt(h[i]);
        inverse[i] = 1 / q[i];
    }
}

int main(void)
{
    for (int i = 0; i < CELLS; i++) h[i] = 1.1 + sin(i), q[i] = 2 + cos(i);
    const clock_t start = clock();
    for (int i = 0; i < PASSES; i++) pass();
    printf("%.2f\n", 1e9 * (double)(clock() - start) / CLOCKS_PER_SEC / CELLS / PASSES);
    return 0;
}
