/* The projections, on the test problems of Skevington (2021), section 4.4, and on other systems. */
#include "support.h"

static const char *const methods[] = {"", "time.method=euler", "time.method=ssprk2",
                                      "time.method=ssprk3"};
static const char *const projections[] = {"rkp1", "rkp2", "rki1", "rki2", "rknr", "rklc"};

static double unknown(brink_solver *solver, const char *name)
{
    return reported(solver, format("values.%s", name));
}

/* From a separate implementation of (4.3) to (4.11). */
static const struct {
    int stages;
    const char *projection;
    double coarse, fine, last;
} reference[] = {
    {1, "rk0", 8.81e-03, 8.52e-04, 1.930719651914},
    {1, "rkp1", 5.77e-03, 5.81e-04, 1.917521516511},
    {1, "rkp2", 8.52e-03, 8.41e-04, 1.930264690268},
    {1, "rknr", 8.42e-03, 8.40e-04, 1.930232436635},
    {2, "rk0", 1.37e-05, 4.66e-08, 1.914879364905},
    {2, "rkp1", 4.72e-05, 5.00e-07, 1.914882222047},
    {2, "rkp2", 1.35e-05, 4.47e-08, 1.914877988273},
    {2, "rki1", 5.21e-05, 5.13e-07, 1.914869421971},
    {2, "rki2", 4.52e-05, 4.70e-07, 1.914863164970},
    {2, "rknr", 4.93e-06, 4.13e-08, 1.914864317694},
    {3, "rk0", 6.35e-06, 6.30e-09, 1.914866492768},
    {3, "rkp1", 6.35e-06, 6.30e-09, 1.914866492721},
    {3, "rkp2", 6.35e-06, 6.30e-09, 1.914866492791},
    {3, "rki1", 2.86e-06, 2.84e-09, 1.914858609170},
    {3, "rki2", 1.23e-06, 1.23e-09, 1.914855871915},
    {3, "rknr", 2.05e-05, 2.16e-07, 1.914854364634},
};

START_TEST(the_analytic_problem_matches_a_separate_implementation)
{
    const char *method = methods[reference[_i].stages];
    const char *projection = format("time.projection=%s", reference[_i].projection);
    brink_solver *solver = solve("projection-1", WITH(method, projection));
    assert_near(unknown(solver, "x"), reference[_i].last, 1e-9);
    assert_near(reported(solver, "projected_errors.differential") / reference[_i].coarse, 1, 0.02);
    const double fine = result("projection-1", WITH(method, projection, "time.steps=1000"),
                               "projected_errors.differential");
    assert_near(fine / reference[_i].fine, 1, 0.02);
    brink_solver_destroy(solver);
}
END_TEST

static double order_of(const char *problem, const char *method, const char *projection,
                       const char *path)
{
    const char *chosen = format("time.projection=%s", projection);
    return log10(result(problem, WITH(method, chosen, "time.steps=400"), path) /
                 result(problem, WITH(method, chosen, "time.steps=4000"), path));
}

START_TEST(the_explicit_rknr_misses_the_constraint_at_fourth_order)
{
    assert_near(order_of("projection-1", methods[2], "rknr-explicit", "projected_errors.algebraic"),
                4, 0.1);
    assert_near(
        order_of("projection-1", methods[2], "rknr-explicit", "projected_errors.differential"), 2,
        0.15);
}
END_TEST

/* Figures 4.3 to 4.5. */
START_TEST(rough_data_cost_what_the_paper_says)
{
    assert_near(order_of("projection-2", methods[2], "rk0", "projected_errors.algebraic"), 1, 0.1);
    assert_near(order_of("projection-2", methods[2], "rknr", "projected_errors.differential"), 2,
                0.1);
    assert_near(order_of("projection-3", methods[2], "rknr", "projected_errors.differential"), 0,
                0.1);
    assert_near(order_of("projection-4", methods[2], "rknr", "projected_errors.differential"), 0,
                0.1);
    ck_assert_double_le(result("projection-3", NULL, "residual"), 1e-14);
}
END_TEST

/* A point goes round the unit circle, so no one coordinate serves throughout. */
static const char circle[] = "model: dae\n"
                             "initial: {x: 1, y: 0}\n"
                             "equations: [x * y' - y * x' = 1 + t, x^2 + y^2 = 1]\n"
                             "time: {end: 3, steps: 100}\n"
                             "exact: {x: cos(t + t^2 / 2), y: sin(t + t^2 / 2)}\n";

START_TEST(every_projection_keeps_a_curved_constraint_and_its_order)
{
    ck_assert_double_le(
        result(circle, WITH(format("time.projection=%s", projections[_i])), "residual"), 1e-14);
    ck_assert_double_ge(order_of(circle, methods[2], projections[_i], "errors.x.mean"), 1.9);
    if (strcmp(projections[_i], "rknr") != 0)
        ck_assert_double_ge(order_of(circle, methods[3], projections[_i], "errors.x.mean"), 2.9);
}
END_TEST

/* With x as the coordinate, Euler's step is x' = -(1 + t) y exactly. */
START_TEST(named_coordinates_are_the_ones_integrated)
{
    brink_solver *solver =
        solve(circle, WITH("initial={x: 0.8, y: 0.6}", "coordinates=[x]",
                           "time={end: 0.1, steps: 1, method: euler, projection: rklc}"));
    assert_near(unknown(solver, "x"), 0.74, 1e-15);
    assert_near(unknown(solver, "y"), sqrt(1 - 0.74 * 0.74), 1e-15);
    brink_solver_destroy(solver);
    assert_contains(refusal(circle, WITH("coordinates=[x]", "time.projection=rklc")),
                    "outside 'coordinates'");
    assert_contains(refusal(circle, WITH("coordinates=[x, y]", "time.projection=rklc")),
                    "leave 1 free");
}
END_TEST

START_TEST(every_projection_holds_the_front_and_converges)
{
    const char *projection = format("time.projection=%s", projections[_i]);
    brink_solver *solver = solve("semi-infinite-lock", WITH(projection, "domain.cells=800"));
    const double coarse =
        result("semi-infinite-lock", WITH(projection, "domain.cells=100"), "errors.h.mean");
    assert_near(log2(coarse / reported(solver, "errors.h.mean")) / 3, 1, 0.05);
    ck_assert_double_le(reported(solver, "residual"), 1e-12);
    assert_near(at_end(solver, BRINK_RIGHT, "speed"), 0.75, 1e-6);
    brink_solver_destroy(solver);
}
END_TEST

static double front_miss(const char *projection, int cells)
{
    brink_solver *solver =
        solve("semi-infinite-lock", WITH(projection, format("domain.cells=%d", cells)));
    const double miss = fabs(at_end(solver, BRINK_RIGHT, "speed") - 0.75);
    brink_solver_destroy(solver);
    return miss;
}

START_TEST(without_projection_the_front_does_not_converge)
{
    ck_assert_double_ge(front_miss("time.projection=rk0", 800),
                        0.9 * front_miss("time.projection=rk0", 100));
    ck_assert_double_ge(front_miss("time.projection=rk0", 800), 1e-5);
    ck_assert_double_le(front_miss("time.projection=rknr-explicit", 800), 1e-6);
}
END_TEST

START_TEST(an_end_takes_named_coordinates)
{
    const double x = result(
        "lock-release",
        WITH("domain.cells=100", "time.projection=rklc", "right={front: Fr, coordinates: [h]}"),
        "ends.right.x");
    assert_near(x, result("lock-release", WITH("domain.cells=100"), "ends.right.x"), 1e-5);
}
END_TEST

START_TEST(a_loss_of_order_is_announced)
{
    brink_solver *solver = start(circle, WITH(methods[3], "time.projection=rknr"));
    assert_contains(brink_solver_warning(solver, 0), "loses order");
    brink_solver_destroy(solver);
}
END_TEST

START_TEST(starting_values_are_made_consistent)
{
    brink_solver *guessed =
        start(circle, WITH("initial={x: 3, y: 0}", "equations=[x' = y, y^3 + y = 10 * x]"));
    assert_near(unknown(guessed, "y"), 3, 1e-14);
    ck_assert_ptr_null(brink_solver_warning(guessed, 0));
    brink_solver *moved = start(circle, WITH("initial={x: 2, y: 0}"));
    assert_contains(brink_solver_warning(moved, 0), "x starts at 1, not 2");
    brink_solver_destroy(guessed);
    brink_solver_destroy(moved);
}
END_TEST

static const char *const faults[][3] = {
    {"equations=[x' = y, x = sin(t) + 1]", "\"x = sin(t) + 1\"", "higher index"},
    {"equations=[x' + y' = 1, 2 * x' + 2 * y' = t]", "\"2 * x' + 2 * y' = t\"", "singular"},
    {"equations=[x' * y' = 1, x = 1]", "\"x' * y' = 1\"", "not linear in the rates"},
    {"equations=[x' = 1]", "after \"x' = 1\"", "'y' is in none"},
    {"equations=[x' = 1, y' = 1, x = y]", "\"x = y\"", "too many"},
    {"equations=[x' = 1, exp(y) = -x^2]", "\"exp(y) = -x^2\"", "no solution"},
    {"time={end: 1}", "'time.steps' is missing", "rkf45"},
    {"time={end: 1, method: rkf45, projection: rknr}", "error estimate", "rkp1"},
    {"time={end: 1, steps: 9, method: dormand-prince-7-4-5, projection: rknr}", "stage 7", "rkp1"},
};

START_TEST(a_faulty_system_is_named)
{
    const char *message = refusal(circle, WITH(faults[_i][0]));
    assert_contains(message, faults[_i][1]);
    assert_contains(message, faults[_i][2]);
}
END_TEST

START_TEST(the_pendulum_in_cartesian_form_is_of_higher_index)
{
    assert_contains(
        refusal(circle,
                WITH("initial={x: 1, y: 0, u: 0, v: 0, T: 0}",
                     "equations=[x^2 + y^2 = 1, x' = u, y' = v, u' = -T * x, v' = -T * y - 1]")),
        "\"x^2 + y^2 = 1\"");
}
END_TEST

START_TEST(a_singularity_is_not_stepped_over)
{
    assert_contains(breakdown(circle, WITH("equations=[y' = 1, x * x' = -1]", methods[_i])),
                    "\"x * x' = -1\"");
}
END_TEST

static double turning(const brink_end_values *at, void *data)
{
    return at->value[0] * at->rate[1] -
           at->value[1] * (data ? at->rate[0] * at->rate[0] : at->rate[0]) - (1 + at->t);
}

static double on_circle(const brink_end_values *at, void *data)
{
    (void)data;
    return hypot(at->value[0], at->value[1]) - 1;
}

static brink_problem *circle_in_c(const char *const *changes, void *nonlinear)
{
    brink_problem *problem = problem_of(circle, changes);
    const brink_condition first = {
        .size = sizeof first, .residual = turning, .uses = BRINK_USES_RATES, .data = nonlinear};
    const brink_condition second = {.size = sizeof second, .residual = on_circle};
    ck_assert(!brink_problem_add_equation(problem, &first) &&
              !brink_problem_add_equation(problem, &second));
    return problem;
}

START_TEST(equations_in_c_match_their_text)
{
    const char *projection = format("time.projection=%s", projections[_i]);
    brink_solver *solver = solver_of(circle_in_c(WITH("equations=[]", projection), NULL));
    advance(solver, 3);
    double *x = field(solver, "x");
    assert_near(*x, result(circle, WITH(projection), "values.x"), 1e-8);
    free(x);
    brink_solver_destroy(solver);
}
END_TEST

START_TEST(a_callback_that_is_not_linear_in_the_rates_is_refused)
{
    assert_contains(
        refusal_of(circle_in_c(WITH("equations=[]", "initial={x: 0.8, y: 0.6}"), "yes")),
        "not linear");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_analytic_problem_matches_a_separate_implementation, 0,
                        LENGTH(reference));
    tcase_add_test(tests, the_explicit_rknr_misses_the_constraint_at_fourth_order);
    tcase_add_test(tests, rough_data_cost_what_the_paper_says);
    tcase_add_loop_test(tests, every_projection_keeps_a_curved_constraint_and_its_order, 0,
                        LENGTH(projections));
    tcase_add_test(tests, named_coordinates_are_the_ones_integrated);
    tcase_add_loop_test(tests, every_projection_holds_the_front_and_converges, 0,
                        LENGTH(projections));
    tcase_add_test(tests, without_projection_the_front_does_not_converge);
    tcase_add_test(tests, an_end_takes_named_coordinates);
    tcase_add_test(tests, a_loss_of_order_is_announced);
    tcase_add_test(tests, starting_values_are_made_consistent);
    tcase_add_loop_test(tests, a_faulty_system_is_named, 0, LENGTH(faults));
    tcase_add_test(tests, the_pendulum_in_cartesian_form_is_of_higher_index);
    tcase_add_loop_test(tests, a_singularity_is_not_stepped_over, 1, 4);
    tcase_add_loop_test(tests, equations_in_c_match_their_text, 0, LENGTH(projections));
    tcase_add_test(tests, a_callback_that_is_not_linear_in_the_rates_is_refused);
}
