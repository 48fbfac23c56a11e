#include "core/square.h"

#include "core/numeric.h"

#include <cblas.h>
#include <lapacke.h>
#include <stddef.h>
#include <stdlib.h>

void square_multiply(int n, const double *a, const double *b, double *product)
{
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, n, n, n, 1, a, n, b, n, 0, product, n);
}

/* Entries that have decayed away are dropped, before they become slow denormals. */
void square_square(int n, double *a, double *spare)
{
    square_multiply(n, a, a, spare);
    for (int i = 0; i < n * n; i++) a[i] = fabs(spare[i]) < 1e-100 ? 0 : spare[i];
}

/* Read by columns, the storage holds the transposes. */
bool square_divide(int n, double *a, const double *b, double *spare)
{
    lapack_int *pivots = calloc((size_t)n, sizeof *pivots);
    copy_values(spare, b, n * n);
    const bool solved =
        pivots && LAPACKE_dgesv(LAPACK_COL_MAJOR, n, n, spare, n, pivots, a, n) == 0;
    free(pivots);
    return solved;
}

/* Scaling and squaring, with Taylor's series for a norm below 1/4. */
void square_exponential(int n, const double *a, double t, double *exponential, double *spare)
{
    enum { TERMS = 10 };
    int squarings = 0;
    (void)frexp(4 * t * square_norm(n, a), &squarings);
    if (squarings < 0) squarings = 0;
    for (int i = 0; i < n * n; i++) exponential[i] = i % (n + 1) == 0;
    for (int k = TERMS; k > 0; k--) {
        square_multiply(n, a, exponential, spare);
        for (int i = 0; i < n * n; i++)
            exponential[i] = (i % (n + 1) == 0) + ldexp(t, -squarings) / k * spare[i];
    }
    for (int k = 0; k < squarings; k++) square_square(n, exponential, spare);
}

bool square_eigenvalues(int n, const double *a, double *real, double *imaginary, double *spare)
{
    copy_values(spare, a, n * n);
    return LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'N', n, spare, n, real, imaginary, NULL, 1, NULL,
                         1) == 0;
}

double square_norm(int n, const double *a)
{
    double norm = 0;
    for (int i = 0; i < n && !isnan(norm); i++)
        norm = larger(norm, cblas_dasum(n, &a[(ptrdiff_t)i * n], 1));
    return norm;
}
