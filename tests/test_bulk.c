/* The finite volumes and the time stepping. */
#include "support.h"

#define TRACER "model.tracer=true"
#define HUMP "initial.h=1 + 0.1 * exp(-100 * (x - 0.4)^2)"
#define PERIODIC "left=periodic", "right=periodic"

static const char *const methods[] = {"euler", "ssprk2", "ssprk3"};

static double stoker_mismatch(double h, const double *unused)
{
    (void)unused;
    return 2 - 2 * sqrt(h) - (h - 0.1) * sqrt((1 / h + 10) / 2);
}

static double stoker(double x, double t)
{
    const double h = bisect(stoker_mismatch, NULL, 0.1, 1), u = 2 - 2 * sqrt(h),
                 ray = (x - 0.5) / t;
    if (ray < u - sqrt(h)) return ray < -1 ? 1 : pow(2 - ray, 2) / 9;
    return ray < h * u / (h - 0.1) ? h : 0.1;
}

START_TEST(the_dam_break_matches_stoker)
{
    brink_solver *solver = solve("dam-break", NULL);
    const double error = mean_error(solver, "h", stoker);
    ck_assert_double_le(error, 4.2e-4);
    assert_near(reported(solver, "errors.h.mean"), error, 1e-12);
    assert_near(reported(solver, "balance.momentum.final"), 0.4 * (1 - 0.01) / 2, 1e-13);
    brink_solver_destroy(solver);
}
END_TEST

static double ritter(double x, double t)
{
    return pow(fmin(1, fmax(0, (2 - (x - 0.5) / t) / 3)), 2);
}

START_TEST(a_dry_dam_break_matches_ritter)
{
    brink_solver *solver =
        solve(NULL, WITH("initial.h=x < 0.5", "right=open", "time.end=0.45", "domain.cells=1000"));
    ck_assert_double_le(mean_error(solver, "h", ritter), 3e-4);
    brink_solver_destroy(solver);
}
END_TEST

/* A jump inside a cell, and a function that the midpoint rule would get wrong. */
START_TEST(initial_data_are_averaged_over_cells)
{
    brink_solver *solver =
        start(NULL, WITH("domain.cells=3", "initial={h: if(x < 0.3333, 2, 1), q: sin(40 * x)}"));
    assert_near(reported(solver, "balance.volume.initial"), 1.3333, 1e-14);
    assert_near(reported(solver, "balance.momentum.initial"), (1 - cos(40)) / 40, 1e-14);
    brink_solver_destroy(solver);
}
END_TEST

/* A shift by whole cells moves the seams of the tiles, and changes which are skipped as steady. */
START_TEST(a_periodic_flow_does_not_know_where_it_is)
{
    brink_solver *a = solve(NULL, WITH(PERIODIC, "domain={left: 0, right: 2048, cells: 2048}",
                                       "initial={h: 1 + (900 < x < 950), u: 0.5}", "time.end=300"));
    brink_solver *b = solve(NULL, WITH(PERIODIC, "domain={left: 880, right: 2928, cells: 2048}",
                                       "initial={h: 1 + (900 < x < 950), u: 0.5}", "time.end=300"));
    double *h_a = field(a, "h"), *h_b = field(b, "h"), largest = 0;
    for (int j = 0; j < 2048; j++) largest = fmax(largest, fabs(h_a[(j + 880) % 2048] - h_b[j]));
    ck_assert_double_le(largest, 1e-11);
    assert_near(reported(b, "balance.volume.final"), 2098, 1e-11);
    ck_assert_double_eq(at_end(b, BRINK_LEFT, "h"), at_end(b, BRINK_RIGHT, "h"));
    free(h_a);
    free(h_b);
    brink_solver_destroy(a);
    brink_solver_destroy(b);
}
END_TEST

START_TEST(a_tracer_is_carried_at_second_order)
{
    double errors[2];
    for (int i = 0; i < 2; i++)
        errors[i] = result(NULL,
                           WITH(PERIODIC, TRACER, format("domain.cells=%d", 200 << i),
                                "initial={h: 1, u: -0.5, phi: sin(2 * pi * x)}",
                                "exact.phi=sin(2 * pi * (x + t / 2))"),
                           "errors.phi.mean");
    ck_assert_double_ge(log2(errors[0] / errors[1]), 1.9);
}
END_TEST

START_TEST(a_tracer_keeps_its_bounds_between_walls)
{
    brink_solver *solver =
        solve(NULL, WITH(TRACER, "initial={h: 1 + (x < 0.3), u: 0, phi: x < 0.4}"));
    double *phi = field(solver, "phi");
    for (int j = 0; j < 100; j++) assert_near(phi[j], 0.5, 0.5 + 1e-14);
    free(phi);
    brink_solver_destroy(solver);
}
END_TEST

/* A state that follows an equation of its own feels the time error alone. */
START_TEST(each_method_has_its_order_in_time)
{
    double errors[2];
    for (int i = 0; i < 2; i++)
        errors[i] =
            result(NULL,
                   WITH(format("time={end: 1, steps: %d, method: %s}", 40 << i, methods[_i]),
                        "domain.cells=10",
                        "right={state: {V: 1}, conditions: [u = 0, V' = -t * V^2]}"),
                   "ends.right.values.V") -
            2.0 / 3;
    assert_near(log2(errors[0] / errors[1]), _i + 1, 0.1);
}
END_TEST

/* ERKStep 6 would otherwise reuse the last stage of these tables, and be a different method. */
START_TEST(every_stage_is_evaluated)
{
    brink_solver *solver =
        start(NULL, WITH(HUMP, format("time={end: 1, steps: 1000, method: %s}", methods[_i])));
    const double before = reported(solver, "evaluations");
    advance(solver, 1);
    ck_assert_double_eq(reported(solver, "steps"), 1000);
    ck_assert_double_eq(reported(solver, "evaluations") - before, 1000.0 * (_i + 1));
    brink_solver_destroy(solver);
}
END_TEST

/* ERKStep 7 would take the idle last stage's rate for the next first, though that is unprojected.
 */
START_TEST(a_last_stage_at_the_result_is_not_reused)
{
    brink_solver *heun =
        solve("lock-release", WITH("domain.cells=9", "time={end: 1, steps: 50, projection: rkp1}"));
    brink_solver *padded =
        solve("lock-release", WITH("domain.cells=9", "time={end: 1, steps: 50, projection: rkp1}",
                                   "time.method={A: [[], [1], [1/2, 1/2]], b: [1/2, 1/2, 0]}"));
    ck_assert_double_eq(largest_difference(heun, padded, "q", 1, false), 0);
    brink_solver_destroy(heun);
    brink_solver_destroy(padded);
}
END_TEST

START_TEST(the_step_follows_the_courant_number)
{
    assert_near(result(NULL, WITH("time.cfl=0.25", "parameters.g=4"), "steps"), 800, 1);
}
END_TEST

START_TEST(a_step_is_rejected_when_a_later_stage_is_too_fast)
{
    brink_solver *solver = solve(NULL, WITH("left={inflow: t}", "initial.h=0", "time.end=0.7"));
    ck_assert_double_ge(reported(solver, "rejected"), 1);
    ck_assert_double_le(imbalance(solver, "volume"), 1e-14);
    brink_solver_destroy(solver);
}
END_TEST

/* The sanitizers can watch every allocation, SUNDIALS's too. */
#ifdef __SANITIZE_ADDRESS__
int __sanitizer_install_malloc_and_free_hooks(void (*)(const volatile void *, size_t),
                                              void (*)(const volatile void *));
static long allocations;

static void count_allocation(const volatile void *memory, size_t size)
{
    (void)memory, (void)size;
    allocations++;
}

static void ignore_release(const volatile void *memory)
{
    (void)memory;
}

START_TEST(the_time_loop_allocates_nothing)
{
    __sanitizer_install_malloc_and_free_hooks(count_allocation, ignore_release);
    brink_solver *solver = start(
        "piston", WITH("left=[u = if(t < 0.5, 0, 0.9)]", format("time.method=%s", methods[_i])));
    advance(solver, 0.01);
    const long before = allocations;
    const brink_status status = brink_solver_advance(solver, 1);
    const long after = allocations;
    ck_assert_int_eq(status, BRINK_OK);
    ck_assert_int_gt(before, 0);
    ck_assert_int_eq(after, before);
    brink_solver_destroy(solver);
}
END_TEST
#endif

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_dam_break_matches_stoker);
    tcase_add_test(tests, a_dry_dam_break_matches_ritter);
    tcase_add_test(tests, initial_data_are_averaged_over_cells);
    tcase_add_test(tests, a_periodic_flow_does_not_know_where_it_is);
    tcase_add_test(tests, a_tracer_is_carried_at_second_order);
    tcase_add_test(tests, a_tracer_keeps_its_bounds_between_walls);
    tcase_add_loop_test(tests, each_method_has_its_order_in_time, 0, LENGTH(methods));
    tcase_add_loop_test(tests, every_stage_is_evaluated, 0, LENGTH(methods));
    tcase_add_test(tests, a_last_stage_at_the_result_is_not_reused);
    tcase_add_test(tests, the_step_follows_the_courant_number);
    tcase_add_test(tests, a_step_is_rejected_when_a_later_stage_is_too_fast);
#ifdef __SANITIZE_ADDRESS__
    tcase_add_loop_test(tests, the_time_loop_allocates_nothing, 0, LENGTH(methods));
#endif
}
