/* The command line. */
#ifndef BRINK_CLI_ARGUMENTS_H
#define BRINK_CLI_ARGUMENTS_H

#include <brink.h>

#include <stdbool.h>

enum { EXIT_RUN_FAILED = 1, EXIT_BAD_INPUT = 2, LONGEST_PATH = 4096, MOST_SETTINGS = 1024 };

typedef struct Arguments {
    const char *file;
    char directory[LONGEST_PATH];
    char *settings[MOST_SETTINGS]; /* each is key=value */
    int setting_count;
    int threads; /* 0 if not given */
    bool quiet, help, resume;
    brink_study_options study;
} Arguments;

/* argv[0] is the command's name, and `own` has the letters of its own options. Prints what is
 * wrong, if anything is. */
bool arguments_parse(int argc, char **argv, const char *own, Arguments *arguments);

/* Reads the file and applies the settings. */
brink_status arguments_load(const Arguments *arguments, brink_problem *problem);

/* Prints the message of a failure. Returns the exit status. */
int conclude(brink_status status, const char *message);

#endif
