#include "core/stencil.h"

void polynomial_extend(double *coefficients, int degree, double root, double divisor)
{
    for (int k = degree + 1; k >= 0; k--)
        coefficients[k] =
            ((k > 0 ? coefficients[k - 1] : 0) - (k <= degree ? root * coefficients[k] : 0)) /
            divisor;
}

/* Each weight is a coefficient of Lagrange's basis polynomial, expanded about `at`. */
void stencil_weights(const double *nodes, int count, double at, int order, double *weights)
{
    for (int j = 0; j < count; j++) {
        double basis[MAX_STENCIL] = {1};
        for (int i = 0, degree = 0; i < count; i++)
            if (i != j) polynomial_extend(basis, degree++, nodes[i] - at, nodes[j] - nodes[i]);
        weights[j] = basis[order];
        for (int k = 2; k <= order; k++) weights[j] *= k;
    }
}
