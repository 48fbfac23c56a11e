/* Doubles as decimal text. Printing and reading back through the C library takes microseconds,
 * which would be most of a run with many outputs, so common magnitudes are done in exact integers.
 */
#include "core/text.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FEWEST_DIGITS = 15, MOST_DIGITS = 17 };

#ifdef __SIZEOF_INT128__
__extension__ typedef unsigned __int128 Wide;

/* Up to the 27th. */
static uint64_t power_of_five(int exponent)
{
    static const uint64_t low[] = {1, 5, 25, 125, 625, 3125, 15625},
                          high[] = {1, 78125, 6103515625, 476837158203125};
    return low[exponent % 7] * high[exponent / 7];
}

/* As %g would: `count` digits, of which the first stands for 10^exponent, and -100 < exponent <
 * count. */
static void spell(uint64_t value, int count, int exponent, char *text)
{
    enum { HALF = 9 }; /* the halves' divisions do not wait for each other */
    char all[2 * HALF];
    uint32_t high = (uint32_t)(value / 1000000000), low = (uint32_t)(value % 1000000000);
    for (int i = HALF - 1; i >= 0; i--, high /= 10, low /= 10)
        all[i] = (char)('0' + high % 10), all[HALF + i] = (char)('0' + low % 10);
    const char *digits = all + sizeof all - count;
    const int whole = exponent < -4 ? 1 : exponent + 1; /* digits before the point */
    while (count > whole && digits[count - 1] == '0') count--;
    if (whole <= 0) *text++ = '0';
    for (int i = whole < 0 ? whole : 0; i < count; i++) {
        if (i == whole) *text++ = '.';
        *text++ = (char)(i < 0 ? '0' : digits[i]);
    }
    if (exponent < -4) {
        *text++ = 'e', *text++ = '-';
        *text++ = (char)('0' + -exponent / 10), *text++ = (char)('0' + -exponent % 10);
    }
    *text = '\0';
}

/* With size = m 2^e, size 10^k is m 5^k over a power of two, and an ulp is 5^k on that scale. */
static bool spell_exactly(double size, char *text)
{
    if (!(size > 1e-10 && size < 1e14)) return false;
    int binary = 0;
    const uint64_t m = (uint64_t)(frexp(size, &binary) * 0x1p53);
    const int exponent = (int)floor(log10(size));
    for (int count = FEWEST_DIGITS; count <= MOST_DIGITS; count++) {
        const int k = count - 1 - exponent, shift = DBL_MANT_DIG - binary - k;
        const uint64_t ulp = power_of_five(k), least = power_of_five(count - 1) << (count - 1);
        const Wide exact = (Wide)m * ulp, half = (Wide)1 << (shift - 1);
        const uint64_t digits = (uint64_t)((exact + half) >> shift);
        const Wide rounded = (Wide)digits << shift;
        const Wide miss = rounded > exact ? rounded - exact : exact - rounded;
        /* Ties, and the uneven spacing at a power of ten or of two, are left to the library. */
        if (miss == half || (exact >> shift) < least || digits >= 10 * least ||
            (miss > 0 && m == UINT64_C(1) << 52))
            return false;
        if (2 * miss > ulp) continue;
        spell(digits, count, exponent, text);
        return true;
    }
    return false;
}
#else
static bool spell_exactly(double size, char *text)
{
    (void)size, (void)text;
    return false;
}
#endif

NumberText number_text(double value)
{
    if (value == 0) return (NumberText){"0"}; /* and never -0 */
    NumberText number = {"-"};
    if (spell_exactly(fabs(value), number.text + (value < 0))) return number;
    for (int digits = FEWEST_DIGITS; digits <= MOST_DIGITS; digits++) {
        (void)snprintf(number.text, sizeof number.text, "%.*g", digits, value);
        if (strtod(number.text, NULL) == value) break;
    }
    return number;
}

double number_tidy(double value)
{
    char text[32];
    (void)snprintf(text, sizeof text, "%.15g", value);
    const double tidy = strtod(text, NULL);
    return fabs(tidy - value) <= DBL_EPSILON * fabs(value) ? tidy : value;
}
