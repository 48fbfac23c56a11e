#include "core/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static void append(Error *error, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));

static void append(Error *error, const char *format, va_list arguments)
{
    const size_t used = strlen(error->message);
    (void)vsnprintf(error->message + used, sizeof error->message - used, format, arguments);
}

static void begin(Error *error, Origin origin)
{
    error->message[0] = '\0';
    if (origin.file) error_append(error, "%s:%d: ", origin.file, origin.line);
    if (origin.override) error_append(error, "(as set by %s) ", origin.override);
}

void error_append(Error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    append(error, format, arguments);
    va_end(arguments);
}

void error_format(Error *error, Origin origin, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    begin(error, origin);
    append(error, format, arguments);
    va_end(arguments);
}

void error_prepend(Error *error, Origin origin, const char *format, ...)
{
    const Error cause = *error;
    va_list arguments;
    va_start(arguments, format);
    begin(error, origin);
    append(error, format, arguments);
    va_end(arguments);
    error_append(error, "%s", cause.message);
}
