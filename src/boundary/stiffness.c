/* The time scale of the user's own equations: a light piston or a small basin can be far quicker
 * than a wave is to cross a cell, and an explicit step must resolve it. */
#include "boundary/end_private.h"

#include "core/numeric.h"

static bool has_own_dynamics(const End *end)
{
    for (int e = 0; e < end->conditions->count; e++)
        if (is_differential(end, e) ||
            (end->setup->moving && !end->conditions->position &&
             (end->conditions->equations[e].inputs & INPUT_BIT(INPUT_X))))
            return true;
    return false;
}

/* How the right side of row i changes with each unknown, and last with the position. */
static void sensitivity(End *end, const Rows *rows, int i, double *row)
{
    double partials[INPUT_COUNT];
    if (!rows->source[i]) return; /* the Courant number already governs the characteristic rows */
    const int e = (int)(rows->source[i] - end->conditions->equations);
    equation_evaluate(rows->source[i], &end->inputs, partials);
    if (is_differential(end, e)) unknown_partials(end, e, partials, row);
    if (end->setup->moving)
        row[is_differential(end, e) ? end->size : end->speed_index] += partials[INPUT_X];
}

double end_stiffness(End *end, const double *v)
{
    if (!has_own_dynamics(end)) return 0;
    const int n = end->size;
    Rows rows;
    Matrix inverse, sensitivities, jacobian;
    double scale[MAX_UNKNOWNS];
    dae_assemble(end->dae, end->around.near.place.t, v, &rows);
    end_scales(end, v, scale);
    if (!matrix_invert(&rows.matrix, scale, &inverse)) return 0;
    scale[n] = end->around.length;
    sensitivities.rows = jacobian.rows = 0;
    sensitivities.columns = jacobian.columns = n + end->setup->moving;
    for (int i = 0; i < n; i++) sensitivity(end, &rows, i, matrix_add_row(&sensitivities));
    for (int i = 0; i < n; i++) {
        double *row = matrix_add_row(&jacobian);
        for (int j = 0; j < jacobian.columns; j++)
            for (int k = 0; k < n; k++) row[j] -= inverse.at[i][k] * sensitivities.at[k][j];
    }
    if (end->setup->moving) matrix_add_row(&jacobian)[end->speed_index] = 1;
    for (int i = 0; i < jacobian.rows; i++)
        for (int j = 0; j < jacobian.columns; j++)
            jacobian.at[i][j] *= (scale[j] > 0 ? scale[j] : 1) / (scale[i] > 0 ? scale[i] : 1);
    const double radius = matrix_spectral_radius(&jacobian);
    return isfinite(radius) ? radius : 0;
}
