/* Doubles as text, against the C library. */
#include "support.h"

#include "core/text.h"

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

void add_tests(TCase *tests)
{
    tcase_add_test(tests, numbers_read_back_and_stay_short);
    tcase_add_test(tests, numbers_are_spelt_as_the_c_library_would);
    tcase_add_test(tests, numbers_are_read_as_the_c_library_would);
}
