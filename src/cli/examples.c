#include "examples.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* Of the name before its extension. */
static int stem_length(const char *name)
{
    return (int)strcspn(name, ".");
}

static bool is_called(const Example *example, const char *name)
{
    const char *slash = strrchr(name, '/');
    if (slash) name = slash + 1;
    return !strcmp(name, "all") || (stem_length(name) == stem_length(example->name) &&
                                    !strncmp(name, example->name, (size_t)stem_length(name)));
}

static int list(void)
{
    for (const Example *example = example_files; example->name; example++)
        if (example->title)
            printf("%-20.*s %s\n", stem_length(example->name), example->name, example->title);
    printf("\nCopy one here with 'brink examples NAME', or every one with 'brink examples all -o "
           "DIR'.\n");
    return EXIT_SUCCESS;
}

static bool is_copy_of(const Example *example, FILE *file)
{
    size_t same = 0;
    while (same < example->size && getc(file) == example->bytes[same]) same++;
    return same == example->size && getc(file) == EOF;
}

/* The user may have edited an earlier copy. */
static int check_place(const Example *example, const char *path)
{
    FILE *file = fopen(path, "rb");
    if (!file) return EXIT_SUCCESS;
    const bool same = is_copy_of(example, file);
    (void)fclose(file);
    if (!same)
        (void)fprintf(
            stderr,
            "%s: this file is not the example; move it, or choose another directory with -o\n",
            path);
    return same ? EXIT_SUCCESS : EXIT_BAD_INPUT;
}

static int copy(const Example *example, const char *path)
{
    FILE *file = fopen(path, "wb");
    const bool written = file && fwrite(example->bytes, 1, example->size, file) == example->size;
    if (file && fclose(file) == 0 && written) return EXIT_SUCCESS;
    (void)fprintf(stderr, "%s: cannot write it: %s\n", path, strerror(errno));
    return EXIT_RUN_FAILED;
}

static int for_each_chosen(const Arguments *arguments, int (*act)(const Example *, const char *))
{
    for (const Example *example = example_files; example->name; example++) {
        bool chosen = false;
        for (int i = 0; i < arguments->word_count; i++)
            chosen = chosen || is_called(example, arguments->words[i]);
        char path[2 * LONGEST_PATH];
        (void)snprintf(path, sizeof path, "%s%s%s", arguments->directory,
                       *arguments->directory ? "/" : "", example->name);
        const int status = chosen ? act(example, path) : EXIT_SUCCESS;
        if (status != EXIT_SUCCESS) return status;
        if (chosen && act == copy && !arguments->quiet) printf("%s\n", path);
    }
    return EXIT_SUCCESS;
}

int examples(const Arguments *arguments)
{
    if (arguments->word_count == 0 && !*arguments->directory) return list();
    Arguments chosen = *arguments;
    if (chosen.word_count == 0) chosen.words[chosen.word_count++] = "all";
    for (int i = 0; i < chosen.word_count; i++) {
        const Example *example = example_files;
        while (example->name && !is_called(example, chosen.words[i])) example++;
        if (example->name) continue;
        (void)fprintf(stderr, "brink: there is no example '%s'; 'brink examples' lists them\n",
                      chosen.words[i]);
        return EXIT_BAD_INPUT;
    }
    const int status = for_each_chosen(&chosen, check_place);
    if (status != EXIT_SUCCESS) return status;
    if (*chosen.directory) (void)mkdir(chosen.directory, 0777); /* or the copying says why not */
    return for_each_chosen(&chosen, copy);
}
