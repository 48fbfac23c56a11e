/* Modes, switches and breaks in the data. */
#include "scratch.h"

static const char *const steppers[] = {
    "projection: rknr",
    "projection: rk0",
    "projection: rkp1",
    "projection: rkp2",
    "projection: rki1",
    "projection: rki2",
    "projection: rknr-explicit",
    "projection: rklc",
    "method: ssprk3",
    "method: rkf45",
    "method: ida",
};

static void run_with(const char *right, const char *time)
{
    write_file(
        "p.yaml",
        format("model: shallow-water\nparameters: {g: 1}\ndomain: {left: 0, right: 1, cells: 50}\n"
               "initial: {h: 1, u: 0}\nleft: open\nright: %s\ntime: {%s}\n",
               right, time));
    ck_assert_msg(brink("run", "p.yaml", "-o", "out") == 0, "%s", contents("stderr"));
}

/* The depth rises as 1 + t / 10 to 1.0377, and then falls as fast to 1.01. */
START_TEST(a_switch_is_found_in_time_and_logged)
{
    run_with("{modes: [{name: rising, conditions: [h' = 0.1], switch: [{to: falling, when: h > "
             "1.0377}]},"
             " {name: falling, conditions: [h' = -0.1], switch: [{to: shut, when: h <= 1.01 and t "
             "> 0.5}]},"
             " {name: shut, conditions: [u = 0]}]}",
             format("end: 1, %s", steppers[_i]));
    ck_assert_int_eq(count_lines("out/events.csv"), 3);
    assert_contains(csv_row("out/events.csv", 1), ",right,rising,falling");
    assert_near(csv_value("out/events.csv", 1, "t"), 0.377, 1e-10);
    assert_near(csv_value("out/events.csv", 2, "t"), 0.654, 1e-10);
    assert_contains(csv_row("out/ends.csv", -1), ",shut,");
    assert_near(csv_value("out/ends.csv", -1, "u"), 0, 1e-15);
}
END_TEST

START_TEST(an_end_starts_in_the_first_mode_that_fits)
{
    ck_assert_int_eq(
        brink("run", PROBLEM("gate"), "-o", "out", "--set", "initial.h=1.5", "--set", "time.end=1"),
        0);
    assert_contains(csv_row("out/ends.csv", 2), ",spilling,");
    ck_assert_int_eq(count_lines("out/events.csv"), 1);
}
END_TEST

START_TEST(a_gate_keeps_between_its_thresholds)
{
    brink_solver *solver = start("gate", WITH("domain.cells=50"));
    for (int i = 1; i <= 600; i++) {
        advance(solver, i / 10.0);
        const double h = at_end(solver, BRINK_RIGHT, "h"), q = at_end(solver, BRINK_RIGHT, "q");
        ck_assert(q < 0.1 ? h <= 1.2 : h >= 1.05 && fabs(q - 0.4 * pow(h, 1.5)) < 1e-14);
    }
    ck_assert_double_ge(reported(solver, "ends.right.switches"), 4);
    ck_assert_double_le(imbalance(solver, "volume"), 1e-13);
    brink_solver_destroy(solver);
}
END_TEST

START_TEST(chatter_stops_the_run)
{
    assert_contains(breakdown("gate", WITH("right.modes.1.switch.0.when=h < 1.2")),
                    "chatters between");
}
END_TEST

/* The second law is undefined below the threshold that they share. */
START_TEST(laws_that_meet_switch_without_a_trace)
{
    const char *tide = "left={inflow: sin(t / 5) / 5}";
    brink_solver *whole =
        solve("gate", WITH(tide, "right=[q = 2 * max(h - 1.1, 0)^1.5]", "output={}"));
    brink_solver *pieces =
        solve("gate", WITH(tide, "output={}", "right.modes.0.switch.0.when=h > 1.1",
                           "right.modes.1.conditions.0=q = 2 * (h - 1.1)^1.5",
                           "right.modes.1.switch.0.when=h < 1.1"));
    ck_assert_double_eq(reported(pieces, "ends.right.switches"), 4);
    ck_assert_double_le(largest_difference(whole, pieces, "h", 1, false), 1e-5);
    brink_solver_destroy(whole);
    brink_solver_destroy(pieces);
}
END_TEST

START_TEST(a_latch_can_release_a_piston_and_a_stop_can_catch_it)
{
    run_with("{modes: [{name: latched, conditions: [u = 0], switch: [{to: free, when: t >= 0.25}]},"
             " {name: free, conditions: [u = x', x'' = h^2 / 2], switch: [{to: stopped, when: x > "
             "1.1}]},"
             " {name: stopped, conditions: [u = 0]}]}",
             "end: 2");
    const double s = 1 + 0.75 * (csv_value("out/events.csv", 2, "t") - 0.25);
    assert_near(csv_value("out/events.csv", 1, "t"), 0.25, 1e-15);
    assert_near(8 * (s - 1) / 3 - 4 * (pow(s, 2.0 / 3) - 1), 0.1, 1e-5);
    assert_near(csv_value("out/ends.csv", -1, "x"), 1.1, 1e-10);
}
END_TEST

START_TEST(a_switch_can_test_the_flow_inside)
{
    const char *end =
        "right={modes: [{name: shut, conditions: [u = 0], switch: [{to: free, when: u_inner > "
        "1.1 * sqrt(g * h_inner)}]}, {name: free, conditions: []}]}";
    brink_solver *solver = solve("barrier", WITH("domain.cells=100", "time.end=0.5",
                                                 "initial.h=if(x < 0.5, 1, 0.001)", end));
    assert_near(at_end(solver, BRINK_RIGHT, "h"), 1.0 / 9, 0.01);
    brink_solver_destroy(solver);
}
END_TEST

static const char *const faults[][2] = {
    {"right.modes.0.switch.0.to=spiling", "did you mean 'spilling'"},
    {"right.modes.0.switch.0.when=h - 1.2", "must be an inequality"},
    {"right.modes.0.switch.0.when=h' > 0", "holds a rate"},
    {"right.modes.1.name=shut", "two modes are named"},
    {"right.modes.1.conditions=[u = 0, h = 1, q = 0]", "too many"},
    {"right={normal: 0.001}", "'manning' or 'chezy'"},
    {"right={weir: -1}", "without a sign"},
    {"right={weir: 1, tailwatre: 1}", "did you mean 'tailwater'"},
    {"left={inflow: 1, phi: 1}", "give the model a tracer"},
    {"model.manning=-1", "not negative"},
    {"model.bed=t", "not on t"},
    {"domain.spacing=x - 1", "positive"},
};

START_TEST(a_faulty_end_or_channel_is_refused)
{
    assert_contains(refusal("gate", WITH(faults[_i][0])), faults[_i][1]);
}
END_TEST

/* The method's quadrature is exact on each piece, if the steps land on every row. */
START_TEST(a_tabulated_inflow_brings_its_exact_volume)
{
    const bool held = _i % 2, dry = _i / 2;
    const double volume =
        result(NULL,
               WITH(format("tables.Q={points: [[0, 0], [10, 1], [20, 0]], interpolation: %s}",
                           held ? "held" : "linear"),
                    "parameters.g=9.81", "domain.right=100", dry ? "initial.h=0" : "initial.h=1",
                    "left={inflow: Q(t)}", "time.end=15"),
               "ends.left.volume_in");
    assert_near(volume, held ? 5 : 8.75, dry ? 1e-9 : 1e-13); /* the first film counts as dry */
}
END_TEST

START_TEST(ida_lands_on_a_jump_in_the_data)
{
    assert_near(result(NULL, WITH("left=[q = if(0.31 < t < 0.32, 0.1, 0)]", "time.method=ida"),
                       "ends.left.volume_in"),
                1e-3, 1e-8);
}
END_TEST

START_TEST(leaving_a_table_names_it)
{
    assert_contains(refusal(NULL, WITH("tables.Q=[[0, 0], [0.5, 0.1]]", "left={inflow: Q(t)}")),
                    "outside");
    const char *message =
        breakdown(NULL, WITH("tables.R=[[0, 0], [1.1, 0.1]]", "left={inflow: 0.3}",
                             "right={rating: R(h)}", "time.end=5"));
    assert_contains(message, "right end");
    assert_contains(message, "outside");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, scratch_enter, scratch_leave);
    tcase_add_loop_test(tests, a_switch_is_found_in_time_and_logged, 0, LENGTH(steppers));
    tcase_add_test(tests, an_end_starts_in_the_first_mode_that_fits);
    tcase_add_test(tests, a_gate_keeps_between_its_thresholds);
    tcase_add_test(tests, chatter_stops_the_run);
    tcase_add_test(tests, laws_that_meet_switch_without_a_trace);
    tcase_add_test(tests, a_latch_can_release_a_piston_and_a_stop_can_catch_it);
    tcase_add_test(tests, a_switch_can_test_the_flow_inside);
    tcase_add_loop_test(tests, a_faulty_end_or_channel_is_refused, 0, LENGTH(faults));
    tcase_add_loop_test(tests, a_tabulated_inflow_brings_its_exact_volume, 0, 4);
    tcase_add_test(tests, ida_lands_on_a_jump_in_the_data);
    tcase_add_test(tests, leaving_a_table_names_it);
}
