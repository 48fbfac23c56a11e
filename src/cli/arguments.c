#include "arguments.h"

#include <getopt.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool refuse(const char *problem, const char *detail)
{
    (void)fprintf(stderr, "brink: %s '%s'; see brink --help\n", problem, detail);
    return false;
}

static bool take_count(const char *text, int *count)
{
    char *end = NULL;
    const long value = strtol(text, &end, 10);
    if (*end || value < 1 || value > INT_MAX)
        return refuse("a positive whole number is needed, not", text);
    *count = (int)value;
    return true;
}

static bool take_option(int option, const char *written, Arguments *arguments)
{
    switch (option) {
    case 1: /* not an option */
        if (arguments->file) return refuse("one problem file at a time, so not also", optarg);
        arguments->file = optarg;
        return true;
    case 'o':
        return (*optarg &&
                snprintf(arguments->directory, LONGEST_PATH, "%s", optarg) < LONGEST_PATH) ||
               refuse("cannot use the directory", optarg);
    case 's':
        if (!strchr(optarg, '=')) return refuse("--set needs key=value, not", optarg);
        if (arguments->setting_count == MOST_SETTINGS)
            return refuse("too many settings at", optarg);
        arguments->settings[arguments->setting_count++] = optarg;
        return true;
    case 't': return take_count(optarg, &arguments->threads);
    case 'R': return arguments->resume = true;
    case 'L': return take_count(optarg, &arguments->study.levels);
    case 'C': return (arguments->study.cells = optarg);
    case 'S': return (arguments->study.steps = optarg);
    case 'M': return (arguments->study.methods = optarg);
    case 'P': return (arguments->study.projections = optarg);
    case 'q': return arguments->quiet = true;
    case 'h': return arguments->help = true;
    case ':': return refuse("a value must follow", written);
    default: return refuse("unknown option", written);
    }
}

/* problems/lock.yaml keeps its results in lock.out. */
static void name_directory(Arguments *arguments)
{
    const char *slash = strrchr(arguments->file, '/'), *name = slash ? slash + 1 : arguments->file;
    const char *dot = strrchr(name, '.');
    const size_t stem = dot && dot > name ? (size_t)(dot - name) : strlen(name);
    (void)snprintf(arguments->directory, LONGEST_PATH, "%.*s.out", (int)stem, name);
}

bool arguments_parse(int argc, char **argv, const char *own, Arguments *arguments)
{
    static const struct option options[] = {
        {"output", required_argument, NULL, 'o'},
        {"set", required_argument, NULL, 's'},
        {"threads", required_argument, NULL, 't'},
        {"quiet", no_argument, NULL, 'q'},
        {"help", no_argument, NULL, 'h'},
        {"resume", no_argument, NULL, 'R'},
        {"levels", required_argument, NULL, 'L'},
        {"cells", required_argument, NULL, 'C'},
        {"steps", required_argument, NULL, 'S'},
        {"methods", required_argument, NULL, 'M'},
        {"projections", required_argument, NULL, 'P'},
        {0},
    };
    for (int option, index = 0;
         (option = getopt_long(argc, argv, "-:o:qh", options, &index)) != -1;) {
        if (option >= 'A' && option <= 'Z' && !strchr(own, option))
            return refuse("this command has no option", options[index].name);
        if (!take_option(option, argv[optind - 1], arguments)) return false;
    }
    for (; optind < argc; optind++) { /* after -- */
        optarg = argv[optind];
        if (!take_option(1, optarg, arguments)) return false;
    }
    if (arguments->help) return true;
    if (!arguments->file) return refuse("a problem file must follow", argv[0]);
    if (!*arguments->directory) name_directory(arguments);
    return true;
}

brink_status arguments_load(const Arguments *arguments, brink_problem *problem)
{
    brink_status status = brink_problem_read_file(problem, arguments->file);
    if (status == BRINK_OK && arguments->threads)
        status = brink_problem_set_threads(problem, arguments->threads);
    for (int i = 0; status == BRINK_OK && i < arguments->setting_count; i++) {
        char *equals = strchr(arguments->settings[i], '=');
        *equals = '\0';
        status = brink_problem_set(problem, arguments->settings[i], equals + 1);
        *equals = '=';
    }
    return status;
}

int conclude(brink_status status, const char *message)
{
    if (status == BRINK_OK) return EXIT_SUCCESS;
    (void)fprintf(stderr, "%s\n", message);
    return status == BRINK_BAD_INPUT ? EXIT_BAD_INPUT : EXIT_RUN_FAILED;
}
