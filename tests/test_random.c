/* Random channels between random named ends must run to the end, keep a depth that is not negative,
 * and account for their water. BRINK_SEEDS=5000 tries more of them. */
#include "support.h"

#include <stdint.h>

static uint64_t state;

static double uniform(double low, double high)
{
    state = state * 6364136223846793005U + 1442695040888963407U;
    return low + (high - low) * (double)(state >> 11) / 0x1p53;
}

static bool chance(double probability)
{
    return uniform(0, 1) < probability;
}

static double random_depth(void)
{
    return chance(0.3) ? 0 : chance(0.2) ? pow(10, uniform(-9, -1)) : uniform(0.05, 2);
}

static double random_velocity(void)
{
    return chance(0.3) ? 0 : uniform(-6, 6);
}

static const char *in_pieces(double (*value)(void))
{
    const double first = uniform(0, 5), second = uniform(5, 10), a = value(), b = value(),
                 c = value();
    return format("if(x < %.3g, %.3g, if(x < %.3g, %.3g, %.3g))", first, a, second, b, c);
}

/* A constant, a wave, or a jump. */
static const char *signal_up_to(double most)
{
    const double a = chance(0.15) ? 0 : uniform(0, most), b = uniform(0, most),
                 when = uniform(0.5, 3);
    if (chance(0.6)) return format("%.3g", a);
    return chance(0.5) ? format("%.3g * sin(%.3g * t)^2", b, when)
                       : format("if(t < %.3g, %.3g, %.3g)", when, a, b);
}

static const char *random_end(bool friction)
{
    const int kind = (int)uniform(0, friction ? 12 : 11);
    const char *first = signal_up_to(2);
    const double second = uniform(0.05, 1.5);
    switch (kind) {
    case 0: return "wall";
    case 1: return "open";
    case 2: return format("{weir: %.3g}", second - 0.05);
    case 3:
        return format("{weir: %.3g, tailwater: %s, coefficient: %.3g}", second, first,
                      uniform(0.7, 1.2));
    case 4: return format("{inflow: %s}", first);
    case 5: return format("{inflow: %s, depth: %.3g}", first, second / 2);
    case 6: return format("{inflow: %s - %.3g}", first, second);
    case 7: return format("{depth: %s}", first);
    case 8: return format("{level: %s - 0.3}", first);
    case 9: return format("{rating: %.3g * h^%.2g}", 3 * second, uniform(1, 2.5));
    case 10: return format("{front: %.3g}", 0.5 + second);
    default: return format("{normal: %.3g}", pow(10, -3 * second));
    }
}

static const char *random_bed(void)
{
    const double slope = uniform(-0.1, 0.1), height = uniform(-0.6, 0.6), place = uniform(0, 10);
    if (chance(0.3)) return "";
    if (chance(0.3))
        return format(", bed: %.3g * (x - 5) + %.3g * (x > %.3g)", slope, height, place);
    return format(", bed: %.3g * (x - 5) + %.3g * sin(%.3g * x)", slope, height, place / 4);
}

static const char *random_problem(int seed)
{
    state = (uint64_t)seed * 0x9E3779B97F4A7C15U;
    const bool friction = chance(0.5), tracer = chance(0.3);
    const char *text = format("model: {name: shallow-water, tracer: %d%s", tracer, random_bed());
    if (friction)
        text = chance(0.7) ? format("%s, manning: %.3g", text, uniform(0.01, 0.1))
                           : format("%s, chezy: 30", text);
    if (chance(0.2)) text = format("%s, rain: %.3g", text, pow(10, uniform(-6, -2)));
    text = format("%s}\ndomain: {left: 0, right: 10, cells: %d", text, (int)uniform(5, 80));
    text = format("%s%s}\n", text, chance(0.15) ? ", spacing: 1 + x / 4" : "");
    text = format("%sinitial: {h: %s", text, in_pieces(random_depth));
    text = format("%s, u: %s%s}\n", text, in_pieces(random_velocity), tracer ? ", phi: 2" : "");
    text = format("%sleft: %s\n", text, random_end(friction));
    text = format("%sright: %s\n", text, random_end(friction));
    return format("%stime: {end: 6, method: %s}\n", text, chance(0.8) ? "ssprk2" : "ssprk3");
}

static bool depths_are_sound(brink_solver *solver)
{
    double *h = field(solver, "h");
    bool sound = at_end(solver, BRINK_LEFT, "h") >= 0 && at_end(solver, BRINK_RIGHT, "h") >= 0;
    for (size_t j = 0; j < brink_solver_cells(solver); j++) sound = sound && h[j] >= 0;
    free(h);
    return sound;
}

START_TEST(a_random_channel_runs_soundly)
{
    char text[2048];
    (void)snprintf(text, sizeof text, "%s", random_problem(_i));
    brink_problem *problem = problem_of(text, NULL);
    brink_solver *solver = NULL;
    ck_assert_msg(brink_solver_create(problem, &solver) == BRINK_OK, "%s\n%s",
                  brink_problem_message(problem), text);
    for (int t = 1; t <= 6; t++) {
        ck_assert_msg(brink_solver_advance(solver, t) == BRINK_OK, "%s\n%s",
                      brink_solver_message(solver), text);
        ck_assert_msg(depths_are_sound(solver), "a negative depth\n%s", text);
    }
    const double involved =
        reported(solver, "balance.volume.initial") + reported(solver, "balance.volume.source") +
        reported(solver, "ends.left.volume_in") + reported(solver, "ends.right.volume_in");
    ck_assert_msg(imbalance(solver, "volume") <= 1e-12 * involved, "water is lost\n%s", text);
    /* The data pass at most 12 m2/s. Only a slope that goes on past an open end can add much. */
    const bool endless_slope = strstr(text, "bed") && strstr(text, "open");
    ck_assert_msg(endless_slope || fmax(reported(solver, "ends.left.peak_discharge"),
                                        reported(solver, "ends.right.peak_discharge")) <= 60,
                  "a flood from nowhere\n%s", text);
    ck_assert_msg(
        reported(solver, "ends.left.switches") + reported(solver, "ends.right.switches") <= 100,
        "chatter\n%s", text);
    /* Steps for waves of 40 m/s, far above any that these flows have. */
    const double tries = reported(solver, "steps") + reported(solver, "rejected");
    ck_assert_msg(tries <= 6 * 40 / (0.5 * 10) * 2 * (double)brink_solver_cells(solver),
                  "%.0f steps\n%s", tries, text);
    brink_solver_destroy(solver);
    brink_problem_destroy(problem);
}
END_TEST

void add_tests(TCase *tests)
{
    const char *seeds = getenv("BRINK_SEEDS");
    tcase_add_loop_test(tests, a_random_channel_runs_soundly, 0,
                        seeds ? (int)strtol(seeds, NULL, 10) : 200);
}
