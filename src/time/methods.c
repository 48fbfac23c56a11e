#include "time/methods.h"

#include <stddef.h>

const char *const method_names[] = {"euler", "ssprk2", "ssprk3", NULL};

/* The convex Euler methods of Shu and Osher (1988), in Butcher form. */
static const Tableau tableaux[] = {
    {.stages = 1, .order = 1, .a = {{0}, {1}}, .c = {0, 1}},
    {.stages = 2, .order = 2, .a = {{0}, {1}, {0.5, 0.5}}, .c = {0, 1, 1}},
    {.stages = 3,
     .order = 3,
     .a = {{0}, {1}, {0.25, 0.25}, {1.0 / 6, 1.0 / 6, 2.0 / 3}},
     .c = {0, 1, 0.5, 1}},
};

const Tableau *method_tableau(int index)
{
    return &tableaux[index];
}
