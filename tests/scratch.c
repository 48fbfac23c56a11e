#include "scratch.h"

#include <fcntl.h>
#include <ftw.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

static char directory[1024];
static char *latest_contents;

void scratch_enter(void)
{
    const char *parent = getenv("TMPDIR");
    (void)snprintf(directory, sizeof directory, "%s/brink-test-XXXXXX", parent ? parent : "/tmp");
    ck_assert(mkdtemp(directory) && chdir(directory) == 0);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status, (void)type, (void)walk;
    return remove(path);
}

void scratch_leave(void)
{
    free(latest_contents);
    latest_contents = NULL;
    ck_assert(chdir("/") == 0 && nftw(directory, remove_entry, 8, FTW_DEPTH | FTW_PHYS) == 0);
}

int spawn_brink(const char *const *arguments)
{
    char *argv[32] = {getenv("BRINK")};
    if (!argv[0]) argv[0] = SOURCE_ROOT "/build/brink";
    for (int i = 0; arguments[i]; i++) argv[i + 1] = (char *)arguments[i];
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_addopen(&files, 1, "stdout", O_WRONLY | O_CREAT | O_TRUNC, 0600);
    posix_spawn_file_actions_addopen(&files, 2, "stderr", O_WRONLY | O_CREAT | O_TRUNC, 0600);
    pid_t process = 0;
    ck_assert_int_eq(posix_spawn(&process, argv[0], &files, NULL, argv, environ), 0);
    posix_spawn_file_actions_destroy(&files);
    return process;
}

int wait_for(int process)
{
    int status = 0;
    ck_assert(waitpid(process, &status, 0) == process && WIFEXITED(status));
    ck_assert_msg(!strstr(contents("stderr"), "Sanitizer"), "%.900s", contents("stderr"));
    return WEXITSTATUS(status);
}

void write_file(const char *path, const char *text)
{
    FILE *file = fopen(path, "w");
    ck_assert(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

bool exists(const char *path)
{
    return access(path, F_OK) == 0;
}

const char *contents(const char *path)
{
    FILE *file = fopen(path, "r");
    ck_assert_msg(file != NULL, "there is no %s", path);
    size_t room = 0;
    free(latest_contents);
    latest_contents = NULL;
    const bool empty = getdelim(&latest_contents, &room, '\0', file) < 0;
    (void)fclose(file);
    return empty ? "" : latest_contents;
}

int count_lines(const char *path)
{
    int lines = 0;
    for (const char *c = contents(path); *c; c++) lines += *c == '\n';
    return lines;
}

const char *csv_row(const char *path, int row)
{
    const int lines = count_lines(path);
    if (row < 0) row += lines;
    ck_assert(row >= 0 && row < lines);
    const char *line = contents(path);
    for (; row > 0; row--) line = strchr(line, '\n') + 1;
    return format("%.*s", (int)strcspn(line, "\n"), line);
}

double csv_value(const char *path, int row, const char *column)
{
    const char *header = format(",%s,", csv_row(path, 0)), *cell = csv_row(path, row);
    const char *name = strstr(header, format(",%s,", column));
    ck_assert_msg(name != NULL, "%s has no column %s", path, column);
    for (; header < name; header++)
        if (*header == ',') cell += strcspn(cell, ",") + 1;
    return *cell && *cell != ',' ? strtod(cell, NULL) : NAN;
}
