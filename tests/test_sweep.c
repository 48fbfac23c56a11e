/* brink sweep, and brink examples. */
#include "scratch.h"

#include <glob.h>
#include <signal.h>
#include <time.h>
#include <unistd.h>

#define LOCK                                                                             \
    "sweep", PROBLEM("lock-release"), "-o", "out", "--set", "domain.cells=200", "--set", \
        "time.end=1"

/* Until the wave from the wall arrives, the front has the speed 2 Fr sqrt(g) / (Fr + 2). */
static void assert_front(int row, double froude, double g)
{
    ck_assert_double_eq(csv_value("out/sweep.csv", row, "parameters.Fr"), froude);
    assert_near(csv_value("out/sweep.csv", row, "right_x"), 1 + 2 * froude * sqrt(g) / (froude + 2),
                3e-3);
}

START_TEST(a_grid_of_cases_gives_one_table)
{
    ck_assert_int_eq(brink(LOCK, "--vary", "parameters.Fr=0.1,0.2,...,0.5", "parameters.g=1, 0.25"),
                     0);
    assert_contains(contents("stdout"), "10 of 10 cases are done");
    ck_assert_int_eq(count_lines("out/sweep.csv"), 11);
    for (int i = 0; i < 10; i++) assert_front(1 + i, (1 + (i >> 1)) / 10.0, i % 2 ? 0.25 : 1);
    ck_assert_int_eq(brink("run", PROBLEM("lock-release"), "-o", "one", "--set", "domain.cells=200",
                           "--set", "time.end=1", "--set", "parameters.Fr=0.3"),
                     0);
    assert_same_file("one/fields.csv", "out/cases/Fr=0.3_g=1/fields.csv");
}
END_TEST

START_TEST(a_failed_case_is_recorded_and_the_rest_go_on)
{
    ck_assert_int_eq(brink(LOCK, "--vary", "left=[h = -1],[u = sqrt(0.5 - t) / 9],wall"), 1);
    assert_contains(csv_row("out/sweep.csv", 1), ",failed,");
    assert_contains(csv_row("out/sweep.csv", 2), "the run failed at t = 0.5");
    ck_assert(isnan(csv_value("out/sweep.csv", 2, "right_x")));
    assert_near(csv_value("out/sweep.csv", 3, "right_x"), 1.75, 3e-3);
}
END_TEST

/* A file that a case's run would replace shows whether it ran. */
START_TEST(a_rerun_skips_only_what_is_done_and_unchanged)
{
    write_file("f.csv", "t,f\n0,1\n9,1\n");
    const char *table = format("tables.f={file: %s/f.csv}", getcwd((char[500]){0}, 500));
    ck_assert_int_eq(brink(LOCK, "--set", table, "--vary", "parameters.Fr=1,2"), 0);
    const char *const extra[] = {"time.end=1", "time.end=1", "parameters.g=0.25"};
    for (int i = 0; i < 3; i++) {
        if (i == 1) write_file("f.csv", "t,f\n0,1\n9,2\n");
        write_file("out/cases/Fr=1/solution.nc", "untouched");
        ck_assert_int_eq(
            brink(LOCK, "--set", table, "--set", extra[i], "--vary", "parameters.Fr=0.5,1,2"), 0);
        ck_assert_int_eq(strcmp(contents("out/cases/Fr=1/solution.nc"), "untouched") == 0, i == 0);
        assert_front(2, 1, i == 2 ? 0.25 : 1);
    }
}
END_TEST

START_TEST(a_case_that_another_run_has_replaced_is_done_again)
{
    ck_assert_int_eq(brink(LOCK, "--vary", "parameters.Fr=0.5,1"), 0);
    ck_assert_int_eq(brink("run", PROBLEM("piston"), "-o", "out/cases/Fr=1"), 0);
    ck_assert_int_eq(brink(LOCK, "--vary", "parameters.Fr=0.5,1", "--part", "1/2"), 0);
    assert_contains(csv_row("out/sweep.csv", 2), ",unfinished,");
    ck_assert_int_eq(brink(LOCK, "--vary", "parameters.Fr=0.5,1"), 0);
    assert_front(2, 1, 1);
}
END_TEST

START_TEST(a_warning_is_shown_once)
{
    ck_assert_int_eq(brink(LOCK, "-q", "--vary", "parameters.fr=1,2,3"), 0);
    assert_contains(contents("stderr"), "did you mean 'Fr'? (warning)");
    ck_assert_int_eq(count_lines("stderr"), 1);
}
END_TEST

START_TEST(an_interrupted_sweep_goes_on)
{
    const int process = spawn_brink(WITH(LOCK, "--threads", "1", "--vary", "time.end=1,1e7,2",
                                         "--set", "left=[u = x', u = -0.1]", "--set", "output={}",
                                         "--set", "right=[u = x', u = -0.1]"));
    while (!exists("out/cases/end=1e7/ends.csv")) nanosleep(&(struct timespec){0, 1000000}, NULL);
    kill(process, SIGINT);
    ck_assert_int_eq(wait_for(process), 1);
    assert_contains(csv_row("out/sweep.csv", 1), ",ok,");
    assert_contains(csv_row("out/sweep.csv", 2), ",unfinished,");
    assert_contains(csv_row("out/sweep.csv", 3), ",unfinished,");
    ck_assert_int_eq(brink(LOCK, "--vary", "time.end=1,2", "--set", "left=[u = x', u = -0.1]",
                           "--set", "output={}", "--set", "right=[u = x', u = -0.1]"),
                     0);
    assert_contains(contents("stdout"), "1 of the cases had been done");
    assert_near(csv_value("out/sweep.csv", 2, "right_x"), 0.8, 1e-12);
}
END_TEST

START_TEST(a_bad_sweep_computes_nothing)
{
    static const char *const cases[][2] = {
        {"domain.cels=10,20", "did you mean 'cells'"},
        {"parameters.Fr", "needs a key and its values"},
        {"parameters.Fr=1,,2", "empty value"},
        {"parameters.Fr=1,2,1", "twice"},
        {"parameters.Fr=1,1.3,...,2", "'...' needs"},
        {"parameters.Fr=1,...,2", "'...' needs"},
        {"parameters.Fr=1,2,...,1e9", "at most"},
        {"left=wall,[u = 0", "not valid YAML"},
    };
    for (int i = 0; i < LENGTH(cases); i++) {
        ck_assert_int_eq(brink(LOCK, "--vary", cases[i][0]), 2);
        assert_contains(contents("stderr"), cases[i][1]);
    }
    ck_assert_int_eq(brink(LOCK), 2);
    ck_assert_int_eq(brink(LOCK, "--vary", "parameters.Fr=1", "--part", "3/2"), 2);
    ck_assert(!exists("out"));
}
END_TEST

#define FIVE LOCK, "--vary", "parameters.Fr=0.25,0.5,...,1.25"

START_TEST(a_job_array_divides_the_cases)
{
    setenv("SLURM_ARRAY_TASK_MIN", "10", 1), setenv("SLURM_ARRAY_TASK_MAX", "14", 1);
    setenv("SLURM_ARRAY_TASK_STEP", "2", 1), setenv("SLURM_ARRAY_TASK_COUNT", "3", 1);
    setenv("SLURM_ARRAY_TASK_ID", "12", 1);
    ck_assert_int_eq(brink(FIVE), 0);
    for (int i = 0; i < 5; i++)
        assert_contains(csv_row("out/sweep.csv", 1 + i), i % 3 == 1 ? ",ok," : ",unfinished,");
    setenv("SLURM_ARRAY_TASK_ID", "10", 1);
    ck_assert_int_eq(brink(FIVE), 0);
    ck_assert_int_eq(brink(FIVE, "--part", "3/3"), 0);
    for (int i = 1; i <= 5; i++) assert_front(i, i / 4.0, 1);
    setenv("SLURM_ARRAY_TASK_COUNT", "2", 1);
    ck_assert_int_eq(brink(FIVE), 2);
}
END_TEST

START_TEST(two_mpi_ranks_divide_the_cases)
{
    ck_assert_int_eq(wait_for(spawn("mpirun.mpich",
                                    WITH("-launcher", "fork", "-hosts", "127.0.0.1", "-localhost",
                                         "127.0.0.1", "-np", "2", brink_path(), FIVE))),
                     0);
    assert_contains(contents("stdout"), "Part 1 of 2");
    assert_contains(contents("stdout"), "Part 2 of 2");
    for (int i = 1; i <= 5; i++) assert_front(i, i / 4.0, 1);
}
END_TEST

START_TEST(every_example_is_listed_and_copied)
{
    glob_t found;
    ck_assert_int_eq(brink("examples", "all", "-o", "mine"), 0);
    ck_assert_int_eq(brink("examples"), 0);
    ck_assert_int_eq(glob(PROBLEM("*"), 0, NULL, &found), 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        const char *name = strrchr(found.gl_pathv[i], '/') + 1;
        assert_contains(contents("stdout"), format("\n%.*s  ", (int)strcspn(name, "."), name));
        assert_same_file(found.gl_pathv[i], format("mine/%s", name));
    }
    globfree(&found);
}
END_TEST

START_TEST(an_example_brings_its_table_and_spares_an_edited_copy)
{
    ck_assert_int_eq(brink("examples", "flood"), 0);
    ck_assert_int_eq(brink("check", "flood.yaml"), 0);
    write_file("flood.yaml", "mine");
    ck_assert_int_eq(brink("examples", "flood.yaml", "sod"), 2);
    ck_assert_str_eq(contents("flood.yaml"), "mine");
    ck_assert_int_eq(brink("examples", "absent"), 2);
    ck_assert(!exists("sod.yaml"));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, scratch_enter, scratch_leave);
    tcase_add_test(tests, a_grid_of_cases_gives_one_table);
    tcase_add_test(tests, a_failed_case_is_recorded_and_the_rest_go_on);
    tcase_add_test(tests, a_rerun_skips_only_what_is_done_and_unchanged);
    tcase_add_test(tests, a_case_that_another_run_has_replaced_is_done_again);
    tcase_add_test(tests, a_warning_is_shown_once);
    tcase_add_test(tests, an_interrupted_sweep_goes_on);
    tcase_add_test(tests, a_bad_sweep_computes_nothing);
    tcase_add_test(tests, a_job_array_divides_the_cases);
    tcase_add_test(tests, two_mpi_ranks_divide_the_cases);
    tcase_add_test(tests, every_example_is_listed_and_copied);
    tcase_add_test(tests, an_example_brings_its_table_and_spares_an_edited_copy);
}
