#include "expr/lexer.h"

#include "core/error.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Longest first. The second half is what pasting from a paper or a word processor brings. */
static const struct {
    const char *written, *plain;
} symbols[] = {
    {"**", "^"}, {"<=", "<="}, {">=", ">="}, {"==", "=="}, {"!=", "!="}, {"''", "''"}, {"+", "+"},
    {"-", "-"},  {"*", "*"},   {"/", "/"},   {"^", "^"},   {"(", "("},   {")", ")"},   {",", ","},
    {"<", "<"},  {">", ">"},   {"=", "="},   {"'", "'"},   {"−", "-"},   {"–", "-"},   {"×", "*"},
    {"·", "*"},  {"⋅", "*"},   {"≤", "<="},  {"≥", ">="},  {"≠", "!="},  {"′", "'"},   {"’", "'"},
    {"″", "''"}, {"²", "²"},   {"³", "³"},
};

static bool starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* The bytes of a letter, underscore or Greek letter at the start of the text; 0 if there is none.
 */
static int letter_length(const char *text)
{
    const unsigned char c = (unsigned char)text[0];
    if ((c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_') return 1;
    return (c == 0xCE || c == 0xCF) && text[1] ? 2 : 0;
}

static const char *skip_space(const char *text)
{
    static const char no_break_space[] = "\xC2\xA0";
    for (;;) {
        text += strspn(text, " \t\r\n");
        if (!starts_with(text, no_break_space)) return text;
        text += strlen(no_break_space);
    }
}

static const char *skip_digits(const char *text)
{
    while (is_digit(*text)) text++;
    return text;
}

/* Decimal numbers only, where strtod alone would take hexadecimal too. */
static const char *number_end(const char *text)
{
    text = skip_digits(text);
    if (*text == '.') text = skip_digits(text + 1);
    if (*text != 'e' && *text != 'E') return text;
    const char *exponent = text + 1 + (text[1] == '+' || text[1] == '-');
    return is_digit(*exponent) ? skip_digits(exponent) : text;
}

static Token make_token(TokenKind kind, const char *start, const char *end)
{
    Token token = {.kind = kind, .start = start, .end = end};
    (void)snprintf(token.text, sizeof token.text, "%.*s", (int)(end - start), start);
    if (kind == TOKEN_NAME && end - start >= MAX_NAME) token.kind = TOKEN_BAD;
    return token;
}

Token lexer_next(const char *text)
{
    const char *start = skip_space(text), *end = start;
    if (!*start) return make_token(TOKEN_END, start, start);
    if (is_digit(*start) || (*start == '.' && is_digit(start[1]))) {
        Token token = make_token(TOKEN_NUMBER, start, number_end(start));
        token.number = strtod(start, NULL);
        return token;
    }
    if (letter_length(start)) {
        while (letter_length(end) || is_digit(*end)) end += is_digit(*end) ? 1 : letter_length(end);
        return make_token(TOKEN_NAME, start, end);
    }
    for (int i = 0; i < COUNT_OF(symbols); i++) {
        if (!starts_with(start, symbols[i].written)) continue;
        Token token = make_token(TOKEN_SYMBOL, start, start + strlen(symbols[i].written));
        (void)snprintf(token.text, sizeof token.text, "%s", symbols[i].plain);
        return token;
    }
    for (end++; ((unsigned char)*end & 0xC0) == 0x80;) end++; /* the whole UTF-8 character */
    return make_token(TOKEN_BAD, start, end);
}

bool lexer_is_name(const char *text)
{
    const Token token = lexer_next(text);
    return token.kind == TOKEN_NAME && token.start == text && !*token.end;
}
