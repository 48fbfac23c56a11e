/* The command, as a process: its exit statuses and its files. */
#include "scratch.h"

#include <signal.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

START_TEST(the_lock_release_writes_its_files)
{
    ck_assert_int_eq(brink("run", PROBLEM("lock-release"), "--set", "domain.cells=50"), 0);
    assert_contains(contents("stdout"), "Lock-release gravity current");
    ck_assert_str_eq(contents("stderr"), "");
    ck_assert_int_eq(chdir("lock-release.out"), 0);
    ck_assert_str_eq(csv_row("fields.csv", 0), "t,x,h,u,q");
    ck_assert_str_eq(csv_row("ends.csv", 0), "t,side,x,speed,mode,residual,h,u,q");
    ck_assert_str_eq(contents("events.csv"), "t,side,from,to\n");
    ck_assert_int_eq(count_lines("fields.csv"), 1 + 11 * 50);
    ck_assert_int_eq(count_lines("ends.csv"), 1 + 11 * 2);
    assert_contains(csv_row("ends.csv", -2), "10,left,0,0,wall,");
    assert_contains(contents("summary.json"), "\"format\": 1,");
    assert_contains(contents("summary.json"), "\"status\": \"ok\"");
}
END_TEST

START_TEST(check_shows_the_ends_and_writes_nothing)
{
    ck_assert_int_eq(brink("check", PROBLEM("lock-release"), "--set", "right={front: 1.2}"), 0);
    assert_contains(contents("stdout"), "u = 1.2 * sqrt(g * h)");
    assert_contains(contents("stdout"), "speed 1            enters");
    ck_assert(!exists("lock-release.out"));
    ck_assert_int_eq(brink("check", PROBLEM("lock-release"), "--set", "left=[u = 0, h = 1]"), 2);
    assert_contains(contents("stderr"), "too many conditions");
}
END_TEST

START_TEST(the_files_read_back_the_same_doubles)
{
    ck_assert_int_eq(brink("run", "-q", "-o", "a/b", PROBLEM("basin"), "--set=domain.cells=20"), 0);
    ck_assert_str_eq(contents("stdout"), "");
    brink_solver *solver = solve("basin", WITH("domain.cells=20"));
    double *u = field(solver, "u");
    for (int j = 0; j < 20; j++)
        ck_assert_double_eq(csv_value("a/b/fields.csv", j - 20, "u"), u[j]);
    ck_assert_double_eq(csv_value("a/b/ends.csv", -1, "H"), at_end(solver, BRINK_RIGHT, "H"));
    ck_assert_double_nan(csv_value("a/b/ends.csv", -2, "H"));
    free(u);
    brink_solver_destroy(solver);
}
END_TEST

START_TEST(outputs_land_exactly_and_once)
{
    static const double times[] = {0, 0.1, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.65};
    ck_assert_int_eq(brink("run", PROBLEM("piston"), "-o", "out", "--set",
                           _i ? "time={end: 0.65, steps: 301}" : "time.end=0.65", "--set",
                           "output={every: 0.3, times: [0.25, 0, 0.65, 0.3], trace: 0.1}"),
                     0);
    ck_assert_int_eq(count_lines("out/ends.csv"), 1 + 2 * LENGTH(times));
    ck_assert_int_eq(count_lines("out/fields.csv"), 1 + 5 * 100);
    for (int i = 0; i < LENGTH(times); i++)
        ck_assert_double_eq(csv_value("out/ends.csv", 1 + 2 * i, "t"), times[i]);
}
END_TEST

START_TEST(a_gauge_reads_once_the_current_reaches_it)
{
    ck_assert_int_eq(brink("run", PROBLEM("semi-infinite-lock"), "-o", "out", "--set",
                           "output.gauges={G1: 1.2}", "--set", "domain.cells=200"),
                     0);
    ck_assert_str_eq(csv_row("out/gauges.csv", 0), "t,gauge,x,h,u,q");
    ck_assert_str_eq(csv_row("out/gauges.csv", 1), "0,G1,1.2,,,");
    assert_near(csv_value("out/gauges.csv", -1, "h"), pow(1.9 / 3, 2), 3e-3);
}
END_TEST

START_TEST(bad_input_overwrites_nothing)
{
    ck_assert_int_eq(mkdir("out", 0700), 0);
    write_file("out/fields.csv", "precious");
    write_file("bad.yaml", "model: shallow-water\ndomian: 1\n");
    ck_assert_int_eq(brink("run", "bad.yaml", "-o", "out"), 2);
    ck_assert_str_eq(format("%.12s", contents("stderr")), "bad.yaml:2: ");
    ck_assert_int_eq(brink("run", PROBLEM("piston"), "-o", "out", "--set", "right=[h = -1]"), 2);
    ck_assert_str_eq(contents("out/fields.csv"), "precious");
    ck_assert(!exists("out/summary.json"));
}
END_TEST

START_TEST(bad_arguments_are_bad_input)
{
    write_file("file", "");
    ck_assert_int_eq(brink("run"), 2);
    ck_assert_int_eq(brink("walk", "file"), 2);
    ck_assert_int_eq(brink("run", "file"), 2);
    ck_assert_int_eq(brink("run", "."), 2);
    ck_assert_int_eq(brink("run", "absent.yaml"), 2);
    assert_contains(contents("stderr"), "absent.yaml");
    ck_assert_int_eq(brink("run", PROBLEM("piston"), "--set", "cells"), 2);
    ck_assert_int_eq(brink("run", PROBLEM("piston"), "--set", "right.5=u"), 2);
    ck_assert_int_eq(brink("run", PROBLEM("piston"), "--frobnicate"), 2);
    ck_assert_int_eq(brink("run", PROBLEM("piston"), "-o", "file"), 2);
    ck_assert_int_eq(brink("--help"), 0);
}
END_TEST

START_TEST(a_failed_run_keeps_its_output)
{
    ck_assert_int_eq(
        brink("run", PROBLEM("piston"), "-o", "out", "--set", "right=[u = sqrt(1.2 - t) / 9]"), 1);
    assert_contains(contents("stderr"), "t = 1.2: at the right end");
    assert_contains(contents("out/summary.json"), "\"status\": \"failed\"");
    ck_assert_int_eq(count_lines("out/fields.csv"), 1 + 3 * 100);
}
END_TEST

START_TEST(a_full_disk_is_a_failure)
{
    ck_assert(mkdir("out", 0700) == 0 && symlink("/dev/full", "out/fields.csv") == 0);
    ck_assert_int_eq(brink("run", PROBLEM("piston"), "-o", "out"), 1);
    assert_contains(contents("stderr"), "fields.csv: cannot write");
    assert_contains(contents("out/summary.json"), "\"status\": \"failed\"");
}
END_TEST

START_TEST(an_interrupt_leaves_a_summary)
{
    const int process = spawn_brink(WITH(ENDLESS_RUN, "-o", "out"));
    while (!exists("out/gauges.csv")) nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    kill(process, SIGTERM);
    ck_assert_int_eq(wait_for(process), 1);
    assert_contains(contents("out/summary.json"), "interrupted");
}
END_TEST

START_TEST(results_do_not_replace_an_input)
{
    write_file("gauges.csv", "t,q\n0,0\n9,1\n");
    write_file(
        "a.yaml",
        "model: burgers\ntables: {f: {file: gauges.csv}}\ndomain: {left: 0, right: 1, cells: 8}\n"
        "initial: {u: 1}\nleft: [u = 1 + f(t)]\nright: open\ntime: {end: 1}\n");
    ck_assert_int_eq(brink("run", "a.yaml", "-o", "."), 2);
    ck_assert_str_eq(contents("gauges.csv"), "t,q\n0,0\n9,1\n");
}
END_TEST

START_TEST(only_an_earlier_runs_tables_are_cleared_away)
{
    ck_assert_int_eq(brink("run", PROBLEM("piston"), "-o", "out"), 0);
    write_file("out/states.csv", "precious");
    ck_assert_int_eq(brink("run", PROBLEM("piston"), "-o", "out"), 0);
    ck_assert_str_eq(contents("out/states.csv"), "precious");
    ck_assert_int_eq(brink("run", PROBLEM("projection-1"), "-o", "out"), 0);
    ck_assert(!exists("out/fields.csv") && !exists("out/ends.csv"));
}
END_TEST

START_TEST(an_earlier_table_that_is_now_an_input_stays)
{
    ck_assert_int_eq(brink("run", PROBLEM("piston"), "-o", "out", "--set", "output.gauges.g=0.5"),
                     0);
    write_file("a.yaml", "model: dae\ntables: {f: {file: out/gauges.csv, column: h}}\n"
                         "initial: {a: 0}\nequations: [a' = f(t)]\ntime: {end: 0.1, steps: 9}\n");
    const int lines = count_lines("out/gauges.csv");
    ck_assert_int_eq(brink("run", "a.yaml", "-o", "out"), 0);
    ck_assert_int_eq(count_lines("out/gauges.csv"), lines);
    ck_assert(!exists("out/fields.csv"));
}
END_TEST

START_TEST(no_name_becomes_a_formula)
{
    ck_assert_int_eq(
        brink("run", PROBLEM("piston"), "-o", "out", "--set",
              "output.gauges={'=1+1': 0.1, '@a, \"b\"': 0.2, '-5': 0.3, ' +x': 0.4, 'a;=b': 0.5}"),
        0);
    static const char *const starts[] = {"0,'=1+1,", "0,\"'@a, \"\"b\"\"\",", "0,-5,", "0,' +x,",
                                         "0,\"a;=b\","};
    for (int i = 0; i < LENGTH(starts); i++)
        ck_assert_str_eq(format("%.*s", (int)strlen(starts[i]), csv_row("out/gauges.csv", 1 + i)),
                         starts[i]);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, scratch_enter, scratch_leave);
    tcase_add_test(tests, the_lock_release_writes_its_files);
    tcase_add_test(tests, check_shows_the_ends_and_writes_nothing);
    tcase_add_test(tests, the_files_read_back_the_same_doubles);
    tcase_add_loop_test(tests, outputs_land_exactly_and_once, 0, 2);
    tcase_add_test(tests, a_gauge_reads_once_the_current_reaches_it);
    tcase_add_test(tests, bad_input_overwrites_nothing);
    tcase_add_test(tests, bad_arguments_are_bad_input);
    tcase_add_test(tests, a_failed_run_keeps_its_output);
    tcase_add_test(tests, a_full_disk_is_a_failure);
    tcase_add_test(tests, an_interrupt_leaves_a_summary);
    tcase_add_test(tests, results_do_not_replace_an_input);
    tcase_add_test(tests, only_an_earlier_runs_tables_are_cleared_away);
    tcase_add_test(tests, an_earlier_table_that_is_now_an_input_stays);
    tcase_add_test(tests, no_name_becomes_a_formula);
}
