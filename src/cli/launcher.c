#include "launcher.h"

#include <stdio.h>
#include <stdlib.h>

enum { MOST_PARTS = 40000 }; /* of each kind, so that their product fits an int */

static long number_in(const char *name, long fallback)
{
    const char *text = getenv(name);
    char *end = NULL;
    const long value = text ? strtol(text, &end, 10) : 0;
    return text && *text && !*end && value >= 0 && value < 1L << 30 ? value : fallback;
}

/* Open MPI; MPICH and those like it; srun. */
static bool find_rank(long *rank, long *ranks)
{
    static const char *const names[][2] = {{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
                                           {"PMI_RANK", "PMI_SIZE"},
                                           {"SLURM_PROCID", "SLURM_STEP_NUM_TASKS"}};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        if (number_in(names[i][0], -1) < 0 || number_in(names[i][1], -1) < 0) continue;
        *rank = number_in(names[i][0], 0);
        *ranks = number_in(names[i][1], 1);
        break;
    }
    return *rank < *ranks && *ranks <= MOST_PARTS;
}

static bool find_task(long *task, long *tasks)
{
    const long id = number_in("SLURM_ARRAY_TASK_ID", -1),
               least = number_in("SLURM_ARRAY_TASK_MIN", 0),
               step = number_in("SLURM_ARRAY_TASK_STEP", 1);
    if (id < 0) return true;
    if (step < 1 || id < least) return false;
    const long most = number_in("SLURM_ARRAY_TASK_MAX", -1), spanned = (most - least) / step + 1;
    *task = (id - least) / step;
    *tasks = number_in("SLURM_ARRAY_TASK_COUNT", spanned);
    return *task < *tasks && *tasks <= MOST_PARTS && (most < 0 || *tasks == spanned);
}

bool launcher_find(Launcher *launcher)
{
    long rank = 0, ranks = 1, task = 0, tasks = 1;
    if (!find_rank(&rank, &ranks) || !find_task(&task, &tasks)) {
        (void)fputs(
            "brink: cannot tell this process's part of the sweep; a job array must be one evenly "
            "spaced range, such as 0-9, or else give --part K/N\n",
            stderr);
        return false;
    }
    *launcher = (Launcher){(int)(task * ranks + rank), (int)(tasks * ranks), ranks > 1};
    return true;
}
