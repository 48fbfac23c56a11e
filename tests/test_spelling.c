/* Problem files as people save, paste and type them. */
#include "scratch.h"

#include <iconv.h>

#define HEAD \
    "model: shallow-water\nparameters: {g: 1, Fr: 1.2}\ndomain: {left: 0, right: 1, cells: 9}\n"
#define MIDDLE "initial: {h: 1 + sin(pi * x) / 8, u: -1e-2}\nleft: wall\n"
#define RIGHT "right:\n  - u = x'\n  - u = Fr * sqrt(g * h)\n"
#define TIME "time: {end: 0.5}\n"

static brink_solver *solve_file(const char *bytes, size_t size)
{
    write_bytes("p.yaml", bytes, size);
    brink_problem *problem = brink_problem_create();
    ck_assert_msg(brink_problem_read_file(problem, "p.yaml") == BRINK_OK, "%s",
                  brink_problem_message(problem));
    brink_solver *solver = solver_of(problem);
    advance(solver, 0.5);
    return solver;
}

static void assert_clean_result(const char *bytes, size_t size, const char *warning)
{
    static const char clean_text[] = HEAD MIDDLE RIGHT TIME;
    brink_solver *clean = solve_file(clean_text, strlen(clean_text)),
                 *other = solve_file(bytes, size);
    ck_assert_double_eq(largest_difference(clean, other, "q", 1, false), 0);
    if (warning)
        assert_contains(brink_solver_warning(other, 0), warning);
    else
        ck_assert_ptr_null(brink_solver_warning(other, 0));
    brink_solver_destroy(clean);
    brink_solver_destroy(other);
}

static const char *const spellings[] = {
    "```yaml\n" HEAD MIDDLE RIGHT TIME "```\n",
    "\xEF\xBB\xBF" HEAD MIDDLE "right:\r\n  - u = x'\r  - u = Fr * sqrt(g * h)\r\n" TIME "\x1A",
    HEAD MIDDLE "right:\n\t- u = x'\n\t-\tu = Fr * sqrt(g * h)\n" TIME,
    HEAD MIDDLE "right:\n\u00A0\u00A0-\u00A0u = x'\n\u00A0\u00A0- u =\u2009Fr * sqrt(g * "
                "h)\ntime:\u00A0{end\u200B:\u00A00.5}\u00A0\n",
    HEAD MIDDLE "right:\n  • u = x′\n  • “u = Fr × SQRT(g · h)”\n" TIME,
    HEAD "initial: {h: 1 + Sin(PI * x) ÷ 8, u: −1e−2}\nleft: wall\n" RIGHT "time: {end: 5D-1}\n",
    "Model: {Name: Shallow-Water}\nPARAMETERS: {g: 1, Fr: 1.2}\nDomain: {Left: 0, Right: 1, Cells: "
    "9}\n"
    "Initial: {h: 1 + sin(pi * x) / 8, u: -.01}\nLeft: WALL\n" RIGHT
    "Time: {End: 0.5, Method: SSPRK2, Projection: RKNR}\n",
    "# \x8D\xE9\x85 is no letter in Windows-1252\n" HEAD MIDDLE RIGHT TIME,
};

START_TEST(another_spelling_gives_the_same_result)
{
    assert_clean_result(spellings[_i], strlen(spellings[_i]), NULL);
}
END_TEST

START_TEST(another_encoding_gives_the_same_result)
{
    static const char *const encodings[] = {"UTF-16", "UTF-16LE", "UTF-16BE", "UTF-32",
                                            "WINDOWS-1252"};
    char text[] = "title: Écoulement\n" HEAD MIDDLE RIGHT TIME, bytes[4 * sizeof text + 4],
         *from = text, *to = bytes;
    size_t left = strlen(text), room = sizeof bytes;
    iconv_t converter = iconv_open(encodings[_i], "UTF-8");
    ck_assert_uint_eq(iconv(converter, &from, &left, &to, &room), 0);
    iconv_close(converter);
    assert_clean_result(bytes, (size_t)(to - bytes),
                        _i == 4 ? "p.yaml:1: the file is not UTF-8" : NULL);
    ck_assert_int_eq(brink("run", "p.yaml"), 0);
    assert_contains(contents("p.out/summary.json"), "Écoulement");
}
END_TEST

START_TEST(what_is_ambiguous_is_named)
{
    static const char *const cases[][2] = {
        {HEAD MIDDLE RIGHT TIME "Time: {end: 2}\n", ":10: the key 'Time' is also given on line 9"},
        {HEAD MIDDLE RIGHT "time: {end: 1, end: 2}\n", "already given"},
        {HEAD MIDDLE RIGHT "time: {end: 2024-01-02}\n", "is the date"},
        {HEAD MIDDLE RIGHT "time: {end: 01/02/2024}\n", "is the date"},
        {HEAD MIDDLE RIGHT "time: {end: 1,5}\n", "decimals with a point"},
        {HEAD MIDDLE RIGHT "time: {end: 1 000}\n", "separators of thousands"},
        {HEAD MIDDLE RIGHT "time:\n\tend: 1\n", ":10: this is not valid YAML"},
        {HEAD MIDDLE RIGHT "time:\n\tend: 1\n", "with a tab"},
        {HEAD MIDDLE "right:\n  – u = x'\n  – u = Fr\n" TIME, "p.yaml:7: the dash"},
        {HEAD MIDDLE RIGHT "time： {end: 1}\nx: 1\n", "full-width colon"},
    };
    for (int i = 0; i < LENGTH(cases); i++) {
        write_file("p.yaml", cases[i][0]);
        ck_assert_int_eq(brink("check", "p.yaml"), 2);
        assert_contains(contents("stderr"), cases[i][1]);
    }
}
END_TEST

START_TEST(a_decimal_comma_in_a_list_is_doubted)
{
    static const char doubted[] = HEAD MIDDLE RIGHT TIME "define: {unused: max(1, 0,5)}\n";
    static const char plain[] =
        HEAD MIDDLE RIGHT TIME "define: {a: if(x<0.5,1,0), b: min(1,2)}  # 1,2, 3\n";
    assert_clean_result(doubted, strlen(doubted), "p.yaml:10: a comma between digits");
    assert_clean_result(plain, strlen(plain), NULL);
}
END_TEST

START_TEST(a_pasted_minus_that_starts_a_line_is_no_list_mark)
{
    for (int dash = 0; dash < 2; dash++) {
        const char *text = format(HEAD MIDDLE TIME "right:\n  %s u = 0.1\n", dash ? "–" : "−");
        brink_solver *solver = solve_file(text, strlen(text));
        assert_near(at_end(solver, BRINK_RIGHT, "u"), -0.1, 1e-15);
        ck_assert_int_eq(brink_solver_warning(solver, 0) != NULL, dash);
        brink_solver_destroy(solver);
    }
}
END_TEST

START_TEST(a_setting_is_as_free_as_the_file)
{
    brink_solver *solver =
        start("lock-release", WITH("Domain.CELLS=7", "Parameters.Fr=2", "parameters.fr=1"));
    ck_assert_uint_eq(brink_solver_cells(solver), 7);
    assert_near(at_end(solver, BRINK_RIGHT, "speed"), 1, 1e-14);
    assert_contains(brink_solver_warning(solver, 0),
                    "nothing uses the parameter 'fr'; did you mean 'Fr'?");
    brink_solver_destroy(solver);
}
END_TEST

START_TEST(the_users_names_keep_their_case)
{
    brink_solver *solver =
        solve("model: {variables: [Level], flux: [A * Level]}\nparameters: {A: 1, a: 2}\n"
              "domain: {left: 0, right: 1, cells: 9}\ninitial: {Level: a}\nleft: [Level = "
              "a]\nright: open\n"
              "time: {end: 1, method: {a: [[0]], B: [1]}}\noutput: {gauges: {Mid: 0.5, MID: 0.6}}",
              NULL);
    assert_near(at_end(solver, BRINK_RIGHT, "Level"), 2, 1e-14);
    brink_solver_destroy(solver);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, scratch_enter, scratch_leave);
    tcase_add_loop_test(tests, another_spelling_gives_the_same_result, 0, LENGTH(spellings));
    tcase_add_loop_test(tests, another_encoding_gives_the_same_result, 0, 5);
    tcase_add_test(tests, what_is_ambiguous_is_named);
    tcase_add_test(tests, a_decimal_comma_in_a_list_is_doubted);
    tcase_add_test(tests, a_pasted_minus_that_starts_a_line_is_no_list_mark);
    tcase_add_test(tests, a_setting_is_as_free_as_the_file);
    tcase_add_test(tests, the_users_names_keep_their_case);
}
