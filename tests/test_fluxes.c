/* Users' fluxes that depend on x, or are not convex. */
#include "support.h"

/* ---- Depending on x ---- */

static const char *const conservative_spaces[] = {"central-upwind", "upwind", "weno5", "central2"};

/* The change of material lies on the face between two tiles. */
START_TEST(a_closed_pipe_of_two_materials_keeps_its_mass)
{
    brink_solver *solver =
        solve("{model: {variables: [h, q], flux: [q, 'if(x < 0.505, 1, 9) * h']},"
              " domain: {left: 0, right: 1, cells: 500}, initial: {h: 0.1 < x < 0.3, q: 0},"
              " left: [q = 0], right: [q = 0], time: {end: 1}}",
              NULL);
    assert_near(reported(solver, "balance.h.final"), 0.2, 1e-14);
    brink_solver_destroy(solver);
}
END_TEST

START_TEST(a_ring_keeps_its_mass_though_the_flux_jumps_at_the_join)
{
    static const char *const laws[] = {"{variables: [u], flux: [(1 + x) * u]}",
                                       "{variables: [u], flux: [(1 - x / 2) * u * (1 - u / 9)]}",
                                       "{variables: [u, v], flux: [(1 + x) * v, (3 - x^2) * u]}"};
    const int law = _i % 3;
    brink_solver *solver = solve(
        "{domain: {left: 0, right: 1, cells: 300}, initial: {u: 1 + sin(2 * pi * x) / 2},"
        " left: periodic, right: periodic, time: {end: 0.3}}",
        WITH(format("model=%s", laws[law]), format("scheme.space=%s", conservative_spaces[_i / 3]),
             law == 2 ? "initial.v=1" : NULL));
    assert_near(reported(solver, "balance.u.final"), 1, 1e-13);
    assert_near(reported(solver, "balance.u.inflow"), 0, 1e-13);
    brink_solver_destroy(solver);
}
END_TEST

/* In a steady flow a u is the same everywhere, and the mass fixes it: 1 / log 2 for a = 1 + x. */
static double steady_on_a_ring(double x, double t)
{
    (void)t;
    return 1 / (M_LN2 * (1 + x));
}

START_TEST(a_steady_flow_passes_such_a_join)
{
    brink_solver *solver = solve(
        "{model: {name: advection, speed: 1 + x}, domain: {left: 0, right: 1, cells: 400},"
        " initial: {u: 1 / (log(2) * (1 + x))}, left: periodic, right: periodic, time: {end: 3}}",
        NULL);
    ck_assert_double_lt(mean_error(solver, "u", steady_on_a_ring), 1.0 / 400);
    brink_solver_destroy(solver);
}
END_TEST

START_TEST(a_flux_that_depends_on_x_mirrors)
{
    static const char pipe[] = "{model: {variables: [h, q], flux: [q, (2 + way * x)^2 * h]}, left: "
                               "[q = 0], right: [q = 0],"
                               " domain: {left: -1, right: 1, cells: 600}, initial: {h: 0.1 < way "
                               "* x < 0.3, q: 0}, time: {end: 1}}";
    brink_solver *a = solve(pipe, WITH("parameters.way=1")),
                 *b = solve(pipe, WITH("parameters.way=-1"));
    assert_near(largest_difference(a, b, "h", 1, true), 0, 1e-12);
    brink_solver_destroy(a);
    brink_solver_destroy(b);
}
END_TEST

START_TEST(a_short_run_takes_the_steps_that_its_waves_need)
{
    static const char ring[] = "{domain: {left: 0, right: 1, cells: 100}, initial: {u: 1},"
                               " left: periodic, right: periodic, time: {end: 0.01}}";
    ck_assert_double_le(
        result(ring, WITH("model={name: advection, speed: 2 + sin(2 * pi * x)}"), "steps"), 7);
    brink_solver *solver =
        solve(ring, WITH("model={name: advection, source: -u}", "time.steps=10"));
    assert_near(reported(solver, "balance.u.final"), exp(-0.01), 1e-8);
    brink_solver_destroy(solver);
}
END_TEST

/* Both materials have the speed 1. A pulse that meets 50 times the impedance comes back with 49/51
 * of its strain. */
START_TEST(a_pulse_is_reflected_from_a_stiff_material)
{
    brink_solver *solver = solve("{define: {K: 'if(x < 0.5, 1, 50)', G: exp(-((x - 0.25) / "
                                 "0.05)^2)}, left: open, right: open,"
                                 " model: {variables: [e, m], flux: [-m / K, -K * e]}, domain: "
                                 "{left: 0, right: 1, cells: 800},"
                                 " initial: {e: G, m: -G}, time: {end: 0.5}}",
                                 NULL);
    assert_near(largest_difference(solver, solver, "e", 0, false), 49.0 / 51, 0.02);
    brink_solver_destroy(solver);
}
END_TEST

/* The energy K e^2 + m^2 / K cannot grow, and a wave only gathers as the impedance changes. */
START_TEST(such_a_contrast_may_lie_at_a_join)
{
    brink_solver *solver =
        solve("{define: {K: 1 + 99 * x}, model: {variables: [e, m], flux: [-m / K, -K * e]}, left: "
              "periodic,"
              " right: periodic, domain: {left: 0, right: 1, cells: 100}, time: {end: 1},"
              " initial: {e: exp(-((x - 0.5) / 0.05)^2) / K, m: 0}}",
              NULL);
    ck_assert_double_lt(largest_difference(solver, solver, "e", 0, false), 1);
    brink_solver_destroy(solver);
}
END_TEST

/* ---- Not convex: Buckley and Leverett's, whose waves stand still at u = 0 and at u = 1 ---- */

static double flow_slope(double u)
{
    const double d = u * u + (1 - u) * (1 - u);
    return 2 * u * (1 - u) / (d * d);
}

static double slope_above(double u, const double *ray)
{
    return flow_slope(u) - *ray;
}

/* A fan from 1 down to the root of 1/2, where the tangent from the origin touches; then a shock. */
static double flooded(double x, double t)
{
    const double ray = x / t;
    if (ray <= 0) return 1;
    return ray < flow_slope(M_SQRT1_2) ? bisect(slope_above, &ray, M_SQRT1_2, 1) : 0;
}

static void flow(const double *q, double x, double t, double *f, void *data)
{
    (void)x, (void)t, (void)data;
    *f = *q * *q / (*q * *q + (1 - *q) * (1 - *q));
}

static void flow_waves(const double *q, double x, double t, double *speeds, double *left,
                       void *data)
{
    (void)x, (void)t, (void)data;
    *speeds = flow_slope(*q);
    if (left) *left = 1;
}

START_TEST(the_waves_within_a_jump_set_the_step)
{
    static const char *const changes[][2] = {
        {"scheme.space=central-upwind"},
        {"scheme.space=upwind"},
        {"scheme.space=weno5"},
        {"domain={left: 0, right: 1, cells: 1000}", "left={conditions: [u = 1]}"}};
    const brink_system system = {.size = sizeof system,
                                 .variables = 1,
                                 .names = WITH("u"),
                                 .flux = flow,
                                 .waves = flow_waves};
    const char *const *change = changes[_i / 2];
    brink_problem *problem =
        problem_of("{domain: {left: -0.25, right: 0.75, cells: 1600}, initial: {u: x < 0}, left: "
                   "open, right: open, time: {end: 0.4}}",
                   WITH(change[0], change[1]));
    ck_assert_int_eq(_i % 2
                         ? brink_problem_set_system(problem, &system)
                         : brink_problem_set(problem, "model",
                                             "{variables: [u], flux: [u^2 / (u^2 + (1 - u)^2)]}"),
                     BRINK_OK);
    brink_solver *solver = solver_of(problem);
    advance(solver, 0.4);
    ck_assert_double_lt(mean_error(solver, "u", flooded), 0.005);
    brink_solver_destroy(solver);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_closed_pipe_of_two_materials_keeps_its_mass);
    tcase_add_loop_test(tests, a_ring_keeps_its_mass_though_the_flux_jumps_at_the_join, 0,
                        3 * LENGTH(conservative_spaces));
    tcase_add_test(tests, a_steady_flow_passes_such_a_join);
    tcase_add_test(tests, a_flux_that_depends_on_x_mirrors);
    tcase_add_test(tests, a_short_run_takes_the_steps_that_its_waves_need);
    tcase_add_test(tests, a_pulse_is_reflected_from_a_stiff_material);
    tcase_add_test(tests, such_a_contrast_may_lie_at_a_join);
    tcase_add_loop_test(tests, the_waves_within_a_jump_set_the_step, 0, 8);
}
