/* The shared-storage vector and the small linear algebra. */
#include "support.h"

#include "core/dense.h"
#include "core/text.h"
#include "core/vector.h"
#include "expr/block.h"
#include "expr/program.h"

enum { SIZE = 37, VECTORS = 6 };

static unsigned next_random(unsigned *seed)
{
    *seed = *seed * 1664525U + 1013904223U;
    return *seed >> 16;
}

/* Random operations, aliased in every way, must do what they do on plain arrays. */
START_TEST(sharing_storage_never_shows)
{
    Arena arena = {0};
    N_Vector v[VECTORS] = {vector_create(&arena, sundials_context(&arena), SIZE, (Isa)_i)};
    double plain[VECTORS][SIZE] = {{0}};
    for (int k = 1; k < VECTORS; k++) v[k] = vector_clone(&arena, v[0]);
    unsigned seed = 1;
    for (int round = 0; round < 3000; round++) {
        const unsigned operation = next_random(&seed) % 6, poked = next_random(&seed) % SIZE;
        const unsigned x = next_random(&seed) % VECTORS, y = next_random(&seed) % VECTORS;
        const unsigned z = next_random(&seed) % VECTORS, w = (z + 1) % VECTORS;
        if (operation == 0) N_VScale(1, v[x], v[z]);
        if (operation == 1) N_VConst(0, v[z]);
        if (operation == 2) N_VLinearSum(0.5, v[x], -0.25, v[y], v[z]);
        if (operation == 3) N_VAddConst(v[x], 1, v[z]);
        if (operation == 4) N_VGetArrayPointer(v[z])[poked] = round;
        if (operation == 5)
            N_VLinearCombination(5, (double[]){0.5, 0.25, 0, -1, 0.5},
                                 (N_Vector[]){v[x], v[w], v[w], v[w], v[w]}, v[z]);
        for (unsigned i = 0; i < SIZE; i++) {
            const double a = plain[x][i], b = plain[y][i], c = plain[w][i];
            const double results[] = {a,
                                      0,
                                      0.5 * a - 0.25 * b,
                                      a + 1,
                                      i == poked ? round : plain[z][i],
                                      0.5 * a + 0.25 * c - c + 0.5 * c};
            plain[z][i] = results[operation];
        }
        bool same = true;
        for (int k = 0; k < VECTORS; k++)
            for (int i = 0; i < SIZE; i++) same = same && vector_read(v[k])[i] == plain[k][i];
        ck_assert(same);
    }
    arena_release(&arena);
}
END_TEST

START_TEST(norms_follow_their_definitions)
{
    Arena arena = {0};
    N_Vector x = vector_create(&arena, sundials_context(&arena), 2, ISA_PORTABLE);
    N_Vector w = vector_clone(&arena, x);
    memcpy(vector_overwrite(x), (double[]){3, -4}, 2 * sizeof(double));
    ck_assert_double_eq(N_VWL2Norm(x, w), 0);
    N_VConst(2, w);
    ck_assert_double_eq(N_VWL2Norm(x, w), 10);
    assert_near(N_VWrmsNorm(x, w), sqrt(50), 1e-15);
    ck_assert_double_eq(N_VMaxNorm(x), 4);
    ck_assert_double_eq(N_VL1Norm(x), 7);
    ck_assert_double_eq(N_VMin(x), -4);
    ck_assert_double_eq(N_VDotProd(x, w), -2);
    arena_release(&arena);
}
END_TEST

START_TEST(a_badly_scaled_system_is_solved)
{
    const Matrix a = {2, 2, {{10, 1e21}, {1, 1}}};
    double x[2];
    ck_assert(matrix_solve(&a, NULL, (double[]){1e21, 3}, x));
    assert_near(x[0], 2, 1e-15);
    assert_near(x[1], 1, 1e-15);
}
END_TEST

START_TEST(a_dependent_row_is_named)
{
    const Matrix a = {3, 3, {{1, 0, 0}, {0, 0.1, 0.7}, {0, 0.3, 2.1}}};
    bool chosen[3];
    ck_assert_int_ge(matrix_choose_columns(&a, NULL, NULL, 1, chosen), 1);
}
END_TEST

START_TEST(null_rows_are_orthogonal_to_the_rest)
{
    Matrix a = {1, 3, {{1, 2, -2}}};
    ck_assert(matrix_add_null_rows(&a, NULL));
    ck_assert_int_eq(a.rows, 3);
    for (int i = 1; i < 3; i++) {
        assert_near(a.at[i][0] + 2 * a.at[i][1] - 2 * a.at[i][2], 0, 1e-15);
        assert_near(hypot(a.at[i][0], hypot(a.at[i][1], a.at[i][2])), 1, 1e-15);
    }
}
END_TEST

START_TEST(the_spectral_radius_of_an_oscillator_is_its_frequency)
{
    assert_near(matrix_spectral_radius(&(Matrix){2, 2, {{0, 1}, {-1e6, 0}}}), 1000, 30);
    ck_assert_double_eq(matrix_spectral_radius(&(Matrix){2, 2, {{0, 1}, {0, 0}}}), 0);
}
END_TEST

START_TEST(numbers_read_back_and_stay_short)
{
    ck_assert_str_eq(format("%s", number_text(0.1).text), "0.1");
    ck_assert_str_eq(format("%s", number_text(0.1 + 0.2).text), "0.30000000000000004");
    ck_assert_double_eq(number_tidy(3 * 0.1), 0.3);
    ck_assert_double_eq(number_tidy(1.0 / 3), 1.0 / 3);
}
END_TEST

static void assert_spelt_as_by_printf(double value)
{
    char expected[32];
    for (int digits = 15; digits <= 17; digits++) {
        (void)snprintf(expected, sizeof expected, "%.*g", digits, value);
        if (strtod(expected, NULL) == value) break;
    }
    if (strcmp(number_text(value).text, expected) != 0)
        ck_abort_msg("%s is spelt %s", expected, number_text(value).text);
    if (number_of_text(expected) != value) ck_abort_msg("%s is misread", expected);
}

START_TEST(numbers_are_spelt_as_the_c_library_would)
{
    unsigned seed = 7;
    for (int i = 0; i < 300000; i++) {
        double value = next_random(&seed) + 1;
        for (int part = 0; part < i % 4; part++) value = 65536 * value + next_random(&seed);
        const int exponent = (int)(next_random(&seed) % 50);
        assert_spelt_as_by_printf(i % 3 ? value * pow(10, exponent - 35)
                                        : -ldexp(value, 20 - 2 * exponent));
    }
    for (int exponent = -60; exponent < 60; exponent++)
        for (int side = -1; side <= 1; side++) {
            assert_spelt_as_by_printf(nextafter(pow(10, exponent), (1 + side) * pow(10, exponent)));
            assert_spelt_as_by_printf(nextafter(pow(2, exponent), (1 + side) * pow(2, exponent)));
        }
}
END_TEST

/* Any digits, and not only the shortest for a double, must round the same way. */
START_TEST(numbers_are_read_as_the_c_library_would)
{
    static const char *const odd[] = {"9007199254740993",
                                      "9007199254740995",
                                      "4503599627370496.5",
                                      "4503599627370497.5",
                                      "99999999999999999",
                                      "123456789012345678901",
                                      "0.000",
                                      "-0",
                                      "7.",
                                      ".5",
                                      "1e-5",
                                      "1e-100",
                                      "1e+20",
                                      "1.5e-28",
                                      "0x10",
                                      "inf"};
    for (int i = 0; i < LENGTH(odd); i++) ck_assert(number_of_text(odd[i]) == strtod(odd[i], NULL));
    for (const char *const *bad = WITH("", "-", ".", "1e", "1e-", "1.2.3", "1 ", "--1", "left");
         *bad; bad++)
        ck_assert_double_nan(number_of_text(*bad));
    unsigned seed = 11;
    for (int i = 0; i < 300000; i++) {
        char text[40];
        const int count = 2 + i % 19;
        for (int k = 0; k < count; k++) text[k] = (char)('0' + next_random(&seed) % 10);
        text[next_random(&seed) % (unsigned)count] = '.';
        (void)snprintf(text + count, 8, "e-%02d", i % 31);
        if (i % 2) text[count] = '\0';
        if (number_of_text(text) != strtod(text, NULL)) ck_abort_msg("%s is misread", text);
    }
}
END_TEST

/* Every operation, on every pair of awkward values, in a block and alone. */
START_TEST(blocks_carry_nan_as_single_values_do)
{
    static const double awkward[] = {NAN, -INFINITY, -2, 0, 0.5, 2, INFINITY};
    enum { KINDS = LENGTH(awkward), COUNT = KINDS * KINDS * 2 };
    BlockRow rows[MAX_VARIABLES];
    for (int i = 0; i < COUNT; i++)
        rows[0][i] = awkward[i % KINDS], rows[1][i] = awkward[i / KINDS % KINDS],
        rows[2][i] = i < COUNT / 2 ? 7 : NAN;
    for (Op op = OP_ADD; op < OP_COUNT; op++) {
        Arena arena = {0};
        Graph *graph = graph_create(&arena);
        Expr arguments[3] = {EXPR_ZERO};
        for (int k = 0; k < operations[op].arity; k++)
            arguments[k] = expr_input(graph, INPUT_VALUE + k);
        const Expr expr = expr_apply(graph, op, arguments[0], arguments[1], arguments[2]);
        Block *block = block_compile(&arena, graph, &expr, 1, (Hardware){(Isa)_i, 1});
        block_run(block, 0, NULL, rows[0], BLOCK_ROOM, COUNT);
        for (int i = 0; i < COUNT; i++) {
            const double alone = operation_apply(op, rows[0][i], rows[1][i], rows[2][i]),
                         found = block_output(block, 0)[i];
            ck_assert_msg(alone == found || (isnan(alone) && isnan(found)), "operation %d, case %d",
                          op, i);
        }
        arena_release(&arena);
    }
}
END_TEST

static Expr random_polynomial(Graph *graph, int depth, unsigned *seed)
{
    static const Op ops[] = {OP_ADD, OP_SUBTRACT, OP_MULTIPLY, OP_CHAIN, OP_NEGATE, OP_MAX};
    static const double constants[] = {2, -0.5, 1, -1, 4, 0.3, -7, 1024};
    const unsigned choice = next_random(seed) / 8;
    if (depth == 0)
        return choice % 2 ? expr_input(graph, INPUT_VALUE + (int)(choice / 2 % 2))
                          : expr_constant(graph, constants[choice / 2 % LENGTH(constants)]);
    const Op op = ops[choice % LENGTH(ops)];
    const Expr a = random_polynomial(graph, depth - 1, seed);
    if (op == OP_NEGATE) return expr_unary(graph, op, a);
    return expr_binary(graph, op, a, random_polynomial(graph, (int)(choice / 8) % depth, seed));
}

START_TEST(gathering_factors_in_a_block_changes_no_value)
{
    enum { COUNT = 9 };
    static const double values[] = {0.1, -2.0 / 3, 4};
    BlockRow rows[MAX_VARIABLES];
    for (int i = 0; i < COUNT; i++) rows[0][i] = values[i % 3], rows[1][i] = values[i / 3];
    for (unsigned trial = 0, seed = 3; trial < 2000; trial++) {
        Arena arena = {0};
        Graph *graph = graph_create(&arena);
        const Expr expr = random_polynomial(graph, 6, &seed);
        Block *block = block_compile(&arena, graph, &expr, 1, (Hardware){isa_best(), 1});
        Program *program = program_compile(&arena, graph, &expr, 1);
        block_run(block, 0, NULL, rows[0], BLOCK_ROOM, COUNT);
        for (int i = 0; i < COUNT; i++) {
            double inputs[INPUT_COUNT] = {[INPUT_VALUE] = rows[0][i], rows[1][i]}, alone = 0;
            program_run(program, inputs, &alone);
            ck_assert_double_eq(block_output(block, 0)[i], alone);
        }
        arena_release(&arena);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, sharing_storage_never_shows, ISA_PORTABLE, (int)isa_best() + 1);
    tcase_add_test(tests, norms_follow_their_definitions);
    tcase_add_test(tests, a_badly_scaled_system_is_solved);
    tcase_add_test(tests, a_dependent_row_is_named);
    tcase_add_test(tests, null_rows_are_orthogonal_to_the_rest);
    tcase_add_test(tests, the_spectral_radius_of_an_oscillator_is_its_frequency);
    tcase_add_test(tests, gathering_factors_in_a_block_changes_no_value);
    tcase_add_test(tests, numbers_read_back_and_stay_short);
    tcase_add_test(tests, numbers_are_spelt_as_the_c_library_would);
    tcase_add_test(tests, numbers_are_read_as_the_c_library_would);
    tcase_add_loop_test(tests, blocks_carry_nan_as_single_values_do, ISA_PORTABLE,
                        (int)isa_best() + 1);
}
