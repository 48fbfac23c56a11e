/* The brink command: a client of the public header alone. */
#include "arguments.h"
#include "digest.h"
#include "progress.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char usage[] =
    "Usage: brink run FILE [options]     solve a problem file\n"
    "       brink --version\n"
    "\n"
    "  -o, --output DIR        where the results go (default: FILE's name, ending in .out)\n"
    "  --set key.path=value    change one key of the file, as in --set domain.cells=4000\n"
    "  --threads N             use at most N threads\n"
    "  -q, --quiet             print only warnings and errors\n"
    "\n"
    "Exit status: 0 done, 1 the run failed, 2 bad input (nothing was computed or overwritten).\n";

static int run(const Arguments *arguments, brink_problem *problem)
{
    brink_solver *solver = NULL;
    brink_status status = brink_solver_create(problem, &solver);
    if (status != BRINK_OK) return conclude(status, brink_problem_message(problem));
    for (int i = 0; brink_solver_warning(solver, i); i++)
        (void)fprintf(stderr, "%s (warning)\n", brink_solver_warning(solver, i));

    Progress progress = progress_begin(arguments->quiet);
    status = brink_solver_run(solver, &(brink_run_options){.size = sizeof(brink_run_options),
                                                           .directory = arguments->directory,
                                                           .progress = progress_update,
                                                           .data = &progress});
    progress_end(&progress);
    const char *summary = NULL;
    if (status == BRINK_OK && !arguments->quiet) status = brink_solver_summary(solver, &summary);
    if (summary) digest_print(summary, arguments->directory);
    const int exit_status = conclude(status, brink_solver_message(solver));
    if (status == BRINK_FAILED || status == BRINK_INTERRUPTED)
        (void)fprintf(stderr, "The output so far is in %s\n", arguments->directory);
    brink_solver_destroy(solver);
    return exit_status;
}

static const struct {
    const char *name;
    int (*perform)(const Arguments *arguments, brink_problem *problem);
} commands[] = {{"run", run}};

static int help(FILE *stream, int exit_status)
{
    (void)fputs(usage, stream);
    return exit_status;
}

static int perform(size_t command, int argc, char **argv)
{
    Arguments arguments = {0};
    if (!arguments_parse(argc, argv, &arguments)) return EXIT_BAD_INPUT;
    if (arguments.help) return help(stdout, EXIT_SUCCESS);
    brink_problem *problem = brink_problem_create();
    if (!problem) return conclude(BRINK_NO_MEMORY, "out of memory");
    const brink_status status = arguments_load(&arguments, problem);
    const int exit_status = status == BRINK_OK ? commands[command].perform(&arguments, problem)
                                               : conclude(status, brink_problem_message(problem));
    brink_problem_destroy(problem);
    return exit_status;
}

int main(int argc, char **argv)
{
    if (argc < 2) return help(stderr, EXIT_BAD_INPUT);
    const char *word = argv[1];
    if (!strcmp(word, "--help") || !strcmp(word, "-h") || !strcmp(word, "help"))
        return help(stdout, EXIT_SUCCESS);
    if (!strcmp(word, "--version")) return printf("brink %s\n", brink_version()) < 0;
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++)
        if (!strcmp(word, commands[i].name)) return perform(i, argc - 1, argv + 1);
    (void)fprintf(stderr, "brink: unknown command '%s'\n", word);
    return help(stderr, EXIT_BAD_INPUT);
}
