/* Beds, friction, rain and graded meshes, against solutions computed from their formulas. */
#include "support.h"

#include "core/isa.h"

static const char *const lakes[][3] = {
    {"initial={eta: 0.5, u: 0}", "left=wall", "right=wall"},
    {"initial={eta: 0.1, q: 0}", "left={inflow: 0}", "right={level: 0.1}"},
    {"initial={h: max(0.1 - z, 0), u: 0}", "left=open", "right={weir: 1}"},
    {"initial={eta: 0.03, u: 0}", "left=[u = 0]", "right=open"},
    {"initial={eta: 0.5, u: 0}", "left=periodic", "right=periodic"},
};

START_TEST(a_lake_stays_at_rest)
{
    const char *const *lake = lakes[_i / 2];
    const char *const *changes =
        WITH(lake[0], lake[1], lake[2], "time={end: 100}", "exact={u: 0}", "model.manning=0.02",
             "model.bed=max(0, 0.2 - 0.05 * (x - 10)^2) + 0.002 * x + 0.01 * (x > 3.3)",
             _i % 2 ? "domain.spacing=1 + x / 5" : "domain.cells=300");
    brink_solver *before = start("bump", changes), *after = solve("bump", changes);
    ck_assert_double_le(reported(after, "errors.u.max"), 1e-13);
    ck_assert_double_le(largest_difference(before, after, "eta", 1, false), 1e-13);
    brink_solver_destroy(before);
    brink_solver_destroy(after);
}
END_TEST

/* Between 100 and 400 cells, with up to four changes. */
static double order_of(const char *problem, const char *const *c, const char *path)
{
    const double coarse = result(problem, WITH("domain.cells=100", c[0], c[1], c[2], c[3]), path);
    return log2(coarse / result(problem, WITH("domain.cells=400", c[0], c[1], c[2], c[3]), path)) /
           2;
}

#define CHANGES(...) ((const char *const[4]){__VA_ARGS__})

START_TEST(flow_over_a_bump_is_second_order)
{
    const char *mesh = _i ? "domain.spacing=1 + ((x - 10) / 8)^2" : NULL;
    ck_assert_double_ge(order_of("bump",
                                 CHANGES("initial={h: steady, q: Q}", "time={end: 30}", mesh),
                                 "errors.h.mean"),
                        1.9);
}
END_TEST

/* Critical at the crest, with a jump where the momentum of the two branches is the same. */
START_TEST(a_standing_jump_is_first_order)
{
    const char *truth = "define={energy(d): d + Q^2 / (2 * g * d^2), force(d): d^2 / 2 + Q^2 / (g "
                        "* d), hc: cbrt(Q^2 / g),"
                        " bed(s): 0.2 * exp(-(s - 10)^2 / 2), top: 0.2 + 1.5 * hc,"
                        " slow: root(d, energy(d) + bed(x) = top, hc, 9), fast: root(d, energy(d) "
                        "+ bed(x) = top, 0.01, hc),"
                        " pool: root(d, energy(d) + bed(x) = energy(D), hc, 9),"
                        " steady: if(x < 10, slow, if(energy(D) - bed(x) > 1.5 * hc and "
                        "force(pool) > force(fast), pool, fast))}";
    double errors[2];
    for (int i = 0; i < 2; i++)
        errors[i] = result("bump",
                           WITH(truth, "parameters={Q: 0.18, D: 0.33}", "initial={h: steady, q: Q}",
                                "time={end: 40}", i ? "domain.cells=800" : "domain.cells=100"),
                           "errors.h.mean");
    ck_assert_double_ge(log2(errors[0] / errors[1]) / 3, 0.9);
}
END_TEST

/* MacDonald's method: choose the depth, and the momentum balance gives the bed. The friction slope
 * is the one term that needs a quadrature, here Simpson's. */
static const struct {
    const char *depth, *left, *right;
    double n, q;
} channels[] = {
    {"K * (1.1 + exp(-16 * (s / 1000 - 0.5)^2) / 2)", "{inflow: Q}", "{depth: depth(1000)}", 0.033,
     2},
    {"K * (1 - exp(-36 * (s / 1000 - 0.5)^2) / 5)", "{inflow: Q, depth: depth(0)}", "open", 0.04,
     2.5},
    {"K * (1 - tanh(3 * (s / 1000 - 0.5)) / 3)", "{inflow: Q}", "{depth: 0}", 0.0218, 2},
};

START_TEST(a_dry_rough_channel_settles_on_macdonalds_solution)
{
    const char *lost = "0";
    for (int k = 0; k <= 64; k++)
        lost = format("%s + %d * friction(%d * x / 64)", lost,
                      k == 0 || k == 64 ? 1
                      : k % 2           ? 4
                                        : 2,
                      k);
    char *problem =
        strdup(format("model: {name: shallow-water, manning: n, bed: -depth(x) - Q^2 / (2 * g * "
                      "depth(x)^2) - lost}\n"
                      "parameters: {n: %g, Q: %g, K: cbrt(4 / g)}\n"
                      "define:\n  depth(s): %s\n  friction(s): n^2 * Q^2 / depth(s)^(10/3)\n  "
                      "lost: x / 192 * (%s)\n"
                      "domain: {left: 0, right: 1000}\ninitial: {h: 0, u: 0}\nleft: %s\nright: %s\n"
                      "time: {end: 4000, steady: 1e-7}\nexact: {h: depth(x)}\n",
                      channels[_i].n, channels[_i].q, channels[_i].depth, lost, channels[_i].left,
                      channels[_i].right));
    ck_assert_double_ge(order_of(problem, CHANGES(NULL), "errors.h.mean"), 1.8);
    free(problem);
}
END_TEST

START_TEST(thackers_bowl_converges_with_its_shores)
{
    const char *end = format("time.end=%d * pi / (2 * sqrt(g))", 1 << _i);
    ck_assert_double_ge(order_of("thacker", CHANGES(end), "errors.h.mean"), 1);
    brink_solver *solver = solve("thacker", WITH(end));
    ck_assert_double_le(reported(solver, "errors.h.mean"), 2e-4);
    ck_assert_double_le(reported(solver, "steps"),
                        3 * 200 * brink_solver_time(solver) * sqrt(9.81));
    assert_near(reported(solver, "balance.volume.final"), 2.0 / 3, 1e-14);
    brink_solver_destroy(solver);
}
END_TEST

/* u' = -g n^2 u^2 / h^(4/3), at any depth. */
START_TEST(friction_slows_a_stream_at_second_order)
{
    const char *depth = format("parameters={g: 1, d: %g, n: d^(2/3)}", pow(10, 2 * _i - 2));
    double errors[2];
    for (int i = 0; i < 2; i++)
        errors[i] = result(NULL,
                           WITH(depth, "model.manning=n", "initial={h: d, u: 1}", "left=open",
                                "right=open", "domain.cells=10", format("time.steps=%d", 400 << i),
                                "exact.u=1 / (1 + t)"),
                           "errors.u.max");
    assert_near(log2(errors[0] / errors[1]), 2, 0.05);
}
END_TEST

START_TEST(friction_on_a_film_neither_reverses_it_nor_shortens_the_step)
{
    brink_solver *solver = solve(NULL, WITH("model.manning=0.1", "initial={h: 1e-9, u: 1}",
                                            "left=periodic", "right=periodic"));
    assert_near(at_end(solver, BRINK_LEFT, "u"), 0.01, 0.01); /* it halves at each step */
    ck_assert_double_le(reported(solver, "steps"), 30);
    brink_solver_destroy(solver);
}
END_TEST

START_TEST(rain_that_varies_is_all_collected)
{
    assert_near(
        result(NULL, WITH("model.rain=x * min(t, 0.5)", "initial.h=0"), "balance.volume.final"),
        0.375 / 2, 1e-14);
}
END_TEST

/* A lens of water slides down a uniform slope as if it stood still in a falling frame. */
START_TEST(a_moving_mesh_feels_the_bed_beneath_it)
{
    brink_solver *solver =
        solve(NULL, WITH("model.bed=-x / 10", "left=[x = t^2 / 20, u = x']",
                         "right=[x = 1 + t^2 / 20, u = x']", "exact={h: 1, u: t / 10}"));
    ck_assert_double_le(reported(solver, "errors.h.max"), 1e-6);
    ck_assert_double_le(reported(solver, "errors.u.max"), 1e-6);
    brink_solver_destroy(solver);
}
END_TEST

START_TEST(a_graded_mesh_keeps_its_order_and_its_uniform_flow)
{
    ck_assert_double_ge(
        order_of("simple-wave", CHANGES("domain.spacing=1 + 2 * x", "time.end=2"), "errors.h.mean"),
        1.9);
    ck_assert_double_le(result(NULL,
                               WITH("domain.spacing=exp(2 * x)", "initial.u=0.3", "left=open",
                                    "exact.h=1", "right={conditions: [x' = sin(t)], rest: open}"),
                               "errors.h.max"),
                        1e-13);
}
END_TEST

START_TEST(every_kernel_gives_the_same_channel)
{
    brink_solver *plain = solve("flood", WITH("scheme.kernel=portable", "domain.cells=37",
                                              "model.rain=1e-6", "time.end=5000"));
    brink_solver *vector =
        solve("flood", WITH(format("scheme.kernel=%s", isa_names[_i]), "domain.cells=37",
                            "model.rain=1e-6", "time.end=5000"));
    ck_assert_double_eq(largest_difference(plain, vector, "q", 1, false), 0);
    brink_solver_destroy(plain);
    brink_solver_destroy(vector);
}
END_TEST

START_TEST(ida_reaches_the_same_steady_river)
{
    brink_solver *solver =
        solve(NULL, WITH("model={name: shallow-water, bed: -x / 1000, manning: 0.03}",
                         "parameters.g=9.81", "domain.right=1000", "left={inflow: 2}",
                         "right={normal: 0.001}", "time={end: 1e5, method: ida, tolerance: 1e-4}",
                         "exact.h=1.468557"));
    ck_assert_double_le(reported(solver, "errors.h.max"), 1e-5);
    brink_solver_destroy(solver);
}
END_TEST

START_TEST(infiltration_takes_the_momentum_with_the_water)
{
    brink_solver *solver =
        solve(NULL, WITH("model={name: shallow-water, rain: -1}", "initial.u=0.5", "left=periodic",
                         "right=periodic", "time.end=0.9", "exact={h: 1 - t, u: 0.5}"));
    ck_assert_double_le(reported(solver, "errors.h.max") + reported(solver, "errors.u.max"), 1e-12);
    brink_solver_destroy(solver);
}
END_TEST

START_TEST(a_smooth_beach_drains_without_a_runaway_film)
{
    ck_assert_double_le(
        result(NULL,
               WITH("model={name: shallow-water, bed: 1 - x / 10}", "parameters.g=9.81",
                    "domain={left: 0, right: 10, cells: 50}", "initial.h=0",
                    "right={level: -0.5 * cos(2 * pi * t / 100)}", "time.end=120"),
               "steps"),
        2500);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, infiltration_takes_the_momentum_with_the_water);
    tcase_add_test(tests, a_smooth_beach_drains_without_a_runaway_film);
    tcase_add_loop_test(tests, a_lake_stays_at_rest, 0, 2 * LENGTH(lakes));
    tcase_add_loop_test(tests, flow_over_a_bump_is_second_order, 0, 2);
    tcase_add_test(tests, a_standing_jump_is_first_order);
    tcase_add_loop_test(tests, a_dry_rough_channel_settles_on_macdonalds_solution, 0,
                        LENGTH(channels));
    tcase_add_loop_test(tests, thackers_bowl_converges_with_its_shores, 0, 3);
    tcase_add_loop_test(tests, friction_slows_a_stream_at_second_order, 0, 3);
    tcase_add_test(tests, friction_on_a_film_neither_reverses_it_nor_shortens_the_step);
    tcase_add_test(tests, rain_that_varies_is_all_collected);
    tcase_add_test(tests, a_moving_mesh_feels_the_bed_beneath_it);
    tcase_add_test(tests, a_graded_mesh_keeps_its_order_and_its_uniform_flow);
    tcase_add_loop_test(tests, every_kernel_gives_the_same_channel, ISA_AVX2, (int)isa_best() + 1);
    tcase_add_test(tests, ida_reaches_the_same_steady_river);
}
