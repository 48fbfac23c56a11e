#include "io/csv.h"

#include "core/text.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

Status write_failed(const char *path, Error *error)
{
    error_format(error, NOWHERE, "%s: cannot write it: %s", path, strerror(errno));
    return BRINK_IO_ERROR;
}

Status directory_make(Arena *arena, const char *path, Error *error)
{
    char *prefix = arena_print(arena, "%s/", path);
    if (!prefix) return NO_MEMORY(error);
    bool made = *path != '\0';
    errno = ENOENT;
    for (char *slash = strchr(prefix + 1, '/'); made && slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        made = mkdir(prefix, 0777) == 0 || errno == EEXIST;
        *slash = '/';
    }
    if (made && access(prefix, W_OK | X_OK) == 0) return BRINK_OK;
    return BAD_INPUT(error, NOWHERE, "%s: cannot keep results there: %s; choose another directory",
                     path, strerror(errno));
}

Status csv_open(Csv *csv, Arena *arena, const char *directory, const char *name, Error *error)
{
    *csv = (Csv){.path = arena_print(arena, "%s/%s", directory, name)};
    if (!csv->path) return NO_MEMORY(error);
    csv->file = fopen(csv->path, "w");
    return csv->file ? BRINK_OK : write_failed(csv->path, error);
}

static void put(Csv *csv, const char *text)
{
    if (csv->in_row) (void)putc(',', csv->file);
    csv->in_row = true;
    (void)fputs(text, csv->file);
}

void csv_text(Csv *csv, const char *text)
{
    if (!strpbrk(text, ",\"\r\n")) {
        put(csv, text);
        return;
    }
    put(csv, "\"");
    for (; *text; text++) {
        if (*text == '"') (void)putc('"', csv->file);
        (void)putc(*text, csv->file);
    }
    (void)putc('"', csv->file);
}

void csv_texts(Csv *csv, const char *const *texts)
{
    for (; *texts; texts++) csv_text(csv, *texts);
}

void csv_number(Csv *csv, double value)
{
    put(csv, number_text(value).text);
}

void csv_numbers(Csv *csv, const double *values, int count)
{
    for (int i = 0; i < count; i++) csv_number(csv, values[i]);
}

void csv_end_row(Csv *csv)
{
    (void)putc('\n', csv->file);
    csv->in_row = false;
}

Status csv_flush(Csv *csv, Error *error)
{
    if (!csv->file || (fflush(csv->file) == 0 && !ferror(csv->file))) return BRINK_OK;
    return write_failed(csv->path, error);
}

Status csv_close(Csv *csv, Error *error)
{
    if (!csv->file) return BRINK_OK;
    const Status flushed = csv_flush(csv, error);
    const bool closed = fclose(csv->file) == 0;
    csv->file = NULL;
    return flushed || closed ? flushed : write_failed(csv->path, error);
}
