/* Doubles as decimal text. Printing and reading back through the C library takes microseconds,
 * which would be most of a run with many outputs, so common magnitudes are done in exact integers.
 */
#include "core/text.h"

#include <ctype.h>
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

enum { HIGHEST_POWER = 27 }; /* of five, in 64 bits */

static uint64_t power_of_five(int exponent)
{
    static const uint64_t low[] = {1, 5, 25, 125, 625, 3125, 15625, 78125},
                          high[] = {1, 390625, 152587890625, 59604644775390625};
    return low[exponent & 7] * high[exponent >> 3];
}

/* ---- Writing ---- */

/* No division waits for more than two others. */
static void spell_eight(uint32_t value, char *digits)
{
    const uint32_t high = value / 10000, low = value % 10000;
    const uint32_t pairs[] = {high / 100, high % 100, low / 100, low % 100};
    for (int i = 0; i < 4; i++, digits += 2)
        digits[0] = (char)('0' + pairs[i] / 10), digits[1] = (char)('0' + pairs[i] % 10);
}

/* As %g would: 17 digits, of which the first stands for 10^exponent, and -100 < exponent < 14. */
static void spell(uint64_t value, int exponent, char *text)
{
    char digits[2 * MOST_DIGITS] = {(char)('0' + value / 10000000000000000)};
    spell_eight((uint32_t)(value / 100000000 % 100000000), digits + 1);
    spell_eight((uint32_t)(value % 100000000), digits + 9);
    const int whole = exponent < -4 ? 1 : exponent + 1; /* digits before the point */
    int count = MOST_DIGITS;
    while (count > whole && digits[count - 1] == '0') count--;
    if (whole <= 0) {
        memcpy(text, "0.000", sizeof "0.000");
        memcpy(text + 2 - whole, digits, MOST_DIGITS);
        text += 2 - whole + count;
    } else {
        memcpy(text, digits, MOST_DIGITS);
        text[whole] = '.';
        memcpy(text + whole + 1, digits + whole, MOST_DIGITS - 1);
        text += count + (count > whole);
    }
    if (exponent < -4) {
        *text++ = 'e', *text++ = '-';
        *text++ = (char)('0' + -exponent / 10), *text++ = (char)('0' + -exponent % 10);
    }
    *text = '\0';
}

/* With size = m 2^e, size 10^k is m 5^k over a power of two, and an ulp is 5^k on that scale. */
typedef struct Scaled {
    Wide exact;
    uint64_t ulp;
    int shift;
} Scaled;

static Scaled scale_by_ten(uint64_t m, int e, int k)
{
    return (Scaled){(Wide)m * power_of_five(k), power_of_five(k), -e - k};
}

static bool spell_exactly(double size, char *text)
{
    const uint64_t leading_bit = UINT64_C(1) << 52, too_long = 100000000000000000;
    if (!(size > 1e-10 && size < 1e14)) return false;
    uint64_t bits = 0;
    memcpy(&bits, &size, sizeof bits);
    const uint64_t m = leading_bit | (bits & (leading_bit - 1));
    const int e = (int)(bits >> 52) - 1075;
    int exponent = (int)((e + 52) * (M_LN2 / M_LN10) + 100) - 100; /* or one more */
    Scaled scaled = scale_by_ten(m, e, MOST_DIGITS - 1 - exponent);
    if (scaled.exact >> scaled.shift >= too_long)
        scaled = scale_by_ten(m, e, MOST_DIGITS - 1 - ++exponent);
#pragma GCC unroll 3 /* which makes each divisor a constant */
    for (uint64_t unit = 100; unit > 0; unit /= 10) {
        const Wide half = (Wide)unit << (scaled.shift - 1);
        const uint64_t digits = (uint64_t)((scaled.exact + half) >> scaled.shift) / unit * unit;
        const Wide rounded = (Wide)digits << scaled.shift;
        const Wide miss = rounded > scaled.exact ? rounded - scaled.exact : scaled.exact - rounded;
        /* Ties, and the uneven spacing at a power of ten or of two, are left to the library. */
        if (miss == half || digits >= too_long || (miss > 0 && m == leading_bit)) return false;
        if (2 * miss > scaled.ulp) continue;
        spell(digits, exponent, text);
        return true;
    }
    return false;
}

/* ---- Reading ---- */

/* digits / 10^places. The quotient has at least 62 bits, the last of which records any remainder,
 * so that the one rounding is the right one. */
static double divide_by_ten(uint64_t digits, int places)
{
    const uint64_t divisor = power_of_five(places);
    const int shift = 62 + __builtin_clzll(digits) - __builtin_clzll(divisor);
    const Wide dividend = (Wide)digits << shift;
    const int64_t quotient = (int64_t)(dividend / divisor);
    const uint64_t bits = (uint64_t)(1023 - shift - places) << 52;
    double power_of_two = 0;
    memcpy(&power_of_two, &bits, sizeof bits);
    return power_of_two * (double)(quotient | ((Wide)quotient * divisor != dividend));
}

/* Stops short of a digit that would not fit. */
static const char *take_digits(const char *text, uint64_t *digits)
{
    uint64_t value = *digits;
    for (; isdigit((unsigned char)*text) && value < 10000000000000000; text++)
        value = 10 * value + (uint64_t)(*text - '0');
    *digits = value;
    return text;
}

/* Only the forms that `spell` writes. */
static bool read_exactly(const char *text, double *size)
{
    uint64_t digits = 0;
    if (!isdigit((unsigned char)*text)) return false;
    const char *point = take_digits(text, &digits);
    text = *point == '.' ? take_digits(point + 1, &digits) : point;
    long places = text > point ? text - point - 1 : 0;
    if (text[0] == 'e' && text[1] == '-' && isdigit((unsigned char)text[2]) &&
        isdigit((unsigned char)text[3]))
        places += 10 * (text[2] - '0') + (text[3] - '0'), text += 4;
    if (*text || places > HIGHEST_POWER) return false;
    *size = digits ? divide_by_ten(digits, (int)places) : 0;
    return true;
}
#else
static bool spell_exactly(double size, char *text)
{
    (void)size, (void)text;
    return false;
}

static bool read_exactly(const char *text, double *size)
{
    (void)text, (void)size;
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

double number_of_text(const char *text)
{
    const bool negative = *text == '-';
    double value = 0;
    if (read_exactly(text + negative, &value)) return negative ? -value : value;
    char *end = NULL;
    value = strtod(text, &end);
    return *end || end == text ? NAN : value;
}

double number_tidy(double value)
{
    char text[32];
    (void)snprintf(text, sizeof text, "%.15g", value);
    const double tidy = strtod(text, NULL);
    return fabs(tidy - value) <= DBL_EPSILON * fabs(value) ? tidy : value;
}
