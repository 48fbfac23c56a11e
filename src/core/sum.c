#include "core/sum.h"

void sum_form(const Sum *sum, long first, long length, double *out)
{
    double weights[MOST_TERMS];
    const double *terms[MOST_TERMS];
    int used = 0;
    for (int s = 0; s < sum->count; s++) {
        if (sum->weights[s] == 0) continue;
        weights[used] = sum->weights[s];
        terms[used++] = sum->rates[s] + first;
        if (used < MOST_TERMS) continue;
        sum->kernel->combine(length, used, weights, terms, out);
        weights[0] = 1, terms[0] = out, used = 1;
    }
    sum->kernel->advance(length, used, weights, terms, sum->start + first, out);
}
