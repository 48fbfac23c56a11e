/* A system and its end conditions as C callbacks: compressed air drives a pellet down a tube.
 *
 *     p_t + K u_x = 0,   u_t + p_x / rho = 0,     and at the pellet   u = x',   m x'' = p.
 *
 * Until the echo from the closed end returns, x' = (p0 / Z) (1 - exp(-Z t / m)), with Z = rho c.
 */
#include <brink.h>

#include <math.h>
#include <stdio.h>

enum { P, U };
static const double rho = 1.2, c = 340, mass = 0.5, p0 = 2000;

static void flux(const double *q, double x, double t, double *f, void *data)
{
    (void)x, (void)t, (void)data;
    f[P] = rho * c * c * q[U];
    f[U] = q[P] / rho;
}

static void waves(const double *q, double x, double t, double *speeds, double *left, void *data)
{
    (void)q, (void)x, (void)t, (void)data;
    speeds[0] = -c, speeds[1] = c;
    if (left) left[0] = 1, left[1] = -rho * c, left[2] = 1, left[3] = rho * c;
}

static double air_follows_pellet(const brink_end_values *at, void *data)
{
    (void)data;
    return at->value[U] - at->speed;
}

static double newtons_law(const brink_end_values *at, void *data)
{
    (void)data;
    return mass * at->acceleration - at->value[P];
}

int main(void)
{
    const char *settings = "domain: {left: 0, right: 1, cells: 200}\n"
                           "initial: {p: 2000, u: 0}\n"
                           "left: [u = 0]\n"
                           "time: {end: 0.004}\n";
    const brink_system air = {.size = sizeof air,
                              .variables = 2,
                              .names = (const char *[]){"p", "u"},
                              .flux = flux,
                              .waves = waves};
    const brink_condition contact = {
        .size = sizeof contact, .residual = air_follows_pellet, .uses = BRINK_USES_SPEED};
    const brink_condition motion = {
        .size = sizeof motion, .residual = newtons_law, .uses = BRINK_USES_ACCELERATION};

    brink_problem *problem = brink_problem_create();
    brink_solver *solver = NULL;
    double speed = NAN;
    if (brink_problem_read_text(problem, settings, "air gun") ||
        brink_problem_set_system(problem, &air) ||
        brink_problem_add_condition(problem, BRINK_RIGHT, &contact) ||
        brink_problem_add_condition(problem, BRINK_RIGHT, &motion) ||
        brink_solver_create(problem, &solver))
        (void)fprintf(stderr, "%s\n", brink_problem_message(problem));
    else if (brink_solver_run(solver, NULL) ||
             brink_solver_end_value(solver, BRINK_RIGHT, "speed", &speed))
        (void)fprintf(stderr, "%s\n", brink_solver_message(solver));

    const double exact = p0 / (rho * c) * (1 - exp(-rho * c * brink_solver_time(solver) / mass));
    printf("the pellet's speed is %.5f m/s (exactly %.5f)\n", speed, exact);
    brink_solver_destroy(solver);
    brink_problem_destroy(problem);
    return fabs(speed - exact) < 1e-5 * exact ? 0 : 1;
}
