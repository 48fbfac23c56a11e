/* Statuses and the messages that go with them. */
#ifndef BRINK_CORE_ERROR_H
#define BRINK_CORE_ERROR_H

#include "brink.h"

#define PRINTF_LIKE(position) __attribute__((format(printf, position, (position) + 1)))
#define COUNT_OF(array) ((int)(sizeof(array) / sizeof *(array)))

typedef brink_status Status;

/* Where a piece of input was written. */
typedef struct Origin {
    const char *file;     /* NULL for what the library or a callback supplied */
    int line;             /* from 1 */
    const char *override; /* the key, if the value was set after the file was read */
} Origin;

typedef struct Error {
    char message[2048];
} Error;

void error_format(Error *error, Origin origin, const char *format, ...) PRINTF_LIKE(3);
void error_prepend(Error *error, Origin origin, const char *format, ...) PRINTF_LIKE(3);
void error_append(Error *error, const char *format, ...) PRINTF_LIKE(2);

#define NOWHERE ((Origin){0})

/* Each writes the message and has the status as its value. */
#define BAD_INPUT(error, origin, ...) \
    (error_format(error, origin, __VA_ARGS__), (Status)BRINK_BAD_INPUT)
#define FAILED(error, ...) (error_format(error, NOWHERE, __VA_ARGS__), (Status)BRINK_FAILED)
#define NO_MEMORY(error) (error_format(error, NOWHERE, "out of memory"), (Status)BRINK_NO_MEMORY)

#define TRY(call)                              \
    do {                                       \
        const Status tried_ = (call);          \
        if (tried_ != BRINK_OK) return tried_; \
    } while (0)

#endif
