/* The public header: callbacks, option structs and misuse. */
#include "support.h"

#include <pthread.h>

/* u_t + ((1 + x) u)_x = u + x cos(x - t) has the solution 2 + sin(x - t). */
static void stretching_flux(const double *q, double x, double t, double *f, void *data)
{
    (void)t, (void)data;
    f[0] = (1 + x) * q[0];
}

static void stretching_waves(const double *q, double x, double t, double *speeds, double *left,
                             void *data)
{
    (void)q, (void)t;
    speeds[0] = (1 + x) * (data ? *(double *)data : 1);
    if (left) left[0] = 1;
}

static void stretching_source(const double *q, double x, double t, double *s, void *data)
{
    (void)data;
    s[0] = q[0] + x * cos(x - t);
}

static const brink_system stretching = {.size = sizeof stretching,
                                        .variables = 1,
                                        .names = (const char *[]){"u"},
                                        .flux = stretching_flux,
                                        .waves = stretching_waves,
                                        .source = stretching_source};

static brink_problem *stretching_problem(const brink_system *system, const char *left, int cells)
{
    brink_problem *problem = problem_of(
        "initial: {u: 2 + sin(x)}\n"
        "right: {conditions: [x' = 0.2], rest: open}\n"
        "time: {end: 0.4}\n"
        "exact: {u: 2 + sin(x - t)}\n",
        WITH(format("domain={left: 0, right: 1, cells: %d}", cells), format("left=[%s]", left)));
    ck_assert_int_eq(brink_problem_set_system(problem, system), BRINK_OK);
    return problem;
}

START_TEST(a_callback_system_with_a_source_is_second_order)
{
    double errors[2];
    for (int i = 0; i < 2; i++) {
        brink_solver *solver = solver_of(
            stretching_problem(&stretching, _i ? "u_x = cos(t)" : "u = 2 - sin(t)", 100 << i));
        advance(solver, 0.4);
        errors[i] = reported(solver, "errors.u.mean");
        ck_assert_double_ge(reported(solver, "balance.u.source"), 1);
        ck_assert_double_le(imbalance(solver, "u"), 1e-13);
        brink_solver_destroy(solver);
    }
    ck_assert_double_ge(log2(errors[0] / errors[1]), 1.9);
}
END_TEST

START_TEST(waves_that_do_not_fit_the_flux_are_refused)
{
    brink_system wrong = stretching;
    wrong.data = &(double){1.1};
    assert_contains(refusal_of(stretching_problem(&wrong, "u = 2", 10)), "not the eigenvalues");
}
END_TEST

static double follows(const brink_end_values *at, void *data)
{
    (void)data;
    return at->value[1] - at->speed;
}

static double froude(const brink_end_values *at, void *data)
{
    return at->value[1] - *(double *)data * sqrt(at->value[0]);
}

static double drains(const brink_end_values *at, void *data)
{
    (void)data;
    return at->rate[2] + at->value[0] * at->value[1] - at->gradient[0] / 100;
}

static void add(brink_problem *problem, brink_side side, brink_condition condition)
{
    condition.size = sizeof condition;
    ck_assert_int_eq(brink_problem_add_condition(problem, side, &condition), BRINK_OK);
}

START_TEST(callback_conditions_match_their_text)
{
    const char *method = _i ? "time={method: ssprk3, projection: rkp1}" : "time.method=ssprk2";
    double froude_number = 1.2;
    brink_solver *text =
        solve(NULL, WITH(method, "right={front: 1.2}", "time.end=2",
                         "left={state: {H: 1}, conditions: [h = H, H' + q = h_x / 100]}"));
    brink_problem *problem = problem_of(
        NULL, WITH(method, "right=[]", "time.end=2", "left={state: {H: 1}, conditions: [h = H]}"));
    add(problem, BRINK_RIGHT, (brink_condition){.residual = follows, .uses = BRINK_USES_SPEED});
    add(problem, BRINK_RIGHT, (brink_condition){.residual = froude, .data = &froude_number});
    add(problem, BRINK_LEFT,
        (brink_condition){.residual = drains, .uses = BRINK_USES_RATES | BRINK_USES_GRADIENTS});
    brink_solver *code = solver_of(problem);
    advance(code, 2);
    ck_assert_double_le(at_end(code, BRINK_LEFT, "H"), 0.99);
    ck_assert_double_le(largest_difference(text, code, "h", 1, false), 1e-10);
    ck_assert_double_le(reported(code, "residual"), 1e-14);
    brink_solver_destroy(text);
    brink_solver_destroy(code);
}
END_TEST

START_TEST(an_undeclared_input_is_an_error)
{
    brink_problem *problem = problem_of(NULL, WITH("right=[]"));
    add(problem, BRINK_RIGHT, (brink_condition){.name = "contact", .residual = follows});
    assert_contains(refusal_of(problem), "\"contact\"");
}
END_TEST

static int stop_halfway(double t, double end, void *data)
{
    ++*(int *)data;
    return t > end / 2;
}

START_TEST(an_interrupted_run_can_go_on)
{
    int calls = 0;
    brink_solver *solver = start("piston", NULL), *straight = solve("piston", NULL);
    const brink_run_options options = {
        .size = sizeof options, .progress = stop_halfway, .data = &calls};
    ck_assert_int_eq(brink_solver_run(solver, &options), BRINK_INTERRUPTED);
    ck_assert_double_eq(calls, reported(solver, "steps"));
    ck_assert_int_eq(brink_solver_run(solver, NULL), BRINK_OK);
    ck_assert_double_eq(largest_difference(solver, straight, "h", 1, false), 0);
    brink_solver_destroy(solver);
    brink_solver_destroy(straight);
}
END_TEST

START_TEST(option_structs_may_be_older_or_newer)
{
    brink_solver *solver = start(NULL, NULL);
    struct {
        brink_run_options known;
        int added;
    } newer = {.known.size = sizeof newer, .added = 1};
    int calls = 0;
    const brink_run_options older = {
        .size = offsetof(brink_run_options, progress), .progress = stop_halfway, .data = &calls};
    ck_assert_int_eq(brink_solver_run(solver, &(brink_run_options){0}), BRINK_BAD_INPUT);
    ck_assert_int_eq(brink_solver_run(solver, &newer.known), BRINK_BAD_INPUT);
    ck_assert_int_eq(brink_solver_run(solver, &older), BRINK_OK);
    ck_assert_int_eq(calls, 0);
    brink_solver_destroy(solver);
}
END_TEST

START_TEST(misuse_gets_a_status)
{
    brink_solver *solver = start(NULL, NULL);
    double values[100];
    ck_assert_int_eq(brink_solver_advance(solver, 2), BRINK_BAD_INPUT);
    ck_assert_int_eq(brink_solver_advance(solver, NAN), BRINK_BAD_INPUT);
    ck_assert_int_eq(brink_solver_field(solver, "h", values, 99), BRINK_BAD_INPUT);
    ck_assert_int_eq(brink_solver_field(solver, "H", values, 100), BRINK_BAD_INPUT);
    assert_contains(brink_solver_message(solver), "did you mean 'h'");
    ck_assert_int_eq(brink_solver_end_value(solver, (brink_side)2, "h", values), BRINK_BAD_INPUT);
    ck_assert_int_eq(brink_solver_run(NULL, NULL), BRINK_BAD_INPUT);
    ck_assert_int_eq(brink_problem_set(NULL, "a", "b"), BRINK_BAD_INPUT);
    advance(solver, 1);
    brink_solver_destroy(solver);
}
END_TEST

static void *run_on_thread(void *solver)
{
    return brink_solver_run(solver, NULL) == BRINK_OK ? solver : NULL;
}

START_TEST(solvers_on_two_threads_do_not_meet)
{
    const char *const *changes = WITH("domain.cells=200");
    brink_solver *alone = solve("lock-release", changes);
    brink_solver *a = start("lock-release", changes), *b = start("basin", NULL);
    pthread_t thread;
    void *finished = NULL;
    ck_assert_int_eq(pthread_create(&thread, NULL, run_on_thread, b), 0);
    ck_assert_ptr_nonnull(run_on_thread(a));
    ck_assert_int_eq(pthread_join(thread, &finished), 0);
    ck_assert_ptr_nonnull(finished);
    ck_assert_double_eq(largest_difference(alone, a, "h", 1, false), 0);
    brink_solver_destroy(alone);
    brink_solver_destroy(a);
    brink_solver_destroy(b);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_callback_system_with_a_source_is_second_order, 0, 2);
    tcase_add_test(tests, waves_that_do_not_fit_the_flux_are_refused);
    tcase_add_loop_test(tests, callback_conditions_match_their_text, 0, 2);
    tcase_add_test(tests, an_undeclared_input_is_an_error);
    tcase_add_test(tests, an_interrupted_run_can_go_on);
    tcase_add_test(tests, option_structs_may_be_older_or_newer);
    tcase_add_test(tests, misuse_gets_a_status);
    tcase_add_test(tests, solvers_on_two_threads_do_not_meet);
}
