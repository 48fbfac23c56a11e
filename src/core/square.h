/* Large dense square matrices, stored by rows, through BLAS and LAPACK. */
#ifndef BRINK_CORE_SQUARE_H
#define BRINK_CORE_SQUARE_H

#include <stdbool.h>

/* The product must not share storage with either factor. */
void square_multiply(int n, const double *a, const double *b, double *product);

/* `spare` is room for one matrix, in each of these. */
void square_square(int n, double *a, double *spare);

/* a becomes a b^-1. False if b is singular. */
bool square_divide(int n, double *a, const double *b, double *spare);

void square_exponential(int n, const double *a, double t, double *exponential, double *spare);
bool square_eigenvalues(int n, const double *a, double *real, double *imaginary, double *spare);

/* The norm that the maximum norm of vectors induces; NaN if an entry is. */
double square_norm(int n, const double *a);

#endif
