/* Weights for interpolating and differentiating on any nodes. */
#ifndef BRINK_CORE_STENCIL_H
#define BRINK_CORE_STENCIL_H

enum { MAX_STENCIL = 8 };

/* weights[j] multiplies the value at nodes[j], to give the derivative of this order at `at`. */
void stencil_weights(const double *nodes, int count, double at, int order, double *weights);

/* Multiplies a polynomial of this degree, with its lowest power first, by (s - root) / divisor. */
void polynomial_extend(double *coefficients, int degree, double root, double divisor);

#endif
