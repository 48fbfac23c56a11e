/* brink plot. An SVG shows what a picture says, and a kept script what it was drawn from. */
#include "scratch.h"

#include <glob.h>
#include <unistd.h>

#define COARSE "-q", "-o", "out", "--set", "domain.cells=20"

static void assert_says(const char *picture, const char *const *texts)
{
    for (; *texts; texts++)
        ck_assert_msg(strstr(contents(picture), *texts), "%s lacks '%s'", picture, *texts);
}

static int count_in(const char *path, const char *part, size_t length)
{
    size_t size = 0;
    int count = 0;
    char *bytes = read_bytes(path, &size);
    for (size_t i = 0; i + length <= size; i++) count += memcmp(bytes + i, part, length) == 0;
    free(bytes);
    return count;
}

START_TEST(a_flood_is_drawn_with_its_bed_and_switches)
{
    ck_assert_int_eq(brink("run", PROBLEM("flood"), COARSE), 0);
    ck_assert_int_eq(brink("plot", "out", "--format", "svg"), 0);
    assert_says("out/profiles.svg", WITH("A flood over a weir", "position x", "surface level eta",
                                         ">bed<", "t = 14400"));
    assert_says("out/diagram.svg", WITH("position x", "time t", "depth h", "right end"));
    assert_says("out/ends.svg", WITH("time t", "discharge per unit width q", "right: subcritical"));
    assert_says("out/gauges.svg", WITH("bridge", "right: subcritical"));
    ck_assert_int_eq(count_in("out/animation.gif", "\x21\xF9\x04", 3), 9); /* one for each frame */
}
END_TEST

START_TEST(pictures_hold_the_results_and_the_exact_solution)
{
    ck_assert_int_eq(brink("run", PROBLEM("semi-infinite-lock"), COARSE), 0);
    ck_assert_int_eq(brink("plot", "out", "-o", "a/b", "--scripts", "--variable", "u"), 0);
    ck_assert_int_eq(count_in("a/b/profiles.png", "\x89PNG", 4), 1);
    const double x = csv_value("out/fields.csv", -1, "x"), h = csv_value("out/fields.csv", -1, "h");
    assert_says("a/b/profiles.gp",
                WITH(format("%.10g %.10g", x, h), format("%.10g 0.390625", x), "\"exact\""));
    assert_says("a/b/diagram.gp",
                WITH("velocity u", format("%.10g 2 ", csv_value("out/ends.csv", -1, "x"))));
    ck_assert(!exists("out/profiles.png"));
}
END_TEST

START_TEST(many_outputs_are_thinned_but_keep_the_last)
{
    ck_assert_int_eq(brink("run", PROBLEM("lock-release"), COARSE, "--set", "output.every=0.0137"),
                     0);
    ck_assert_int_eq(brink("plot", "out", "--format", "svg"), 0);
    assert_says("out/profiles.svg", WITH(">t = 0<", ">t = 10<"));
    ck_assert_int_eq(count_in("out/profiles.svg", ">t = ", 5), 11);
}
END_TEST

START_TEST(studies_are_drawn)
{
    ck_assert_int_eq(brink("converge", PROBLEM("simple-wave"), "-o", "out", "--cells", "40,80"), 0);
    ck_assert_int_eq(brink("compare", PROBLEM("projection-1"), "-o", "out", "--steps", "50,100"),
                     0);
    ck_assert_int_eq(brink("stability", PROBLEM("closures"), "-o", "out"), 0);
    ck_assert_int_eq(brink("run", PROBLEM("projection-1"), "-o", "out"), 0);
    ck_assert_int_eq(brink("sweep", PROBLEM("lock-release"), COARSE, "--vary",
                           "right={front: 1},[u = 0] # 100%s", "parameters.g=1,2"),
                     0);
    ck_assert_int_eq(brink("plot", "out", "--format", "svg"), 0);
    assert_says("out/converge.svg", WITH(">cells<", ">error<", "h: order 2.0"));
    assert_says("out/compare.svg", WITH(">steps<", "differential error", "rknr-explicit"));
    assert_says("out/spectrum.svg", WITH("real part", "imaginary part"));
    assert_says("out/states.svg", WITH("time t", ">exact<"));
    assert_says("out/sweep.svg", WITH("right_x", "g = 2", "{front: 1}", "100%s"));
}
END_TEST

START_TEST(a_title_a_name_and_a_path_stay_text)
{
    static const char directory[] = "it's \"a\" `touch b` | $(touch c)";
    write_file(
        "p.yaml",
        "title: \"a\\\"; system('touch d'); `touch e` @x $1 <b>&\\\\ x_1^2 %s\\n!touch f\\n\\\\\"\n"
        "model: burgers\ndomain: {left: 0, right: 1, cells: 5}\ninitial: {u: x}\nleft: "
        "open\nright: open\n"
        "time: {end: 1}\noutput: {gauges: {\"=`touch g`\\nEND\\n!touch h\": 0.5}}\n");
    ck_assert_int_eq(brink("run", "p.yaml", "-o", directory), 0);
    ck_assert_int_eq(brink("plot", directory, "--format", "svg"), 0);
    assert_says(format("%s/gauges.svg", directory),
                WITH("a\"; system('touch d'); `touch e` @x $1 &lt;b>&amp;\\ x_1^2 %s !touch f \\",
                     ">=`touch g` END !touch h<"));
    glob_t found;
    ck_assert_int_eq(glob("?", 0, NULL, &found), GLOB_NOMATCH);
}
END_TEST

/* tests/stored/results-1 is from before checkpoints, NetCDF and the exact solution's table. */
START_TEST(stored_and_unfinished_results_are_drawn)
{
    copy_directory(SOURCE_ROOT "/tests/stored/results-1", "out");
    ck_assert_int_eq(brink("plot", "out", "--format", "svg"), 0);
    assert_says("out/ends.svg", WITH("Dam break over a barrier", "right: blocked"));
    size_t size = 0;
    char *bytes = read_bytes("out/fields.csv", &size);
    write_bytes("out/fields.csv", bytes, size - 100);
    free(bytes);
    ck_assert_int_eq(unlink("out/summary.json"), 0);
    ck_assert_int_eq(brink("plot", "out", "--format", "svg"), 0);
    assert_says("out/profiles.svg", WITH("(unfinished)", "t = 0.5"));
    ck_assert(!strstr(contents("out/profiles.svg"), ">t = 1<"));
}
END_TEST

START_TEST(what_cannot_be_drawn_is_said)
{
    ck_assert_int_eq(brink("plot", "absent"), 2);
    assert_contains(contents("stderr"), "no results");
    ck_assert_int_eq(brink("run", PROBLEM("piston"), COARSE), 0);
    ck_assert_int_eq(brink("plot", "out", "--format", "pdf"), 2);
    ck_assert_int_eq(brink("plot", "out", "--variable", "H"), 2);
    assert_contains(contents("stderr"), "did you mean 'h'");
    ck_assert_int_eq(wait_for(spawn("env", WITH("PATH=/absent", brink_path(), "plot", "out"))), 1);
    assert_contains(contents("stderr"), "cannot start gnuplot");
    write_file("out/fields.csv", "t,x,h\n0,1\n");
    ck_assert_int_eq(brink("plot", "out"), 2);
    assert_contains(contents("stderr"), "fields.csv:2:");
    write_file("out/fields.csv", "t,x,h\n0,0,1\n0,\"1,1\n1,0,1\n1,1,1\n");
    ck_assert_int_eq(brink("plot", "out"), 2);
    assert_contains(contents("stderr"), "fields.csv:3: a quote");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, scratch_enter, scratch_leave);
    tcase_add_test(tests, a_flood_is_drawn_with_its_bed_and_switches);
    tcase_add_test(tests, pictures_hold_the_results_and_the_exact_solution);
    tcase_add_test(tests, many_outputs_are_thinned_but_keep_the_last);
    tcase_add_test(tests, studies_are_drawn);
    tcase_add_test(tests, a_title_a_name_and_a_path_stay_text);
    tcase_add_test(tests, stored_and_unfinished_results_are_drawn);
    tcase_add_test(tests, what_cannot_be_drawn_is_said);
}
